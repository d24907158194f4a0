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

// Builds one tree of all the entries, or leaves it null if there are none. Destroy `*objects`
// whether or not it fails.
hd_status hd_rebuild_list_build_tree(hd_rebuild_list *list, hd_object_tree **objects,
                                     hd_error *error);

// Parts the entries as a world's are, and appends their trees and any new loose tiles to the lists,
// whether or not it fails. With `loose`, the entries leave their tile for new ones.
hd_status hd_rebuild_list_build_trees(hd_rebuild_list *list, bool loose, hd_tree_list *trees,
                                      hd_tile_list *tiles, hd_error *error);

void hd_rebuild_list_release(hd_rebuild_list *list);

#endif
