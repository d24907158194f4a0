// The terrain's blocks as boxes in a slice. Both searches descend the pyramid by these.
#ifndef HD_CULL_KERNEL_SHADOWS_GROUND_BLOCKS_H
#define HD_CULL_KERNEL_SHADOWS_GROUND_BLOCKS_H

#include "cull/kernel/shadows/slice_boxes.h"
#include "cull/terrain/heights.h"

// One of the pyramid's blocks.
typedef struct block_place {
    uint32_t level, x, y;
} block_place;

// Up to eight blocks of one level, which are tested together.
typedef struct block_group {
    box_gathering boxes;
    block_place places[LANES];
} block_group;

// Adds a box round some of the terrain's samples, as the renderer may draw them.
static inline void gather_ground(box_gathering *boxes, const hd_world *world, const hd_slice *slice,
                                 hd_box box) {
    if (slice->lod_distance > 0)
        hd_allow_for_lod(world, slice->lod_distance, slice->eye, slice->eyes_apart, &box);
    gather_box(boxes, slice, &box);
}

// Adds the solid quarters of a block. With `marks`, only those that are marked.
static void gather_quarters(const hd_world *world, const hd_slice *slice,
                            const hd_ground_marks *marks, block_place whole, block_group *group) {
    for (uint32_t i = 0; i < 4; i++) {
        block_place at = {whole.level - 1, 2 * whole.x + i % 2, 2 * whole.y + i / 2};
        if (!(hd_block_flags(&world->pyramid, at.level, at.x, at.y) & HD_BLOCK_SOLID)) continue;
        if (marks && !hd_block_is_marked(&world->terrain, marks, at.level, at.x, at.y)) continue;
        group->places[group->boxes.count] = at;
        hd_box bounds = hd_block_bounds(&world->pyramid, &world->terrain, at.level, at.x, at.y);
        gather_ground(&group->boxes, world, slice, bounds);
    }
}

// Stands above the pyramid's top, so that its one quarter is the whole terrain.
static inline block_place above_all_blocks(const hd_world *world) {
    return (block_place){world->pyramid.top_level + 1, 0, 0};
}

#endif
