// A roster: entries that are picked one by one, each with its tile, to be built into new trees.
// Most are the slots of trees that the new ones replace, in a world or in a file.
#ifndef HD_WORLD_OBJECTS_ROSTER_H
#define HD_WORLD_OBJECTS_ROSTER_H

#include "base/list.h"
#include "world/objects/source.h"

// Entries that lie together in a roster, and have one tile.
typedef struct hd_roster_run {
    uint64_t code; // of the tile's patch, along a Morton curve
    hd_tile *tile;
    uint32_t first, end;
} hd_roster_run;

// Set the first three, and leave the rest zero. Its tiles are patches in one district, or else it
// has just one, which is null for entries that need loose tiles.
typedef struct hd_roster {
    const hd_world *world;
    const hd_source *given; // where its entries that are not slots come from, if it has any
    uint32_t capacity;      // the most objects that the world will hold, for parting it
    HD_LIST(hd_entry) entries;
    HD_LIST(hd_roster_run) runs;
} hd_roster;

typedef HD_LIST(hd_object_tree *) hd_tree_list;
typedef HD_LIST(hd_tile *) hd_tile_list;

// These three fail only for lack of memory.
hd_status hd_roster_add(hd_roster *roster, hd_entry entry, hd_tile *tile);

// Adds the slots of one of a tree's owners, but for those that are removed.
hd_status hd_roster_add_share(hd_roster *roster, hd_share share, hd_tile *tile);

// Adds the shares of all the tree's attached owners.
hd_status hd_roster_add_tree(hd_roster *roster, const hd_object_tree *objects);

// Builds one tree of all the entries, or leaves it null if there are none. Destroy `*objects`
// whether or not it fails.
hd_status hd_roster_build_tree(hd_roster *roster, hd_object_tree **objects, hd_error *error);

// Parts the entries as a world's are, and appends their trees and any new loose tiles to the lists,
// whether or not it fails. With `loose`, the entries leave their tile for new ones.
hd_status hd_roster_build_trees(hd_roster *roster, bool loose, hd_tree_list *trees,
                                hd_tile_list *tiles, hd_error *error);

void hd_roster_release(hd_roster *roster);

#endif
