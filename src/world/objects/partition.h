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

// Some entries, and the tiles that they belong to. Those that are left with none get new ones.
typedef struct hd_partition_desc {
    const hd_world *world;
    const hd_source *source; // open

    // Either the whole terrain, and each entry belongs to the patch under it...
    const hd_terrain_edit *samples;
    // ...or tiles by their numbers, if any, and each entry's number. Null puts all in the first.
    hd_tile *const *tiles;
    uint32_t tile_count;
    const uint32_t *tile_of;
    // The first of those are patches: all the terrain's row by row, or some along a Morton curve.
    uint32_t patch_count;
    bool patches_follow_curve;

    uint32_t capacity; // the most objects that the world will hold
    // If it is not zero, entries that all have tiles are parted neither by kind nor by tile. They
    // are only halved, until no tree has more than this of hd_entry_weight().
    uint64_t most_weight;
} hd_partition_desc;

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

// Checks the entries, and plans their trees. Release the partition whether or not this fails.
hd_status hd_partition_create(const hd_partition_desc *desc, const hd_jobs *jobs,
                              hd_partition *partition, hd_error *error);

void hd_partition_release(hd_partition *partition);

#endif
