#include "cull/terrain/eye_class.h"

enum {
    MOST_CELLS_UNDER_FACE = 256, // a near face that covers more is not traced over them
    MOST_CORNERS = 32, // of a face that has been clipped: twice what exact arithmetic gives
};
// More than the rounding of the heights that the sweep goes on to use.
static const double least_clearance_metres = 0.01;
// A plane that leans less is level, but for the rounding of float matrices.
static const double level_radians = 1e-4;

// Where lines of sight start, from the eye: within `radius` of a face.
typedef struct start {
    const hd_world *world;
    const hd_frustum *frustum;
    hd_vector face[4];
    double radius;
    double margin; // by which the terrain may stray there
    hd_drawn_diagonal diagonal;
} start;

// A cell from the eye. One diagonal makes a ridge, which lies under the planes of both its
// triangles. The other makes a valley, which lies on the higher of its two. A plane's normal has a
// z of 1, so that it measures heights.
typedef struct cell {
    double corner[2]; // its least
    hd_plane ridge[2], valley[2];
    bool may_be_ridge, may_be_valley;
    bool solid;
} cell;

// The plane through the corner at `x` and `y` and its two neighbours. `height` is by y and then x.
static hd_plane plane_at(const hd_terrain_grid *grid, const double corner[2], double height[2][2],
                         int x, int y) {
    hd_vector normal = {(height[y][0] - height[y][1]) / grid->cell[0],
                        (height[0][x] - height[1][x]) / grid->cell[1], 1};
    hd_vector point = {corner[0] + x * grid->cell[0], corner[1] + y * grid->cell[1], height[y][x]};
    return (hd_plane){normal, hd_dot(normal, point)};
}

// False if a corner is missing.
static bool find_cell(const start *from, uint32_t column, uint32_t row, cell *found) {
    const hd_terrain_grid *grid = &from->world->terrain;
    const double *eye = from->frustum->eye;
    double height[2][2];
    found->solid = hd_cell_corners(&from->world->pyramid, grid, column, row, height);
    if (isnan(height[0][0] + height[0][1] + height[1][0] + height[1][1])) return false;

    found->corner[0] = grid->origin[0] - eye[0] + column * grid->cell[0];
    found->corner[1] = grid->origin[1] - eye[1] + row * grid->cell[1];
    for (int i = 0; i < 4; i++) height[i / 2][i % 2] += grid->origin[2] - eye[2];
    int flip = height[0][0] + height[1][1] > height[0][1] + height[1][0];
    for (int y = 0; y < 2; y++) {
        found->ridge[y] = plane_at(grid, found->corner, height, flip ^ y, y);
        found->valley[y] = plane_at(grid, found->corner, height, 1 ^ flip ^ y, y);
    }
    bool is_main = from->diagonal == HD_DRAWN_MAIN ||
                   (from->diagonal == HD_DRAWN_CHECKER && (column + row) % 2 == 0);
    found->may_be_ridge = from->diagonal == HD_DRAWN_EITHER || is_main == flip;
    found->may_be_valley = from->diagonal == HD_DRAWN_EITHER || is_main != flip;
    return true;
}

// The least height over a plane at which a line of sight starts.
static double clearance_over(const start *from, hd_plane plane) {
    double least = HD_UNBOUNDED;
    for (int i = 0; i < 4; i++) least = hd_min(least, hd_plane_distance(plane, from->face[i]));
    return from->radius > 0 ? least - from->radius * hd_length(plane.normal) : least;
}

static hd_eye_class class_in_cell(const start *from, uint32_t column, uint32_t row) {
    cell under;
    if (!find_cell(from, column, row, &under)) return HD_ANYWHERE_ELSE;
    double over_ridge =
        hd_max(clearance_over(from, under.ridge[0]), clearance_over(from, under.ridge[1]));
    double over_valley =
        hd_min(clearance_over(from, under.valley[0]), clearance_over(from, under.valley[1]));
    // A hole counts as the sheet that it was cut from, since the sweep gives it a gap.
    if ((under.may_be_ridge ? over_ridge : over_valley) > from->margin + least_clearance_metres)
        return HD_OVER_GROUND;
    if (!under.solid) return HD_ANYWHERE_ELSE;
    return (under.may_be_valley ? over_valley : over_ridge) > -from->margin ? HD_NEAR_GROUND
                                                                            : HD_UNDER_GROUND;
}

