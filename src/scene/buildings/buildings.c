// Reads footprints from any vector file, and brings them into the scene's coordinates.
#include "scene/buildings/buildings.h"
#include "scene/crs.h"
#include "scene/offline.h"
#include "scene/readers.h"
#include "scene/text.h"

#include <cpl_string.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define MAX_FOOTPRINT_CORNERS 20000 // Cutting takes time that grows with their square.
#define MAX_FOOTPRINT_DEGREES 0.25  // A footprint this wide is in metres, whatever its file says.

static hd_status add_ring(building_reader *buildings, OGRGeometryH ring) {
    int count = OGR_G_GetPointCount(ring);
    if (!LIST_RESERVE(buildings->points, 2 * (size_t)count) ||
        !LIST_PUSH(buildings->ring_sizes, (uint32_t)count))
        return OUT_OF_MEMORY(buildings->load->error);
    for (int i = 0; i < count; i++) {
        double x = OGR_G_GetX(ring, i), y = OGR_G_GetY(ring, i);
        if (!(fabs(x) <= HD_MAX_COORDINATE && fabs(y) <= HD_MAX_COORDINATE))
            return FAIL(buildings->load->error, HD_ERROR_FORMAT,
                        "%s: feature %u has a corner at %g, %g; expected finite numbers within 1e9",
                        buildings->path, buildings->features, x, y);
        buildings->points.items[buildings->points.count++] = x;
        buildings->points.items[buildings->points.count++] = y;
    }
    return HD_OK;
}

// GDAL bounds how deep collections nest.
static hd_status add_polygons(building_reader *buildings, OGRGeometryH shape) {
    if (OGR_G_IsEmpty(shape) || OGR_G_GetDimension(shape) < 2) return HD_OK;
    OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(shape));
    bool polygon = type == wkbPolygon || type == wkbTriangle;
    int count = OGR_G_GetGeometryCount(shape);
    if (polygon && !LIST_PUSH(buildings->part_sizes, (uint32_t)count))
        return OUT_OF_MEMORY(buildings->load->error);
    for (int i = 0; i < count; i++)
        TRY((polygon ? add_ring : add_polygons)(buildings, OGR_G_GetGeometryRef(shape, i)));
    return HD_OK;
}

static hd_status add_outline(building_reader *buildings, OGRGeometryH shape) {
    if (!shape) return HD_OK;
    if (!OGR_G_HasCurveGeometry(shape, false)) return add_polygons(buildings, shape);
    OGRGeometryH straight = OGR_G_GetLinearGeometry(shape, 0, NULL);
    hd_status status = straight ? add_polygons(buildings, straight) : HD_OK;
    OGR_G_DestroyGeometry(straight);
    return status;
}

static hd_status keep_id(building_reader *buildings, OGRLayerH layer, OGRFeatureH feature,
                         footprint *building) {
    char number[24];
    const char *id = "";
    int index = OGR_F_GetFieldIndex(feature, "id");
    if (index >= 0 && OGR_F_IsFieldSetAndNotNull(feature, index)) {
        id = OGR_F_GetFieldAsString(feature, index);
    } else if (index < 0 &&
               (buildings->numbered_by_file || EQUAL(OGR_L_GetFIDColumn(layer), "id"))) {
        snprintf(number, sizeof number, "%lld", (long long)OGR_F_GetFID(feature));
        id = number;
    }
    building->id = *id ? buildings->id_text.count : SIZE_MAX;
    // A shapefile that names no code page comes as its own bytes.
    char *recoded = CPLIsUTF8(id, -1) ? NULL : CPLRecode(id, "CP1252", CPL_ENC_UTF8);
    if (recoded) id = recoded;
    size_t size = strlen(id) + 1;
    bool kept = LIST_RESERVE(buildings->id_text, size);
    if (kept) {
        memcpy(buildings->id_text.items + buildings->id_text.count, id, size);
        buildings->id_text.count += size;
    }
    CPLFree(recoded);
    return kept ? HD_OK : OUT_OF_MEMORY(buildings->load->error);
}

static hd_status add_feature(building_reader *buildings, OGRLayerH layer, OGRFeatureH feature) {
    footprint building = {.feature = ++buildings->features,
                          .skipped_before = buildings->skipped,
                          .first_point = buildings->points.count / 2,
                          .first_ring = buildings->ring_sizes.count,
                          .first_part = buildings->part_sizes.count};
    TRY(add_outline(buildings, OGR_F_GetGeometryRef(feature)));
    building.point_count = buildings->points.count / 2 - building.first_point;
    building.part_count = buildings->part_sizes.count - building.first_part;
    if (building.point_count == 0) {
        buildings->skipped++;
        return HD_OK;
    }
    if (building.point_count > MAX_FOOTPRINT_CORNERS)
        return FAIL(buildings->load->error, HD_ERROR_LIMIT,
                    "%s: feature %u has %zu corners, past the limit of %d", buildings->path,
                    building.feature, building.point_count, MAX_FOOTPRINT_CORNERS);
    hd_read_building_height(buildings, feature, &building);
    TRY(keep_id(buildings, layer, feature, &building));
    return LIST_PUSH(buildings->footprints, building) ? HD_OK
                                                      : OUT_OF_MEMORY(buildings->load->error);
}

