#include "cull/sheet.h"

#include "base/bits.h"

// A near face that covers more cells than this is not traced over them.
enum {
    MAX_FOOTING_CELLS = 256
};
// More than the rounding of the heights that the sweep goes on to use.
static const double least_clearance_metres = 0.01;

// The least height of the near face's corners over a plane through three corners of a cell.
// `height` is by y and then x, from the eye; `corner` is the cell's least, from the eye.
static double clearance_over(const hd_frustum *frustum, const hd_terrain_grid *grid,
                             const double corner[2], double height[2][2], int x, int y) {
    double east = (height[y][1] - height[y][0]) / grid->cell[0];
    double north = (height[1][x] - height[0][x]) / grid->cell[1];
    double least = HD_UNBOUNDED;
    for (int i = 0; i < 4; i++) {
        hd_vector point = frustum->near_corners[i];
        double ground = height[y][x] + east * (point.x - corner[0] - x * grid->cell[0]) +
                        north * (point.y - corner[1] - y * grid->cell[1]);
        least = hd_min(least, point.z - ground);
    }
    return least;
}

static const hd_ground *ground_at(const hd_world *world, int axis, uint32_t along,
                                  uint32_t across) {
    const hd_tile *tile = hd_patch_at(world, axis, along, across);
    return tile ? tile->ground : NULL;
}

static hd_footing footing_in_cell(const hd_world *world, const hd_frustum *frustum, double margin,
                                  uint32_t column, uint32_t row) {
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t side = 1U << grid->tile_shift, x = column % side, y = row % side;
    const hd_ground *ground = ground_at(world, 0, column / side, row / side);
    if (!ground || (ground->open[1][y] >> x & 1)) return HD_ANYWHERE_ELSE;

    double corner[2] = {grid->origin[0] - frustum->eye[0] + column * grid->cell[0],
                        grid->origin[1] - frustum->eye[1] + row * grid->cell[1]};
    double height[2][2];
    for (uint32_t i = 0; i < 4; i++) {
        float sample = ground->lines[1][0].heights[(y + i / 2) * (side + 1) + x + i % 2];
        height[i / 2][i % 2] = grid->origin[2] - frustum->eye[2] + sample;
    }
    // One diagonal makes a ridge, which lies under the planes of both its triangles. The other
    // makes a valley, which lies on the higher of its two.
    int flip = height[0][0] + height[1][1] > height[0][1] + height[1][0];
    double over_ridge = hd_max(clearance_over(frustum, grid, corner, height, flip, 0),
                               clearance_over(frustum, grid, corner, height, 1 - flip, 1));
    double over_valley = hd_min(clearance_over(frustum, grid, corner, height, 1 - flip, 0),
                                clearance_over(frustum, grid, corner, height, flip, 1));
    if (over_ridge > margin + least_clearance_metres) return HD_OVER_GROUND;
    return over_valley > -margin ? HD_NEAR_GROUND : HD_ANYWHERE_ELSE;
}

hd_footing hd_find_footing(const hd_world *world, const hd_frustum *frustum,
                           const hd_tuning *tuning) {
    if (!tuning->terrain || frustum->orthographic || isinf(frustum->near_reach))
        return HD_ANYWHERE_ELSE;
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = HD_UNBOUNDED, high = -HD_UNBOUNDED;
        for (int i = 0; i < 4; i++) {
            double place =
                frustum->eye[axis] - grid->origin[axis] + hd_along(frustum->near_corners[i], axis);
            low = hd_min(low, place / grid->cell[axis]);
            high = hd_max(high, place / grid->cell[axis]);
        }
        if (!(low >= 0 && high < grid->cells[axis])) return HD_ANYWHERE_ELSE;
        first[axis] = (uint32_t)low;
        last[axis] = (uint32_t)high;
    }
    if ((uint64_t)(last[0] - first[0] + 1) * (last[1] - first[1] + 1) > MAX_FOOTING_CELLS) {
        return HD_ANYWHERE_ELSE;
    }

    double margin =
        tuning->terrain_error_metres + tuning->terrain_error_radians * frustum->near_reach;
    hd_footing worst = HD_OVER_GROUND;
    for (uint32_t row = first[1]; row <= last[1]; row++) {
        for (uint32_t column = first[0]; column <= last[0]; column++) {
            hd_footing footing = footing_in_cell(world, frustum, margin, column, row);
            if (footing > worst) worst = footing;
        }
    }
    return worst;
}

float hd_eye_height(const hd_world *world, const hd_frustum *frustum) {
    const hd_terrain_grid *grid = &world->terrain;
    if (frustum->orthographic || grid->cells[0] == 0) return NAN;
    double x = (frustum->eye[0] - grid->origin[0]) / grid->cell[0];
    double y = (frustum->eye[1] - grid->origin[1]) / grid->cell[1];
    if (!(x >= 0 && x < grid->cells[0] && y >= 0 && y < grid->cells[1])) return NAN;
    uint32_t column = (uint32_t)x, row = (uint32_t)y, side = 1U << grid->tile_shift;
    const hd_ground *ground = ground_at(world, 0, column / side, row / side);
    if (!ground) return NAN;

    double blend[2];
    for (uint32_t i = 0; i < 2; i++) {
        const float *pair =
            ground->lines[1][0].heights + (row % side + i) * (side + 1) + column % side;
        blend[i] = pair[0] + (x - column) * ((double)pair[1] - pair[0]);
    }
    return (float)(frustum->eye[2] - grid->origin[2] - blend[0] -
                   (y - row) * (blend[1] - blend[0]));
}

