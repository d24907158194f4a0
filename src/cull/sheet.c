#include "cull/sheet.h"

enum {
    MAX_FOOTING_CELLS = 256, // a near face that covers more is not traced over them
    WIDEST_WHOLE_RIM = 2,    // a block that spans fewer columns is not searched for its openings
};
// More than the rounding of the heights that the sweep goes on to use.
static const double least_clearance_metres = 0.01;
// A plane that leans less is level, but for the rounding of float matrices.
static const double level_radians = 1e-4;

// The least height of a face's corners over a plane through three corners of a cell.
// `height` is by y and then x, from the eye; `corner` is the cell's least, from the eye.
static double clearance_over(const hd_vector face[4], const hd_terrain_grid *grid,
                             const double corner[2], double height[2][2], int x, int y) {
    double east = (height[y][1] - height[y][0]) / grid->cell[0];
    double north = (height[1][x] - height[0][x]) / grid->cell[1];
    double least = HD_UNBOUNDED;
    for (int i = 0; i < 4; i++) {
        hd_vector point = face[i];
        double ground = height[y][x] + east * (point.x - corner[0] - x * grid->cell[0]) +
                        north * (point.y - corner[1] - y * grid->cell[1]);
        least = hd_min(least, point.z - ground);
    }
    return least;
}

// Where lines of sight start, from the eye.
typedef struct start {
    const hd_world *world;
    const hd_frustum *frustum;
    hd_vector face[4];
    double margin; // by which the terrain may stray there
    hd_drawn_diagonal diagonal;
} start;

static hd_footing footing_in_cell(const start *from, uint32_t column, uint32_t row) {
    const hd_world *world = from->world;
    const hd_frustum *frustum = from->frustum;
    const hd_vector *face = from->face;
    const hd_terrain_grid *grid = &world->terrain;
    double height[2][2];
    if (!hd_cell_corners(&world->pyramid, grid, column, row, height)) return HD_ANYWHERE_ELSE;

    double corner[2] = {grid->origin[0] - frustum->eye[0] + column * grid->cell[0],
                        grid->origin[1] - frustum->eye[1] + row * grid->cell[1]};
    for (int i = 0; i < 4; i++) height[i / 2][i % 2] += grid->origin[2] - frustum->eye[2];
    // One diagonal makes a ridge, which lies under the planes of both its triangles. The other
    // makes a valley, which lies on the higher of its two.
    int flip = height[0][0] + height[1][1] > height[0][1] + height[1][0];
    double over_ridge = hd_max(clearance_over(face, grid, corner, height, flip, 0),
                               clearance_over(face, grid, corner, height, 1 - flip, 1));
    double over_valley = hd_min(clearance_over(face, grid, corner, height, 1 - flip, 0),
                                clearance_over(face, grid, corner, height, flip, 1));
    if (from->diagonal != HD_DRAWN_EITHER) {
        bool is_main = from->diagonal == HD_DRAWN_MAIN ||
                       (from->diagonal == HD_DRAWN_CHECKER && (column + row) % 2 == 0);
        over_ridge = over_valley = is_main == flip ? over_ridge : over_valley;
    }
    if (over_ridge > from->margin + least_clearance_metres) return HD_OVER_GROUND;
    return over_valley > -from->margin ? HD_NEAR_GROUND : HD_UNDER_GROUND;
}

