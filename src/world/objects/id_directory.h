// Leads from an id to the trees that may hold it, among those that came after the world was made.
//
// A tree is entered as it is built and struck out as it is destroyed, on whatever thread that is.
// So attaching and detaching never touch the directory, and a search passes over the trees that are
// not in the world. A tree whose ids lie close together is entered once for each block of ids, and
// any other once for each id.
//
// A loader may lose its core while it holds a shard, so only loaders wait for one. The rest go on:
//
// - a search looks in every tree of the world;
// - an edit leaves its tree partly entered, on a list that searches read and later edits finish;
// - a tree that is being destroyed waits on a stack, for whoever next destroys one.
#ifndef HD_WORLD_OBJECTS_ID_DIRECTORY_H
#define HD_WORLD_OBJECTS_ID_DIRECTORY_H

#include "base/lock.h"
#include "world/objects/object_tree.h"

enum {
    // More shards make each quicker to grow, and less likely to be held.
    HD_ID_SHARD_BITS = 6,
    HD_ID_SHARDS = 1 << HD_ID_SHARD_BITS
};

// A hash table with linear probing, in which a key may have several trees.
typedef struct hd_id_shard {
    hd_object_tree **trees; // null at a free place
    uint32_t *keys;         // in the same block
    uint32_t size, count;   // `size` may be read without the lock
    hd_lock lock;
} hd_id_shard;

// All zero is empty.
typedef struct hd_id_directory {
    hd_id_shard shards[HD_ID_SHARDS];
    hd_object_tree *partly_entered; // those in the world, through `next_in_directory`
    void *partly_struck;            // likewise, but atomic
} hd_id_directory;

// Whether a thread may wait for another.
typedef enum hd_patience {
    HD_NEVER_WAIT,
    HD_MAY_WAIT
} hd_patience;

// Enters a tree that has its `own_ids`. Strike it out whether or not this fails. Safe on any
// thread.
hd_status hd_id_directory_enter(hd_object_tree *objects, hd_patience patience);

// Strikes a tree out and then frees it, now or in a later call. Safe on any thread.
void hd_id_directory_strike(hd_object_tree *objects);

// Call these as a tree comes into the world, and as it leaves.
void hd_id_directory_note_added(hd_world *world, hd_object_tree *objects);
void hd_id_directory_note_removed(hd_world *world, const hd_object_tree *objects);

// Goes on with the trees that are partly entered. Needs the world alone.
void hd_id_directory_catch_up(hd_world *world);

// As hd_id_index_visit(), over the trees that are in the world.
bool hd_id_directory_visit(const hd_world *world, uint32_t id, hd_id_visitor *visit, void *context);

size_t hd_id_directory_bytes(const hd_world *world);

// Frees it, and the trees that are still waiting to be struck out.
void hd_id_directory_release(hd_world *world);

#endif