// The cells under the start. False if it reaches off the map, or over too many.
static bool find_cells(const start *from, hd_grid_rect *cells) {
    const hd_terrain_grid *grid = &from->world->terrain;
    for (int axis = 0; axis < 2; axis++) {
        double low = HD_UNBOUNDED, high = -HD_UNBOUNDED;
        for (int i = 0; i < 4; i++) {
            double place =
                from->frustum->eye[axis] - grid->origin[axis] + hd_along(from->face[i], axis);
            low = hd_min(low, (place - from->radius) / grid->cell[axis]);
            high = hd_max(high, (place + from->radius) / grid->cell[axis]);
        }
        if (!(low >= 0 && high < grid->cells[axis])) return false;
        cells->first[axis] = (uint32_t)low;
        cells->last[axis] = (uint32_t)high;
    }
    return (uint64_t)(cells->last[0] - cells->first[0] + 1) *
               (cells->last[1] - cells->first[1] + 1) <=
           MOST_CELLS_UNDER_FACE;
}

static hd_eye_class class_of(const start *from) {
    hd_grid_rect cells;
    if (!find_cells(from, &cells)) return HD_ANYWHERE_ELSE;
    hd_eye_class worst = HD_OVER_GROUND;
    for (uint32_t row = cells.first[1]; row <= cells.last[1]; row++) {
        for (uint32_t column = cells.first[0]; column <= cells.last[0]; column++) {
            hd_eye_class eye_class = class_in_cell(from, column, row);
            if (eye_class > worst) worst = eye_class;
        }
    }
    return worst;
}

// Whether the near plane is level and over the eye, without that being the way that it looks.
static bool clips_at_water(const hd_frustum *frustum) {
    hd_vector normal = frustum->planes[HD_NEAR_PLANE].normal;
    return normal.z > 0 && hypot(normal.x, normal.y) < level_radians &&
           hypot(frustum->forward.x, frustum->forward.y) > 100 * level_radians;
}

// The near face, or for a region of eyes the ball that holds all of theirs.
static start start_of(const hd_world *world, const hd_frustum *frustum, const hd_tuning *tuning) {
    start from = {.world = world,
                  .frustum = frustum,
                  .diagonal = tuning->terrain_diagonal,
                  .margin = tuning->terrain_error_metres +
                            tuning->terrain_error_radians * frustum->near_reach};
    if (frustum->wide) {
        from.radius = frustum->near_reach;
    } else {
        memcpy(from.face, frustum->near_corners, sizeof from.face);
    }
    return from;
}

// Whether the ground under the start is far enough off to be drawn coarse, and may then be over it.
// The start lies within `reach` of the height `eye`.
static bool may_be_drawn_over(const start *from, const hd_tuning *tuning, double eye,
                              double reach) {
    if (tuning->terrain_lod_distance == 0) return false;
    const hd_pyramid *pyramid = &from->world->pyramid;
    const hd_terrain_grid *grid = &from->world->terrain;
    hd_grid_rect cells;
    if (!find_cells(from, &cells)) return true;
    for (uint32_t y = cells.first[1]; y <= cells.last[1]; y++) {
        for (uint32_t x = cells.first[0]; x <= cells.last[0]; x++) {
            uint32_t level = pyramid->first_block_level;
            hd_box box = hd_block_bounds(pyramid, grid, level, x >> level, y >> level);
            uint32_t drawn = hd_drawn_level(tuning->terrain_lod_distance,
                                            hd_max(eye - box.min[2], box.max[2] - eye) + reach);
            level = hd_minu(hd_maxu(level, drawn), pyramid->top_level);
            box = hd_block_bounds(pyramid, grid, level, x >> level, y >> level);
            if (drawn > 0 && box.max[2] + least_clearance_metres >= eye - reach) return true;
        }
    }
    return false;
}

hd_eye_class hd_classify_eye(const hd_world *world, const hd_frustum *frustum,
                             const hd_tuning *tuning) {
    if (!tuning->terrain || frustum->orthographic) return HD_ANYWHERE_ELSE;
    if (!frustum->wide && clips_at_water(frustum)) {
        start real = {.world = world,
                      .frustum = frustum,
                      .diagonal = tuning->terrain_diagonal,
                      .margin = tuning->terrain_error_metres};
        double height = 2 * frustum->planes[HD_NEAR_PLANE].offset;
        for (int i = 0; i < 4; i++) real.face[i] = (hd_vector){0, 0, height};
        if (class_of(&real) == HD_OVER_GROUND &&
            !may_be_drawn_over(&real, tuning, frustum->eye[2] + height, real.margin))
            return HD_REFLECTED;
    }
    if (isinf(frustum->near_reach)) return HD_ANYWHERE_ELSE;
    start from = start_of(world, frustum, tuning);
    if (may_be_drawn_over(&from, tuning, frustum->eye[2], frustum->near_reach + from.margin))
        return HD_ANYWHERE_ELSE;
    hd_eye_class found = class_of(&from);
    if (frustum->wide && found != HD_OVER_GROUND) return HD_ANYWHERE_ELSE;
    return found;
}

