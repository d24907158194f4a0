#include "scene/projection.h"

#include "scene/dataset.h"
#include "scene/georeference.h"
#include "scene/ground.h"

#include <math.h>
#include <string.h>

#define TRANSFORM_BATCH 1024
#define NEARBY_METRES 2000.0 // A point this near to the scene's edge still belongs to it.
#define PLAINLY_NEARER 10.0  // How many times nearer a reading must put points to be preferred.

// Returns the first point that cannot be transformed, or their count.
static size_t transform(OGRSpatialReferenceH source, OGRSpatialReferenceH target,
                        point_batch batch) {
    OSRSetPROJEnableNetwork(false);
    OGRCoordinateTransformationH way =
        target ? OCTNewCoordinateTransformation(source, target) : NULL;
    if (!way) return 0;
    size_t done = 0;
    for (size_t first = 0; done == first && first < batch.count; first += TRANSFORM_BATCH) {
        size_t size = batch.count - first < TRANSFORM_BATCH ? batch.count - first : TRANSFORM_BATCH;
        double x[TRANSFORM_BATCH], y[TRANSFORM_BATCH], *points = batch.points + 2 * first;
        int succeeded[TRANSFORM_BATCH] = {0};
        for (size_t i = 0; i < size; i++) x[i] = points[2 * i], y[i] = points[2 * i + 1];
        OCTTransformEx(way, (int)size, x, y, NULL, succeeded);
        for (size_t i = 0; i < size && succeeded[i] && isfinite(x[i] + y[i]); i++, done++)
            points[2 * i] = x[i], points[2 * i + 1] = y[i];
    }
    OCTDestroyCoordinateTransformation(way);
    return done;
}

// Returns the first point that falls past the limit on coordinates, or their count.
static size_t georeference_points(const georeference *place, bool degrees, point_batch batch) {
    for (size_t i = 0; i < batch.count; i++) {
        double point[2] = {batch.points[2 * i], batch.points[2 * i + 1]};
        // Longitudes meet at the date line.
        double east = point[0] - place->offset[0];
        if (degrees && fabs(east) > 180) point[0] = place->offset[0] + remainder(east, 360);
        hd_georeference_point(place, point);
        if (!(fabs(point[0]) <= HD_MAX_COORDINATE && fabs(point[1]) <= HD_MAX_COORDINATE)) return i;
        memcpy(batch.points + 2 * i, point, sizeof point);
    }
    return batch.count;
}

static hd_box extent_of(point_batch batch) {
    hd_box extent = {{INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, 0}};
    for (size_t i = 0; i < 2 * batch.count; i++) {
        extent.min[i % 2] = fmin(extent.min[i % 2], batch.points[i]);
        extent.max[i % 2] = fmax(extent.max[i % 2], batch.points[i]);
    }
    return extent;
}

// Transforms the points to `target`, which is the scene's system or is about to become it.
static hd_status project_to(loader *load, point_batch batch, OGRSpatialReferenceH source,
                            OGRSpatialReferenceH target) {
    size_t done = transform(source, target, batch);
    if (done == batch.count && !load->store->place.wkt) {
        hd_box extent = extent_of(batch);
        TRY(hd_set_georeference(load, batch.path, target, &extent));
    }
    if (done == batch.count)
        done = georeference_points(&load->store->place, OSRIsGeographic(target), batch);
    if (done == batch.count) return HD_OK;
    const char *name = target ? OSRGetName(target) : NULL;
    return FAIL(load->error, HD_ERROR_FORMAT,
                "%s: the position %.9g, %.9g cannot be projected to %s, and so misses the terrain",
                batch.path, batch.points[2 * done], batch.points[2 * done + 1],
                name ? name : "the scene's system");
}

static int utm_zone_code(point_batch batch) {
    const double *points = batch.points;
    double east = 0, latitude = 0;
    for (size_t i = 0; i < batch.count; i++) {
        east += remainder(points[2 * i] - points[0], 360) / (double)batch.count;
        latitude += points[2 * i + 1];
    }
    int zone = (int)fmin(floor((remainder(points[0] + east, 360) + 180) / 6), 59) + 1;
    return (latitude >= 0 ? 32600 : 32700) + zone;
}

// With nothing else to go by, degrees go to the UTM zone of their middle.
static hd_status project_to_utm(loader *load, point_batch batch, OGRSpatialReferenceH source) {
    OGRSpatialReferenceH zone = hd_new_system(NULL);
    hd_status status = OSRImportFromEPSG(zone, utm_zone_code(batch)) == OGRERR_NONE
                           ? project_to(load, batch, source, zone)
                           : FAIL(load->error, HD_ERROR_UNSUPPORTED, "cannot project degrees: %s",
                                  hd_gdal_complaint("PROJ has no database"));
    OSRRelease(zone);
    TRY(status);
    const hd_terrain *terrain = &load->scene->terrain;
    bool fits = false;
    for (size_t i = 0; i < batch.count; i++)
        fits |= hd_over_terrain(terrain, batch.points[2 * i], batch.points[2 * i + 1]);
    if (terrain->heights && !fits)
        return FAIL(load->error, HD_ERROR_ARGUMENT,
                    "%s: the positions are in degrees and the terrain names no projection; in %s "
                    "they miss the terrain altogether, so name its system with --crs",
                    batch.path, load->scene->notes.crs);
    hd_loader_warn(load, "%s: degrees were projected to %s%s", batch.path, load->scene->notes.crs,
                   fits ? ", which fits the terrain" : "");
    return HD_OK;
}

