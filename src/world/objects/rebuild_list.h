// A rebuild list: entries that are picked one by one, each with its tile, to be built into new
// trees. Most are the slots of trees that the new ones replace, in a world or in a file.
#ifndef HD_WORLD_OBJECTS_REBUILD_LIST_H
#define HD_WORLD_OBJECTS_REBUILD_LIST_H

#include "base/list.h"
#include "world/objects/source.h"

// Entries that lie together in a list, and have one tile.
typedef struct hd_rebuild_list_run {
    uint64_t code; // of the tile's patch, along a Morton curve
    hd_tile *tile;
    uint32_t first, end;
} hd_rebuild_list_run;

// Set the first three, and leave the rest zero. Its tiles are patches in one district, or else it
// has just one, which is null for entries that need loose tiles.
typedef struct hd_rebuild_list {
    const hd_world *world;
    const hd_source *given; // where its entries that are not slots come from, if it has any
    uint32_t capacity;      // the most objects that the world will hold, for parting it
    HD_LIST(hd_entry) entries;
    HD_LIST(hd_rebuild_list_run) runs;
} hd_rebuild_list;

typedef HD_LIST(hd_object_tree *) hd_tree_list;
typedef HD_LIST(hd_tile *) hd_tile_list;

// These three fail only for lack of memory.
hd_status hd_rebuild_list_add(hd_rebuild_list *list, hd_entry entry, hd_tile *tile);

// Adds the slots of one of a tree's owners, but for those that are removed.
hd_status hd_rebuild_list_add_share(hd_rebuild_list *list, hd_share share, hd_tile *tile);

// Adds the shares of all the tree's attached owners.
hd_status hd_rebuild_list_add_tree(hd_rebuild_list *list, const hd_object_tree *objects);

#define HD_AS_A_WORLD_DOES 0
#define HD_ONE_TREE UINT64_MAX

// Appends trees of the entries, which keep their tiles. `most_weight` is one of those two, or as in
// hd_partition_desc.
hd_status hd_rebuild_in_place(hd_rebuild_list *list, uint64_t most_weight, hd_tree_list *trees,
                              hd_error *error);

// The same with HD_ONE_TREE, for a list of slots. The tree is null if there are none, or no memory.
hd_status hd_rebuild_as_one(hd_rebuild_list *list, hd_object_tree **objects);

// Parts the entries as a world does, into new loose tiles. It may append tiles even if it fails.
hd_status hd_rebuild_in_new_tiles(const hd_rebuild_list *list, hd_tree_list *trees,
                                  hd_tile_list *tiles, hd_error *error);

void hd_rebuild_list_release(hd_rebuild_list *list);

#endif