typedef struct polygon {
    hd_vector corners[MOST_CORNERS];
    uint32_t count;
} polygon;

// Keeps the part of a convex polygon that is no more than `slack` in front of a plane.
static void keep_behind(polygon *whole, hd_plane plane, double slack) {
    polygon kept;
    kept.count = 0;
    for (uint32_t i = 0; i < whole->count && kept.count + 2 <= MOST_CORNERS; i++) {
        hd_vector from = whole->corners[i], to = whole->corners[(i + 1) % whole->count];
        double here = hd_plane_distance(plane, from) - slack,
               there = hd_plane_distance(plane, to) - slack;
        if (here <= 0) kept.corners[kept.count++] = from;
        if ((here <= 0) != (there <= 0))
            kept.corners[kept.count++] =
                hd_add(from, hd_scale(hd_sub(to, from), here / (here - there)));
    }
    whole->count = kept.count;
    memcpy(whole->corners, kept.corners, kept.count * sizeof *kept.corners);
}

// The greatest slope in the sector of the part of `face` that is under some planes.
static double highest_under(const start *from, const hd_sector *sector, polygon face,
                            const hd_plane *planes, int count) {
    for (int i = 0; i < count; i++)
        keep_behind(&face, planes[i], from->margin + least_clearance_metres);
    double highest = -HD_UNBOUNDED;
    for (uint32_t i = 0; i < face.count; i++) {
        hd_vector corner = hd_in_sector(sector, face.corners[i]);
        highest = hd_max(highest, corner.z / hd_max(corner.x, 1e-9));
    }
    return highest;
}

static double highest_in_cell(const start *from, const hd_sector *sector, polygon face,
                              uint32_t column, uint32_t row) {
    cell under;
    if (!find_cell(from, column, row, &under)) return HD_UNBOUNDED;
    for (int axis = 0; axis < 2; axis++) {
        hd_vector out = {axis == 0, axis == 1, 0};
        keep_behind(&face, (hd_plane){hd_scale(out, -1), -under.corner[axis]}, 1e-6);
        keep_behind(&face, (hd_plane){out, under.corner[axis] + from->world->terrain.cell[axis]},
                    1e-6);
    }
    if (under.may_be_ridge) return highest_under(from, sector, face, under.ridge, 2);
    return hd_max(highest_under(from, sector, face, &under.valley[0], 1),
                  highest_under(from, sector, face, &under.valley[1], 1));
}

float hd_highest_buried_start(const hd_world *world, const hd_frustum *frustum,
                              const hd_tuning *tuning, const hd_sector *sector, uint32_t first,
                              uint32_t end) {
    start from = start_of(world, frustum, tuning);
    hd_grid_rect cells;
    if (!find_cells(&from, &cells)) return HD_UNBOUNDED;
    polygon face = {.count = 4};
    memcpy(face.corners, from.face, sizeof from.face);
    for (int side = 0; side < 2; side++) {
        // The plane through the eye and a column just outside the run.
        double bearing = hd_across_of(sector, 1, side ? end + 1.0 : first - 1.0),
               out = side ? 1 : -1;
        double normal[3] = {0};
        normal[sector->axis[0]] = -out * bearing * sector->sign;
        normal[sector->axis[1]] = out;
        keep_behind(&face, (hd_plane){hd_vector_of(normal), 0}, 0);
    }
    double highest = -HD_UNBOUNDED;
    for (uint32_t row = cells.first[1]; row <= cells.last[1]; row++) {
        for (uint32_t column = cells.first[0]; column <= cells.last[0]; column++)
            highest = hd_max(highest, highest_in_cell(&from, sector, face, column, row));
    }
    return hd_float_over(
        hd_clamp(highest + 1e-5 * (1 + fabs(highest)), -HD_UNBOUNDED, HD_UNBOUNDED));
}
