#include "scene/crs.h"

#include "scene/ground.h"
#include "scene/offline.h"

#include <cpl_conv.h>
#include <math.h>
#include <string.h>

#define PROJECTION_BATCH 1024

static OGRSpatialReferenceH new_system(const char *wkt) {
    OGRSpatialReferenceH system = OSRNewSpatialReference(wkt);
    if (system) OSRSetAxisMappingStrategy(system, OAMS_TRADITIONAL_GIS_ORDER);
    return system;
}

OGRSpatialReferenceH hd_degrees_system(void) {
    OGRSpatialReferenceH system = new_system(NULL);
    OSRSetWellKnownGeogCS(system, "WGS84");
    return system;
}

hd_status hd_flagged_system(const loader *load, OGRSpatialReferenceH *system) {
    const char *name = load->desc->crs;
    *system = NULL;
    if (!name) return HD_OK;
    *system = new_system(NULL);
    // Anything with a slash could be a URL or a file.
    if (!strchr(name, '/') && OSRSetFromUserInput(*system, name) == OGRERR_NONE &&
        (OSRIsProjected(*system) || OSRIsGeographic(*system)))
        return HD_OK;
    OSRRelease(*system);
    *system = NULL;
    return FAIL(load->error, HD_ERROR_ARGUMENT,
                "--crs is \"%s\"; expected a known code, such as EPSG:32617", name);
}

// The ellipsoid's metres for each unit of longitude and of latitude.
static void measure_degrees(OGRSpatialReferenceH system, double latitude, double scale[2]) {
    double radians = OSRGetAngularUnits(system, NULL), major = OSRGetSemiMajor(system, NULL);
    double roundness = pow(OSRGetSemiMinor(system, NULL) / major, 2);
    double w = sqrt(1 - (1 - roundness) * pow(sin(latitude * radians), 2));
    scale[0] = radians * major / w * cos(latitude * radians);
    scale[1] = radians * major * roundness / (w * w * w);
}

hd_status hd_place_scene(loader *load, OGRSpatialReferenceH system, const double corner[2],
                         double latitude) {
    georeference place = {0};
    const char *name = OSRGetName(system) ? OSRGetName(system) : "unnamed", *note;
    if (OSRIsGeographic(system)) {
        memcpy(place.offset, corner, sizeof place.offset);
        measure_degrees(system, latitude, place.scale);
        note = hd_store_format(load->store,
                               "%s, as metres east and north of longitude %.9g, latitude %.9g",
                               name, corner[0], corner[1]);
    } else {
        place.scale[0] = place.scale[1] = OSRGetLinearUnits(system, NULL);
        note = hd_store_format(load->store, "%s%s", name, place.scale[0] == 1 ? "" : ", in metres");
    }
    char *wkt = NULL;
    const char *const options[] = {"FORMAT=WKT2", NULL};
    bool exported = OSRExportToWktEx(system, &wkt, options) == OGRERR_NONE;
    if (exported) place.wkt = hd_store_copy(load->store, wkt, strlen(wkt) + 1, 1);
    CPLFree(wkt);
    if (!note || (exported && !place.wkt)) return OUT_OF_MEMORY(load->error);
    load->store->place = place;
    load->scene->notes.crs = note;
    return HD_OK;
}

hd_status hd_place_by_flag(loader *load) {
    OGRSpatialReferenceH system;
    TRY(hd_flagged_system(load, &system));
    hd_status status = HD_OK;
    if (system && !load->store->place.wkt && OSRIsProjected(system))
        status = hd_place_scene(load, system, (double[]){0, 0}, 0);
    if (system) OSRRelease(system);
    return status;
}

// With nothing else to go by, degrees go to the UTM zone of their middle.
static hd_status place_by_points(loader *load, OGRSpatialReferenceH source, const double *points,
                                 size_t count) {
    if (!OSRIsGeographic(source)) return hd_place_scene(load, source, points, 0);
    double east = 0, latitude = 0;
    for (size_t i = 0; i < count; i++) {
        east += remainder(points[2 * i] - points[0], 360) / (double)count;
        latitude += points[2 * i + 1];
    }
    int zone = (int)fmin(floor((remainder(points[0] + east, 360) + 180) / 6), 59) + 1;
    OGRSpatialReferenceH system = new_system(NULL);
    hd_status status =
        OSRImportFromEPSG(system, (latitude >= 0 ? 32600 : 32700) + zone) == OGRERR_NONE
            ? hd_place_scene(load, system, points, 0)
            : FAIL(load->error, HD_ERROR_UNSUPPORTED, "cannot project degrees: %s",
                   hd_gdal_complaint("PROJ has no database"));
    OSRRelease(system);
    return status;
}

// Returns the first point that cannot be transformed, or `count`.
static size_t transform(OGRCoordinateTransformationH way, const georeference *place,
                        bool to_degrees, double *points, size_t count) {
    for (size_t first = 0; first < count; first += PROJECTION_BATCH) {
        size_t size = count - first < PROJECTION_BATCH ? count - first : PROJECTION_BATCH;
        double x[PROJECTION_BATCH], y[PROJECTION_BATCH], *batch = points + 2 * first;
        int done[PROJECTION_BATCH] = {0};
        for (size_t i = 0; i < size; i++) x[i] = batch[2 * i], y[i] = batch[2 * i + 1];
        OCTTransformEx(way, (int)size, x, y, NULL, done);
        for (size_t i = 0; i < size; i++) {
            double east = x[i] - place->offset[0];
            if (to_degrees && fabs(east) > 180) east = remainder(east, 360);
            east *= place->scale[0];
            double north = (y[i] - place->offset[1]) * place->scale[1];
            if (!done[i] || !(fabs(east) <= HD_MAX_COORDINATE && fabs(north) <= HD_MAX_COORDINATE))
                return first + i;
            batch[2 * i] = east, batch[2 * i + 1] = north;
        }
    }
    return count;
}