static hd_status project_from(loader *load, point_batch batch, OGRSpatialReferenceH source,
                              OGRSpatialReferenceH flagged) {
    if (load->store->place.wkt) {
        OGRSpatialReferenceH target = hd_new_system(load->store->place.wkt);
        hd_status status = project_to(load, batch, source, target);
        if (target) OSRRelease(target);
        return status;
    }
    if (flagged && OSRIsProjected(flagged)) return project_to(load, batch, source, flagged);
    return OSRIsGeographic(source) ? project_to_utm(load, batch, source)
                                   : project_to(load, batch, source, source);
}

// The projected system that the scene was converted from, if the points are far from the scene as
// they stand and plainly nearer when they are converted too. Otherwise null.
static OGRSpatialReferenceH unconverted_system(const loader *load, point_batch batch) {
    const georeference *place = &load->store->place;
    if (!place->wkt || (place->scale[0] == 1 && place->scale[1] == 1)) return NULL;
    // With no terrain, only a georeference that counts from a corner says where the scene is.
    hd_box area = {0};
    if (load->scene->terrain.heights)
        area = hd_scene_area(load->scene);
    else if (place->offset[0] == 0 && place->offset[1] == 0)
        return NULL;
    double as_given = 0, converted = 0;
    for (size_t i = 0; i < batch.count; i++) {
        double point[2] = {batch.points[2 * i], batch.points[2 * i + 1]};
        double distance = hd_distance_from_area(&area, point);
        if (distance <= NEARBY_METRES) return NULL;
        as_given += distance;
        hd_georeference_point(place, point);
        converted += hd_distance_from_area(&area, point);
    }
    OGRSpatialReferenceH system =
        PLAINLY_NEARER * converted < as_given ? hd_new_system(place->wkt) : NULL;
    if (!system || !OSRIsGeographic(system)) return system;
    OSRRelease(system);
    return NULL;
}

static void warn_of_conversion(const loader *load, const char *path, OGRSpatialReferenceH system) {
    hd_loader_warn(load, "%s: x and y fit the scene only as coordinates in %s, and were converted",
                   path, OSRGetName(system) ? OSRGetName(system) : "its system");
}

hd_status hd_project(loader *load, point_batch batch, OGRSpatialReferenceH source,
                     height_unit *heights) {
    *heights = hd_height_unit(NULL);
    if (batch.count == 0) return HD_OK;
    OGRSpatialReferenceH flagged, guessed = NULL;
    TRY(hd_flagged_system(load, &flagged));
    if (!source) source = flagged;
    if (!source) source = guessed = unconverted_system(load, batch);
    if (!source) return HD_OK;
    if (guessed) warn_of_conversion(load, batch.path, guessed);
    *heights = hd_height_unit(source);
    hd_status status = project_from(load, batch, source, flagged);
    if (flagged) OSRRelease(flagged);
    if (guessed) OSRRelease(guessed);
    return status;
}

bool hd_could_be_degrees(point_batch batch, double spread) {
    const double *first = batch.points;
    for (size_t i = 0; i < batch.count; i++) {
        const double *at = batch.points + 2 * i;
        if (fabs(at[0]) > 360 || fabs(at[1]) > 90 ||
            hypot(remainder(at[0] - first[0], 360), at[1] - first[1]) > spread)
            return false;
    }
    return batch.count > 0;
}

void hd_warn_of_false_degrees(const loader *load, const char *path) {
    if (!load->desc->crs)
        hd_loader_warn(
            load,
            "%s: its coordinates cannot be degrees, and it names no other system that is "
            "known; they were taken as the scene's, which --crs overrides",
            path);
}

bool hd_fit_scene_as_degrees(const loader *load, point_batch batch) {
    const georeference *place = &load->store->place;
    if (!place->wkt || !hd_could_be_degrees(batch, INFINITY)) return false;
    // Some of them, from all through the file, are enough to tell.
    double points[2 * TRANSFORM_BATCH];
    point_batch sample = {.points = points};
    for (size_t i = 0; i < batch.count; i += batch.count / TRANSFORM_BATCH + 1)
        memcpy(points + 2 * sample.count++, batch.points + 2 * i, 2 * sizeof *points);
    OGRSpatialReferenceH degrees = hd_degrees_system(), target = hd_new_system(place->wkt);
    sample.count = transform(degrees, target, sample);
    sample.count = georeference_points(place, target && OSRIsGeographic(target), sample);
    OSRRelease(degrees);
    if (target) OSRRelease(target);
    hd_box area = hd_scene_area(load->scene);
    for (size_t i = 0; i < sample.count; i++)
        if (hd_distance_from_area(&area, points + 2 * i) <= NEARBY_METRES) return true;
    return false;
}

void hd_project_boxes(const loader *load, const char *path, box_list *boxes) {
    if (boxes->count == 0) return;
    OGRSpatialReferenceH system =
        unconverted_system(load, (point_batch){.points = boxes->items[0].min, .count = 1});
    if (!system) return;
    if (OSRGetLinearUnits(system, NULL) == 1) {
        warn_of_conversion(load, path, system);
        for (hd_box *box = boxes->items; box < boxes->items + boxes->count; box++) {
            hd_box turned = *box;
            hd_georeference_point(&load->store->place, turned.min);
            hd_georeference_point(&load->store->place, turned.max);
            for (int axis = 0; axis < 2; axis++) {
                box->min[axis] = fmin(turned.min[axis], turned.max[axis]);
                box->max[axis] = fmax(turned.min[axis], turned.max[axis]);
            }
        }
    }
    OSRRelease(system);
}

hd_status hd_georeference_by_flag(loader *load) {
    OGRSpatialReferenceH system;
    TRY(hd_flagged_system(load, &system));
    hd_status status = HD_OK;
    if (system && !load->store->place.wkt && OSRIsProjected(system))
        status = hd_set_georeference(load, "--crs", system, NULL);
    if (system) OSRRelease(system);
    return status;
}
