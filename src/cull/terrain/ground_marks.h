// The ground that a frame has found it may see, or that may cast a shadow.
#ifndef HD_CULL_TERRAIN_GROUND_MARKS_H
#define HD_CULL_TERRAIN_GROUND_MARKS_H

#include "world/terrain/terrain.h"

enum {
    HD_PART_SHIFT = 2 // a tile is marked in 4 x 4 parts, which tell shadows where they may fall
};

// All are by `row * terrain.tiles[0] + column`, and clear between frames.
typedef struct hd_ground_marks {
    uint64_t *whole;  // a bit for each tile that is marked all over; it may have no ground
    uint64_t *partly; // a bit for each that has any `parts`
    uint16_t *parts;  // a bit for each part, by `4 * y + x`
    uint32_t first_word, end_word; // no bit is set outside these
} hd_ground_marks;

// False if memory runs out. hd_ground_marks_destroy() frees what it got.
bool hd_ground_marks_create(const hd_world *world, hd_ground_marks *marks);
void hd_ground_marks_destroy(const hd_world *world, hd_ground_marks *marks);

// Moves the marks of `from` into `to`.
void hd_ground_marks_hand_over(hd_ground_marks *from, hd_ground_marks *to);

void hd_ground_marks_clear(hd_ground_marks *marks);

// Marks the pyramid's blocks of one level that have a bit in `bits`. Bit i is the block at `along`
// on `axis`, and at `across + i` on the other.
void hd_mark_blocks(const hd_terrain_grid *grid, hd_ground_marks *marks, uint32_t level, int axis,
                    uint32_t along, uint32_t across, uint32_t bits);

// Whether any part of a block is marked.
bool hd_block_is_marked(const hd_terrain_grid *grid, const hd_ground_marks *marks, uint32_t level,
                        uint32_t x, uint32_t y);

// Writes the ids of the marked tiles that have a solid cell, in rising order, and returns how many.
uint32_t hd_list_ground(const hd_world *world, const hd_ground_marks *marks, uint32_t *tiles);

// Tells `visit` of each of those tiles' box, in world space.
void hd_visit_marked_ground(const hd_world *world, const hd_ground_marks *marks,
                            void (*visit)(void *context, const hd_box *bounds), void *context);

#endif
