#include "cull/terrain/rims.h"

#include "cull/terrain/eye_class.h"

enum {
    WIDEST_WHOLE_RIM = 2 // a block that spans fewer columns is not searched for its openings
};

// A search of a strip for rims.
typedef struct rim_search {
    const hd_terrain_strip *strip;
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
static hd_box box_of(const hd_terrain_strip *strip, const piece *part) {
    hd_box box = {{part->first[0], part->first[1], part->low},
                  {part->end[0], part->end[1], part->high}};
    box = hd_grid_box_in_world(&strip->world->terrain, box);
    box = hd_box_from_eye(strip->frustum, &box);
    double reach = 0;
    for (int i = 0; i < 3; i++) reach += hd_max(-box.min[i], box.max[i]);
    double margin = HD_LEAST_CLEARANCE_METRES + strip->tuning->terrain_error_metres +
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
static bool find_rim(const hd_terrain_strip *strip, const hd_box *box, rim *found) {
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

static bool is_clipped(const hd_terrain_strip *strip, const hd_box *box) {
    return strip->clipped && hd_least_clearance(strip->frustum->planes[HD_NEAR_PLANE], box) <= 0;
}

static void search_cell(rim_search *search, uint32_t x, uint32_t y) {
    const hd_terrain_strip *strip = search->strip;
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
    const hd_terrain_strip *strip = search->strip;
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

bool hd_raise_to_rims(const hd_terrain_strip *strip, float *over) {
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
