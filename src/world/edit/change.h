// A change: all that an edit does to a world's trees, worked out before any of it is made.
#ifndef HD_WORLD_EDIT_CHANGE_H
#define HD_WORLD_EDIT_CHANGE_H

#include "world/objects/rebuild_list.h"

typedef struct hd_removal {
    hd_object_tree *objects;
    uint32_t slot;
} hd_removal;

// Set `world`, and leave the rest zero.
typedef struct hd_change {
    hd_world *world;
    HD_LIST(hd_removal) removals; // marked in their trees, but still present
    hd_tree_list retired;         // trees of the world that go
    hd_tree_list trees;           // those that come; some may be null or unfinished after a failure
    hd_tile_list tiles;           // new loose tiles, for some of those
    bool is_made;
} hd_change;

// Notes that a slot is to go, unless that is noted already. Fails only for lack of memory.
hd_status hd_change_remove(hd_change *change, hd_object_tree *objects, uint32_t slot);

// Gets all the memory that the change needs, and then makes it.
hd_status hd_change_make(hd_change *change);

// Frees it, and if it was not made takes back every mark.
void hd_change_release(hd_change *change);

#endif