static hd_footing footing_of(const start *from) {
    const hd_frustum *frustum = from->frustum;
    const hd_terrain_grid *grid = &from->world->terrain;
    uint32_t first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = HD_UNBOUNDED, high = -HD_UNBOUNDED;
        for (int i = 0; i < 4; i++) {
            double place = frustum->eye[axis] - grid->origin[axis] + hd_along(from->face[i], axis);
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

    hd_footing worst = HD_OVER_GROUND;
    for (uint32_t row = first[1]; row <= last[1]; row++) {
        for (uint32_t column = first[0]; column <= last[0]; column++) {
            hd_footing footing = footing_in_cell(from, column, row);
            if (footing > worst) worst = footing;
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

hd_footing hd_find_footing(const hd_world *world, const hd_frustum *frustum,
                           const hd_view_desc *settings) {
    if (!hd_terrain_hides(settings, world) || frustum->orthographic) return HD_ANYWHERE_ELSE;
    start from = {.world = world, .frustum = frustum, .diagonal = settings->terrain_diagonal};
    if (clips_at_water(frustum)) {
        double height = 2 * frustum->planes[HD_NEAR_PLANE].offset;
        for (int i = 0; i < 4; i++) from.face[i] = (hd_vector){0, 0, height};
        from.margin = settings->terrain_error_metres;
        if (footing_of(&from) == HD_OVER_GROUND) return HD_REFLECTED;
    }
    if (isinf(frustum->near_reach)) return HD_ANYWHERE_ELSE;
    memcpy(from.face, frustum->near_corners, sizeof from.face);
    from.margin =
        settings->terrain_error_metres + settings->terrain_error_radians * frustum->near_reach;
    return footing_of(&from);
}

// The place of the block of one level that is nearest to a coordinate.
static uint32_t block_near(const hd_terrain_grid *grid, uint32_t level, int axis, double place) {
    double cell = (place - grid->origin[axis]) / grid->cell[axis];
    return (uint32_t)hd_clamp(cell, 0, grid->cells[axis] - 1) >> level;
}

double hd_distance_to_ground(const hd_world *world, const hd_frustum *frustum) {
    const hd_pyramid *pyramid = &world->pyramid;
    const hd_terrain_grid *grid = &world->terrain;
    // A block under the eye vouches for no more than its own width.
    double distance = 0;
    for (uint32_t level = pyramid->top_level; level >= grid->tile_shift; level--) {
        uint32_t x = block_near(grid, level, 0, frustum->eye[0]);
        uint32_t y = block_near(grid, level, 1, frustum->eye[1]);
        if (!hd_block_flags(pyramid, level, x, y)) break;
        hd_box box = hd_block_bounds(pyramid, grid, level, x, y);
        box = hd_box_from_eye(frustum, &box);
        double width = level == pyramid->top_level ? HD_UNBOUNDED : hd_box_side(&box, 0);
        distance = hd_max(distance, hd_min(hd_box_distance(&box), width));
    }
    return distance;
}

float hd_relief_at(const hd_world *world, const hd_box *box) {
    enum {
        USUAL_LEVEL = 5
    };
    const hd_pyramid *pyramid = &world->pyramid;
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t level = hd_minu(hd_maxu(USUAL_LEVEL, pyramid->first_block_level), pyramid->top_level);
    double cell = (grid->cell[0] + grid->cell[1]) / 2;
    double side = hd_max(hd_box_side(box, 0), hd_box_side(box, 1));
    while (level < pyramid->top_level && cell * (2U << level) < side) level++;
    const hd_blocks *blocks = &pyramid->blocks[1][level];
    size_t index = (size_t)block_near(grid, level, 1, hd_box_middle(box, 1)) * blocks->across +
                   block_near(grid, level, 0, hd_box_middle(box, 0));
    return (float)hd_clamp((blocks->high[index] - blocks->low[index]) / (cell * (1U << level)), 0,
                           1);
}

// A search of a strip for rims.
typedef struct rim_search {
    const hd_strip_of_sheet *strip;
    uint32_t first[2], end[2]; // its cells, along x and y
    float *over;
    bool found;
} rim_search;

// Some of the strip's cells, between two heights over the terrain's origin.
typedef struct piece {
    uint32_t first[2], end[2];
    double low, high;
} piece;

// From the eye, and as high and as low as it may be drawn.
static hd_box box_of(const hd_strip_of_sheet *strip, const piece *part) {
    hd_box box = {{part->first[0], part->first[1], part->low},
                  {part->end[0], part->end[1], part->high}};
    box = hd_grid_box_in_world(&strip->world->terrain, box);
    box = hd_box_from_eye(strip->frustum, &box);
    double reach = 0;
    for (int i = 0; i < 3; i++) reach += hd_max(-box.min[i], box.max[i]);
    double margin = least_clearance_metres + strip->tuning->terrain_error_metres +
                    (strip->tuning->terrain_error_radians + 0x1p-19) * reach +
                    0x1p-22 * hd_max(-part->low, part->high);
    box.min[2] -= margin;
    box.max[2] += margin;
    return box;
}

// How a box looks in the sweep's columns.
typedef struct rim {
    double left, right, top;
} rim;

// False if no column passes over the box.
static bool find_rim(const hd_strip_of_sheet *strip, const hd_box *box, rim *found) {
    const hd_sector *sector = strip->sector;
    int along = sector->axis[0], across = sector->axis[1];
    double depths[2] = {sector->sign * box->min[along], sector->sign * box->max[along]};
    if (!sector->orthographic && hd_max(depths[0], depths[1]) <= 0) return false;
    rim seen = {HD_UNBOUNDED, -HD_UNBOUNDED, -HD_UNBOUNDED};
    for (int i = 0; i < 2; i++) {
        double depth = sector->orthographic ? depths[i] : hd_max(depths[i], 1e-9);
        seen.left = hd_min(seen.left, hd_column_of(sector, depth, box->min[across]));
        seen.right = hd_max(seen.right, hd_column_of(sector, depth, box->max[across]));
        seen.top = hd_max(seen.top, sector->orthographic ? box->max[2] - sector->lean[1] * depth
                                                         : box->max[2] / depth);
    }
    // A little wider than the rounding of any column's edge.
    double width = 1U << strip->tuning->terrain_coarseness;
    *found = (rim){hd_max(seen.left - 0.125, 0) / width,
                   hd_min(seen.right + 0.125, sector->columns - 0.5) / width, seen.top};
    return found->left <= found->right;
}

static void raise_to_rim(rim_search *search, rim seen) {
    float top = hd_float_over(seen.top);
    for (uint32_t i = (uint32_t)seen.left; i <= (uint32_t)seen.right; i++)
        search->over[i] = hd_maxf(search->over[i], top);
    search->found = true;
}

static bool is_clipped(const hd_strip_of_sheet *strip, const hd_box *box) {
    return strip->clipped && hd_least_clearance(strip->frustum->planes[HD_NEAR_PLANE], box) <= 0;
}

static void search_cell(rim_search *search, uint32_t x, uint32_t y) {
    const hd_strip_of_sheet *strip = search->strip;
    double heights[2][2];
    bool solid = hd_cell_corners(&strip->world->pyramid, &strip->world->terrain, x, y, heights);
    if (solid && !strip->clipped) return;
    piece cell = {{x, y}, {x + 1, y + 1}, HD_UNBOUNDED, -HD_UNBOUNDED};
    for (int i = 0; i < 4; i++) {
        cell.low = hd_min(heights[i / 2][i % 2], cell.low);
        cell.high = hd_max(heights[i / 2][i % 2], cell.high);
    }
    if (cell.low > cell.high) return;
    hd_box box = box_of(strip, &cell);
    rim seen;
    if ((!solid || is_clipped(strip, &box)) && find_rim(strip, &box, &seen))
        raise_to_rim(search, seen);
}

static void search_block(rim_search *search, uint32_t level, uint32_t x, uint32_t y) {
    const hd_strip_of_sheet *strip = search->strip;
    const hd_pyramid *pyramid = &strip->world->pyramid;
    uint32_t flags = hd_block_flags(pyramid, level, x, y);
    if (!(strip->clipped ? flags : flags & HD_BLOCK_RIM)) return;
    const hd_blocks *blocks = &pyramid->blocks[1][level];
    size_t index = (size_t)y * blocks->across + x;
    piece part = {.low = blocks->low[index], .high = blocks->high[index]};
    for (int axis = 0; axis < 2; axis++) {
        part.first[axis] = hd_maxu((axis ? y : x) << level, search->first[axis]);
        part.end[axis] = hd_minu(((axis ? y : x) + 1) << level, search->end[axis]);
        if (part.first[axis] >= part.end[axis]) return;
    }
    hd_box box = box_of(strip, &part);
    rim seen;
    if (!((flags & HD_BLOCK_RIM) || is_clipped(strip, &box)) || !find_rim(strip, &box, &seen))
        return;
    bool is_behind =
        strip->clipped && hd_greatest_clearance(strip->frustum->planes[HD_NEAR_PLANE], &box) < 0;
    if (is_behind || seen.right - seen.left < WIDEST_WHOLE_RIM) {
        raise_to_rim(search, seen);
    } else if (level > pyramid->first_block_level) {
        for (uint32_t i = 0; i < 4; i++)
            search_block(search, level - 1, 2 * x + i % 2, 2 * y + i / 2);
    } else {
        for (uint32_t row = part.first[1]; row < part.end[1]; row++) {
            for (uint32_t column = part.first[0]; column < part.end[0]; column++)
                search_cell(search, column, row);
        }
    }
}

bool hd_raise_to_rims(const hd_strip_of_sheet *strip, float *over) {
    const hd_pyramid *pyramid = &strip->world->pyramid;
    int along = strip->sector->axis[0], across = strip->sector->axis[1];
    rim_search search = {.strip = strip};
    search.over = over;
    search.first[along] = hd_minu((uint32_t)strip->lines[0], (uint32_t)strip->lines[1]);
    search.end[along] = hd_maxu((uint32_t)strip->lines[0], (uint32_t)strip->lines[1]);
    search.first[across] = strip->cells.first;
    search.end[across] = hd_minu(strip->cells.end, strip->world->terrain.cells[across]);
    search_block(&search, pyramid->top_level, 0, 0);
    return search.found;
}