// A strip of the terrain between two grid lines, as one sector sees it.
typedef struct strip {
    const hd_world *world;
    const hd_frustum *frustum;
    const hd_tuning *tuning;
    const hd_sector *sector;
    double depths[2];
    double across_origin, across_cell; // of the samples along a line, from the eye
    float *torn;
} strip;

// Tears the columns that pass over the cells from `first` up to `end`, across the strip.
static bool tear(const strip *s, uint32_t first, uint32_t end) {
    double left = HD_UNBOUNDED, right = -HD_UNBOUNDED;
    for (int i = 0; i < 2; i++) {
        left = hd_min(
            left, hd_column_of(s->sector, s->depths[i], s->across_origin + first * s->across_cell));
        right = hd_max(
            right, hd_column_of(s->sector, s->depths[i], s->across_origin + end * s->across_cell));
    }
    // A little wider than the rounding of any column's edge.
    left = hd_max(left - 0.125, 0);
    right = hd_min(right + 0.125, s->sector->columns - 0.5);
    if (left > right) return false;
    for (uint32_t i = (uint32_t)left; s->torn && i <= (uint32_t)right; i++) s->torn[i] = 1;
    return true;
}

// An ordinary near face is small, and the sweep simply starts beyond it.
static bool near_plane_may_cut(const strip *s, const hd_ground *ground) {
    const hd_frustum *frustum = s->frustum;
    if (!frustum->orthographic && !isinf(frustum->near_reach)) return false;
    const hd_terrain_grid *grid = &s->world->terrain;
    hd_box box = {.min[2] = grid->origin[2] + ground->lowest,
                  .max[2] = grid->origin[2] + ground->highest};
    for (int i = 0; i < 2; i++) {
        box.min[i] = grid->origin[i] +
                     ((i ? ground->row : ground->column) << grid->tile_shift) * grid->cell[i];
        box.max[i] = box.min[i] + ground->cells[i] * grid->cell[i];
    }
    box = hd_box_from_eye(frustum, &box);
    double farthest = hd_length(hd_vector_of(box.min)) + hd_length(hd_vector_of(box.max));
    double margin = s->tuning->terrain_error_metres + s->tuning->terrain_error_radians * farthest;
    return !(hd_least_clearance(frustum->planes[HD_NEAR_PLANE], &box) > margin);
}

// Looks at the part of one tile that lies between grid lines `low` and `high`.
static bool tear_in_tile(const strip *s, uint32_t along, uint32_t across, uint32_t low,
                         uint32_t high) {
    int axis = s->sector->axis[0];
    uint32_t side = 1U << s->world->terrain.tile_shift, start = across * side;
    const hd_ground *ground = ground_at(s->world, axis, along, across);
    if (!ground || near_plane_may_cut(s, ground)) return tear(s, start, start + side);
    if (!ground->has_holes) return false;

    uint64_t open = 0;
    for (uint32_t i = 0; i < side; i++) {
        if (along * side + i >= low && along * side + i < high) open |= ground->open[axis][i];
    }
    bool found = false;
    for (; open; open &= open - 1) {
        uint32_t cell = start + hd_lowest_bit(open);
        found |= tear(s, cell, cell + 1);
    }
    return found;
}

bool hd_find_openings(const hd_world *world, const hd_frustum *frustum, const hd_tuning *tuning,
                      const hd_sector *sector, int32_t from, int32_t to, float *torn) {
    const hd_terrain_grid *grid = &world->terrain;
    int along = sector->axis[0], across = sector->axis[1];
    uint32_t low = (uint32_t)hd_clamp(hd_min(from, to), 0, grid->cells[along]);
    uint32_t high = (uint32_t)hd_clamp(hd_max(from, to), 0, grid->cells[along]);
    if (low == high) return false;

    strip s = {world,
               frustum,
               tuning,
               sector,
               {0},
               grid->origin[across] - frustum->eye[across],
               grid->cell[across],
               NULL};
    s.torn = torn;
    double left = HD_UNBOUNDED, right = -HD_UNBOUNDED;
    for (int i = 0; i < 2; i++) {
        s.depths[i] = hd_line_depth(grid, frustum, sector, (int32_t)(i ? high : low));
        if (!sector->orthographic) s.depths[i] = hd_max(s.depths[i], 1e-9);
        left = hd_min(left, hd_across_of(sector, s.depths[i], -1));
        right = hd_max(right, hd_across_of(sector, s.depths[i], sector->columns + 1));
    }
    double tile_width = s.across_cell * (1U << grid->tile_shift),
           last_tile = grid->tiles[across] - 1;
    uint32_t first = (uint32_t)hd_clamp((left - s.across_origin) / tile_width, 0, last_tile);
    uint32_t last = (uint32_t)hd_clamp((right - s.across_origin) / tile_width, 0, last_tile);

    bool found = false;
    for (uint32_t row = low >> grid->tile_shift; row <= (high - 1) >> grid->tile_shift; row++) {
        for (uint32_t tile = first; tile <= last; tile++)
            found |= tear_in_tile(&s, row, tile, low, high);
    }
    return found;
}