// GeoJSON is in degrees by its standard, and people fill it with metres all the same.
static bool could_be_degrees(const building_reader *buildings, size_t first) {
    for (size_t i = first; i < buildings->footprints.count; i++) {
        const footprint *building = &buildings->footprints.items[i];
        const double *start = buildings->points.items + 2 * building->first_point;
        for (const double *at = start; at < start + 2 * building->point_count; at += 2)
            if (fabs(at[0]) > 360 || fabs(at[1]) > 90 ||
                hypot(remainder(at[0] - start[0], 360), at[1] - start[1]) > MAX_FOOTPRINT_DEGREES)
                return false;
    }
    return true;
}

static hd_status project_layer(building_reader *buildings, OGRLayerH layer, size_t first) {
    if (first == buildings->footprints.count) return HD_OK;
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer), assumed = NULL;
    bool degrees = could_be_degrees(buildings, first);
    if (system && !OSRIsProjected(system) && !(degrees && OSRIsGeographic(system))) system = NULL;
    if (!system && degrees && !buildings->load->desc->crs) system = assumed = hd_degrees_system();
    size_t first_point = buildings->footprints.items[first].first_point;
    hd_status status = hd_project(buildings->load, buildings->path, system,
                                  buildings->points.items + 2 * first_point,
                                  buildings->points.count / 2 - first_point);
    if (assumed) OSRRelease(assumed);
    return status;
}

static hd_status read_layer(building_reader *buildings, OGRLayerH layer) {
    size_t first = buildings->footprints.count;
    hd_status status = HD_OK;
    while (status == HD_OK) {
        CPLErrorReset();
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        if (CPLGetLastErrorType() >= CE_Failure)
            status =
                FAIL(buildings->load->error, HD_ERROR_FORMAT, "%s: feature %u cannot be read: %s",
                     buildings->path, buildings->features + 1, CPLGetLastErrorMsg());
        if (!feature) break;
        if (status == HD_OK) status = add_feature(buildings, layer, feature);
        OGR_F_Destroy(feature);
    }
    TRY(status);
    return project_layer(buildings, layer, first);
}

// GDAL gives a GeoJSON feature's numeric id as its own number, and else counts from 0.
static bool has_numeric_ids(GDALDatasetH dataset) {
    if (!EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "GeoJSON")) return false;
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    bool counted = true;
    OGRFeatureH feature;
    for (GIntBig i = 0; layer && counted && (feature = OGR_L_GetNextFeature(layer)); i++) {
        counted = OGR_F_GetFID(feature) == i;
        OGR_F_Destroy(feature);
    }
    if (layer) OGR_L_ResetReading(layer);
    return !counted;
}

static hd_status report(const building_reader *buildings) {
    const loader *load = buildings->load;
    size_t count = buildings->footprints.count;
    if (count == 0 && buildings->skipped > 0)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: none of its %u features is a polygon",
                    buildings->path, buildings->features);
    if (count > 0 && buildings->guessed == count)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: no footprint has a usable height (%s); expected a field height in metres, "
                    "above any min_height, or building:levels",
                    buildings->path, buildings->first_guess);
    if (buildings->skipped > 0)
        hd_loader_warn(load,
                       "%s: %u of %u features have no polygon that can be read, and were left out",
                       buildings->path, buildings->skipped, buildings->features);
    if (buildings->from_levels > 0)
        hd_loader_warn(load, "%s: the heights of %u buildings were estimated from their levels",
                       buildings->path, buildings->from_levels);
    if (buildings->guessed > 0)
        hd_loader_warn(load,
                       "%s: %u buildings have no usable height (%s); they are taken as 10 m "
                       "high, and hide nothing",
                       buildings->path, buildings->guessed, buildings->first_guess);
    return HD_OK;
}

hd_status hd_read_buildings(loader *load) {
    building_reader buildings = {.load = load, .path = load->desc->buildings};
    gdal_file source = {0};
    hd_status status = HD_OK;
    // GDAL takes JSON in UTF-8 alone.
    if (hd_has_extension(buildings.path, "json"))
        status = hd_read_text(load, buildings.path, &source.text, NULL);
    if (status == HD_OK)
        status = hd_open_dataset(buildings.path, GDAL_OF_VECTOR, &source, load->error);
    GDALDatasetH dataset = source.dataset;
    buildings.numbered_by_file = status == HD_OK && has_numeric_ids(dataset);
    for (int i = 0; status == HD_OK && i < GDALDatasetGetLayerCount(dataset); i++)
        status = read_layer(&buildings, GDALDatasetGetLayer(dataset, i));
    hd_close_dataset(&source);
    if (status == HD_OK) status = report(&buildings);
    if (status == HD_OK) status = hd_raise_buildings(&buildings);
    free(buildings.footprints.items);
    free(buildings.points.items);
    free(buildings.ring_sizes.items);
    free(buildings.part_sizes.items);
    free(buildings.id_text.items);
    return status;
}
