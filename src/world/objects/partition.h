// Sharing entries out among object trees.
//
// First they are parted into populations, by kind and size: see population.h. Then each population
// is cut along the borders of tiles, in halves and halves again, until a piece is small enough for
// one tree. Thick grass gets a tree for every few tiles, and scattered cliffs one for a thousand.
#ifndef HD_WORLD_OBJECTS_PARTITION_H
#define HD_WORLD_OBJECTS_PARTITION_H

#include "base/list.h"
#include "world/objects/population.h"
#include "world/objects/source.h"

// Stands for the tile of an entry that is still to be given a tile with no ground.
#define HD_LOOSE UINT32_MAX

// The entries of one tree.
typedef struct hd_tree_plan {
    uint32_t first, count; // among the partition's `numbers`
    bool is_guest;
} hd_tree_plan;

typedef struct hd_partition {
    const hd_world *world;
    const hd_source *source;

    // By entry:
    uint32_t *tile_of;
    uint16_t *kind_of; // HD_MIXED_KINDS for a free brush
    float *size_of;    // the diagonal of its box

    uint32_t tile_count;
    uint32_t patch_count;    // the first tiles, which are the whole terrain's patches row by row...
    hd_tile *const *patches; // ...or else these, which are in order along a Morton curve

    uint32_t *numbers; // of the entries, tree by tree, and within each tile by tile
    HD_LIST(hd_tree_plan) plans;
} hd_partition;

// Gives the column and row of the patch under a box's centre, if there is one.
bool hd_find_patch_under(const hd_terrain_grid *grid, const hd_box *box, uint32_t patch[2]);

// Whether a box belongs in a loose tile, though it is over a patch whose first sample is `height`.
bool hd_is_outlier(const hd_terrain_grid *grid, const hd_box *box, float height);

// A district is the largest block of patches that one tree may span. Gives log2 of their number.
uint32_t hd_district_level(const hd_terrain_grid *grid);

// Checks and measures the entries of an open source. With `samples` that have heights, which are
// the whole terrain, each entry's tile becomes the patch under it. All others are HD_LOOSE.
// Release the partition whether or not this fails.
hd_status hd_partition_begin(const hd_world *world, const hd_source *source,
                             const hd_terrain_edit *samples, const hd_jobs *jobs,
                             hd_partition *partition, hd_error *error);

// Plans the trees, once the caller has set any tiles that it knows better. Adds tiles for the
// entries that are still HD_LOOSE. `capacity` is the most objects that the world will hold.
hd_status hd_partition_plan(hd_partition *partition, uint32_t capacity, const hd_jobs *jobs,
                            hd_error *error);

void hd_partition_release(hd_partition *partition);

#endif