static hd_status project_to_place(loader *load, const char *path, OGRSpatialReferenceH source,
                                  double *points, size_t count) {
    const georeference *place = &load->store->place;
    OSRSetPROJEnableNetwork(false);
    OGRSpatialReferenceH target = place->wkt ? new_system(place->wkt) : NULL;
    OGRCoordinateTransformationH way =
        target ? OCTNewCoordinateTransformation(source, target) : NULL;
    size_t done = way ? transform(way, place, OSRIsGeographic(target), points, count) : 0;
    if (way) OCTDestroyCoordinateTransformation(way);
    if (target) OSRRelease(target);
    if (done == count) return HD_OK;
    return FAIL(load->error, HD_ERROR_FORMAT,
                "%s: the position %.9g, %.9g cannot be projected to %s, and so misses the terrain",
                path, points[2 * done], points[2 * done + 1], load->scene->notes.crs);
}

static bool any_over_terrain(const hd_terrain *terrain, const double *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (hd_over_terrain(terrain, points[2 * i], points[2 * i + 1])) return true;
    return false;
}

static hd_status project_from(loader *load, const char *path, OGRSpatialReferenceH source,
                              double *points, size_t count) {
    if (load->store->place.wkt) return project_to_place(load, path, source, points, count);
    TRY(place_by_points(load, source, points, count));
    TRY(project_to_place(load, path, source, points, count));
    if (!OSRIsGeographic(source)) return HD_OK;
    const hd_terrain *terrain = &load->scene->terrain;
    if (terrain->heights && !any_over_terrain(terrain, points, count))
        return FAIL(load->error, HD_ERROR_ARGUMENT,
                    "%s: the positions are in degrees and the terrain names no projection; in %s "
                    "they miss the terrain altogether, so name its system with --crs",
                    path, load->scene->notes.crs);
    hd_loader_warn(load, "%s: degrees were projected to %s%s", path, load->scene->notes.crs,
                   terrain->heights ? ", which fits the terrain" : "");
    return HD_OK;
}

hd_status hd_project(loader *load, const char *path, OGRSpatialReferenceH source, double *points,
                     size_t count) {
    if (count == 0) return HD_OK;
    if (source) return project_from(load, path, source, points, count);
    TRY(hd_flagged_system(load, &source));
    if (!source) return HD_OK;
    hd_status status = project_from(load, path, source, points, count);
    OSRRelease(source);
    return status;
}

static bool in_degrees(const table *rows) {
    return !(hd_table_has(rows, COLUMN_X) && hd_table_has(rows, COLUMN_Y)) &&
           (hd_table_has(rows, COLUMN_LONGITUDE) || hd_table_has(rows, COLUMN_LATITUDE));
}

hd_status hd_require_position(const table *rows) {
    int first = in_degrees(rows) ? COLUMN_LONGITUDE : COLUMN_X;
    TRY(hd_table_require(rows, first));
    return hd_table_require(rows, first + 1);
}

hd_status hd_read_position(table *rows, double_list *points) {
    int first = in_degrees(rows) ? COLUMN_LONGITUDE : COLUMN_X;
    double x, y;
    TRY(hd_table_number(rows, first, &x));
    TRY(hd_table_number(rows, first + 1, &y));
    if (first == COLUMN_LONGITUDE && fabs(x) > 360)
        return BAD_CELL(rows, first, "degrees from -180 to 360");
    if (first == COLUMN_LONGITUDE && fabs(y) > 90)
        return BAD_CELL(rows, first + 1, "degrees from -90 to 90");
    return LIST_PUSH(*points, x) && LIST_PUSH(*points, y) ? HD_OK
                                                          : OUT_OF_MEMORY(rows->load->error);
}

// Beside a terrain in degrees, x and y may be degrees too. As metres they would then all lie within
// a few steps of its corner, and as degrees they lie on it.
static bool shares_terrain_degrees(const loader *load, const double_list *points) {
    const georeference *place = &load->store->place;
    if (!place->wkt || place->scale[0] == place->scale[1] || load->desc->crs) return false;
    bool lands = false;
    for (size_t i = 0; i < points->count; i += 2) {
        double x = points->items[i], y = points->items[i + 1];
        if (fabs(x) > 360 || fabs(y) > 90) return false;
        lands |= hd_over_terrain(&load->scene->terrain, (x - place->offset[0]) * place->scale[0],
                                 (y - place->offset[1]) * place->scale[1]);
    }
    return lands;
}

hd_status hd_project_positions(loader *load, const table *rows, double_list *points) {
    bool degrees = in_degrees(rows);
    if (!degrees && shares_terrain_degrees(load, points)) {
        hd_loader_warn(load, "%s: x and y were read as degrees, like the terrain's", rows->path);
        degrees = true;
    }
    OGRSpatialReferenceH source = degrees ? hd_degrees_system() : NULL;
    hd_status status = hd_project(load, rows->path, source, points->items, points->count / 2);
    if (source) OSRRelease(source);
    return status;
}
