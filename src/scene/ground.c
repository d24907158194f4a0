#include "scene/ground.h"

#include <math.h>
#include <string.h>

// A point this near to a cell, as a part of the cell, is on it. It absorbs the rounding of
// coordinates that were meant to lie on the edge of the map or of a hole.
#define EDGE_SLACK 1e-6

static double height_in_cell(const hd_terrain *terrain, double u, double v, double column,
                             double row) {
    if (!(column >= 0 && row >= 0 && column + 1 < terrain->columns && row + 1 < terrain->rows))
        return NAN;
    const float *south = terrain->heights + (size_t)row * terrain->columns + (size_t)column;
    const float *north = south + terrain->columns;
    u -= column, v -= row;
    return terrain->origin[2] + (south[0] * (1 - u) + south[1] * u) * (1 - v) +
           (north[0] * (1 - u) + north[1] * u) * v;
}

double hd_scene_height(const hd_scene *scene, double x, double y) {
    const hd_terrain *terrain = &scene->terrain;
    if (!terrain->heights) return NAN;
    double u = (x - terrain->origin[0]) / terrain->cell[0];
    double v = (y - terrain->origin[1]) / terrain->cell[1];
    double height = height_in_cell(terrain, u, v, floor(u), floor(v));
    for (int i = 0; i < 4 && isnan(height); i++)
        height = height_in_cell(terrain, u, v, floor(u + (i & 1 ? EDGE_SLACK : -EDGE_SLACK)),
                                floor(v + (i & 2 ? EDGE_SLACK : -EDGE_SLACK)));
    return height;
}

bool hd_over_terrain(const hd_terrain *terrain, double x, double y) {
    if (!terrain->heights) return false;
    double u = (x - terrain->origin[0]) / terrain->cell[0] + 0.5;
    double v = (y - terrain->origin[1]) / terrain->cell[1] + 0.5;
    return u >= 0 && u <= terrain->columns && v >= 0 && v <= terrain->rows;
}

hd_box hd_scene_area(const hd_scene *scene) {
    const hd_terrain *terrain = &scene->terrain;
    if (!terrain->heights) return hd_scene_bounds(scene);
    return (hd_box){{terrain->origin[0], terrain->origin[1], 0},
                    {terrain->origin[0] + (terrain->columns - 1) * terrain->cell[0],
                     terrain->origin[1] + (terrain->rows - 1) * terrain->cell[1], 0}};
}

double hd_distance_from_area(const hd_box *area, const double point[2]) {
    return hypot(fmax(fmax(area->min[0] - point[0], point[0] - area->max[0]), 0),
                 fmax(fmax(area->min[1] - point[1], point[1] - area->max[1]), 0));
}

// The ground at the nearest point of the map.
static double height_on_map(const hd_scene *scene, double x, double y) {
    hd_box area = hd_scene_area(scene);
    return hd_scene_height(scene, fmin(fmax(x, area.min[0]), area.max[0]),
                           fmin(fmax(y, area.min[1]), area.max[1]));
}

bool hd_over_hole(const hd_scene *scene, double x, double y) {
    return isnan(height_on_map(scene, x, y));
}

// Spreads the known heights over the missing ones, a ring of samples at a time.
static void spread(float *heights, uint32_t *queue, uint32_t columns, uint32_t count) {
    uint32_t end = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!isnan(heights[i])) queue[end++] = i;
    for (uint32_t next = 0; next < end; next++) {
        uint32_t at = queue[next], column = at % columns;
        uint32_t around[] = {column > 0 ? at - 1 : at, column + 1 < columns ? at + 1 : at,
                             at >= columns ? at - columns : at,
                             at + columns < count ? at + columns : at};
        for (int i = 0; i < 4; i++) {
            if (!isnan(heights[around[i]])) continue;
            heights[around[i]] = heights[at];
            queue[end++] = around[i];
        }
    }
}

static hd_status fill_holes(loader *load) {
    const hd_terrain *terrain = &load->scene->terrain;
    uint32_t count = terrain->columns * terrain->rows;
    float *heights = malloc(count * sizeof *heights);
    uint32_t *queue = malloc(count * sizeof *queue);
    if (heights && queue) {
        memcpy(heights, terrain->heights, count * sizeof *heights);
        spread(heights, queue, terrain->columns, count);
        load->filled_heights = heights;
    } else {
        free(heights);
    }
    free(queue);
    return load->filled_heights ? HD_OK : OUT_OF_MEMORY(load->error);
}

hd_status hd_nearest_ground(loader *load, double x, double y, double *height) {
    const hd_terrain *terrain = &load->scene->terrain;
    *height = 0;
    if (!terrain->heights) return HD_OK;
    *height = height_on_map(load->scene, x, y);
    if (!isnan(*height)) return HD_OK;

    if (!load->filled_heights) TRY(fill_holes(load));
    hd_scene filled = {.terrain = *terrain};
    filled.terrain.heights = load->filled_heights;
    *height = height_on_map(&filled, x, y);
    if (!isnan(*height)) return HD_OK;
    return FAIL(load->error, HD_ERROR_ARGUMENT,
                "%s: every sample is missing, so there is no ground to stand on",
                load->desc->terrain ? load->desc->terrain : "the terrain");
}

void hd_tally_add(terrain_tally *tally, bool over_terrain, double x, double y) {
    tally->count++;
    if (!over_terrain && tally->off++ == 0) tally->first[0] = x, tally->first[1] = y;
}

hd_status hd_tally_report(const loader *load, const terrain_tally *tally) {
    const hd_terrain *terrain = &load->scene->terrain;
    if (!terrain->heights || tally->off == 0) return HD_OK;
    if (tally->off < tally->count) {
        hd_loader_warn(load, "%s: %zu of %zu %s are off the terrain%s", tally->path, tally->off,
                       tally->count, tally->things,
                       tally->need_ground ? "; they stand at the height of its nearest edge" : "");
        return HD_OK;
    }
    bool like_degrees = fabs(tally->first[0]) <= 180 && fabs(tally->first[1]) <= 90;
    hd_box area = hd_scene_area(load->scene);
    hd_error miss;
    hd_scene_report(&miss, HD_ERROR_ARGUMENT,
                    "%s: the %s miss the terrain altogether: the first is at %.2f, %.2f, and the "
                    "terrain spans x %.2f to %.2f and y %.2f to %.2f; %s",
                    tally->path, tally->things, tally->first[0], tally->first[1], area.min[0],
                    area.max[0], area.min[1], area.max[1],
                    !tally->projected ? "they must be in the scene's coordinates"
                    : like_degrees
                        ? "if those are degrees, name the columns longitude and latitude"
                        : "if they are in another coordinate system, name it with --crs");
    if (tally->need_ground) return FAIL(load->error, HD_ERROR_ARGUMENT, "%s", miss.message);
    hd_loader_warn(load, "%s", miss.message);
    return HD_OK;
}
