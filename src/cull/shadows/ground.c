// Both searches descend the pyramid's blocks, and stop at the map's grain.
#include "cull/shadows/ground.h"

#include "cull/shadows/ground_fit.h"
#include "cull/shadows/verdict.h"

typedef struct search {
    const hd_world *world;
    const hd_slice *slice;
} search;

// Up to four pieces of the ground, which are tested together.
typedef struct quarters {
    hd_box bounds[4];
    uint32_t x[4], y[4]; // of each that is a block
    uint32_t count;
} quarters;

// The solid blocks of a level under the one at `x` and `y` of the next. With `marks`, only those
// that are marked.
static quarters blocks_under(const hd_world *world, const hd_ground_marks *marks, uint32_t level,
                             uint32_t x, uint32_t y) {
    quarters found = {.count = 0};
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t column = 2 * x + i % 2, row = 2 * y + i / 2;
        if (!(hd_block_flags(&world->pyramid, level, column, row) & HD_BLOCK_SOLID)) continue;
        if (marks && !hd_block_is_marked(&world->terrain, marks, level, column, row)) continue;
        found.x[found.count] = column;
        found.y[found.count] = row;
        found.bounds[found.count++] =
            hd_block_bounds(&world->pyramid, &world->terrain, level, column, row);
    }
    return found;
}

static void load_quarters(const hd_slice *slice, const quarters *pieces, hd_slice_boxes *boxes) {
    const hd_box *bounds = pieces->bounds;
    hd_load_world_boxes(slice, (const hd_box *[]){bounds, bounds + 1, bounds + 2, bounds + 3},
                        pieces->count, true, boxes);
}

// Draws the pieces in the slice that are small enough, and returns a bit for each of the rest.
static uint32_t draw_small(const hd_slice *slice, const quarters *pieces, hd_receivers *map) {
    if (!pieces->count) return 0;
    hd_slice_boxes boxes;
    load_quarters(slice, pieces, &boxes);
    uint32_t inside = hd_lanes_in_slice(slice, &boxes, pieces->count), small = 0;
    for (uint32_t i = 0; i < pieces->count; i++) {
        const hd_box *piece = &pieces->bounds[i];
        if (hd_max(hd_box_side(piece, 0), hd_box_side(piece, 1)) <= map->grain) small |= 1U << i;
    }
    hd_draw_receivers(slice, &boxes, inside & small, map);
    return inside & ~small;
}

// For a piece of one tile, finer than the pyramid's blocks.
static void map_piece(const search *job, const hd_ground *ground, const hd_box *piece,
                      hd_receivers *map) {
    quarters pieces = {.count = 0};
    for (int i = 0; i < 4; i++) {
        hd_box *quarter = &pieces.bounds[pieces.count];
        *quarter = *piece;
        (i & 1 ? quarter->min : quarter->max)[0] = hd_box_middle(piece, 0);
        (i & 2 ? quarter->min : quarter->max)[1] = hd_box_middle(piece, 1);
        pieces.count += hd_fit_to_ground(ground, &job->world->terrain, quarter);
    }
    for (uint32_t large = draw_small(job->slice, &pieces, map); large; large &= large - 1)
        map_piece(job, ground, &pieces.bounds[hd_lowest_bit(large)], map);
}

static void map_blocks(const search *job, const hd_ground_marks *marks, uint32_t level, uint32_t x,
                       uint32_t y, hd_receivers *map) {
    const hd_pyramid *pyramid = &job->world->pyramid;
    const hd_terrain_grid *grid = &job->world->terrain;
    quarters blocks = blocks_under(job->world, marks, level, x, y);
    for (uint32_t large = draw_small(job->slice, &blocks, map); large; large &= large - 1) {
        uint32_t i = hd_lowest_bit(large);
        if (level > pyramid->first_block_level) {
            map_blocks(job, marks, level - 1, blocks.x[i], blocks.y[i], map);
            continue;
        }
        uint32_t shift = grid->tile_shift - level;
        map_piece(job, hd_ground_at(pyramid, grid, blocks.x[i] >> shift, blocks.y[i] >> shift),
                  &blocks.bounds[i], map);
    }
}

void hd_map_ground_receivers(const hd_world *world, const hd_ground_marks *marks,
                             const hd_slice *slice, hd_receivers *map) {
    if (hd_patch_count(&world->terrain) == 0) return;
    map_blocks(&(search){world, slice}, marks, world->pyramid.top_level, 0, 0, map);
}

// Within a tile it stops at the first block that casts, and returns whether there was one.
static bool mark_casters(const search *job, const hd_receivers *map, uint32_t level, uint32_t x,
                         uint32_t y, hd_ground_marks *marks) {
    const hd_terrain_grid *grid = &job->world->terrain;
    quarters blocks = blocks_under(job->world, NULL, level, x, y);
    if (!blocks.count) return false;
    hd_slice_boxes boxes;
    load_quarters(job->slice, &blocks, &boxes);
    hd_verdict lanes = hd_judge_casters(job->slice, map, &boxes, (1U << blocks.count) - 1);
    bool is_finest =
        level == job->world->pyramid.first_block_level || level + HD_PART_SHIFT <= grid->tile_shift;
    for (uint32_t rest = lanes.casting; rest; rest &= rest - 1) {
        uint32_t i = hd_lowest_bit(rest);
        bool casts = is_finest || (lanes.whole >> i & 1);
        if (casts) {
            hd_mark_blocks(grid, marks, level, 0, blocks.x[i], blocks.y[i], 1);
        } else {
            casts = mark_casters(job, map, level - 1, blocks.x[i], blocks.y[i], marks);
        }
        if (casts && level < grid->tile_shift) return true;
    }
    return false;
}

void hd_mark_ground_casters(const hd_world *world, const hd_slice *slice, const hd_receivers *map,
                            hd_ground_marks *marks) {
    if (hd_patch_count(&world->terrain) == 0) return;
    mark_casters(&(search){world, slice}, map, world->pyramid.top_level, 0, 0, marks);
}
