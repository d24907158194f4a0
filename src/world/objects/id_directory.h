// Leads from an id to the trees that may hold it, among those that are not founders.
//
// A tree is entered as it is built and struck out as it is destroyed, on whatever thread that is.
// So attaching and detaching never touch the directory, and a search passes over the trees that are
// not in the world. A tree whose ids lie close together is entered once for each block of ids, and
// any other once for each id.
#ifndef HD_WORLD_OBJECTS_ID_DIRECTORY_H
#define HD_WORLD_OBJECTS_ID_DIRECTORY_H

#include "world/objects/object_tree.h"

enum {
    // More shards make each quicker to grow, and so bound how long a thread can wait for one.
    HD_ID_SHARD_BITS = 6,
    HD_ID_SHARDS = 1 << HD_ID_SHARD_BITS
};

// A hash table with linear probing, in which a key may have several trees.
typedef struct hd_id_shard {
    hd_object_tree **trees; // null at a free place
    uint32_t *keys;         // in the same block
    uint32_t size, count;
    hd_lock lock;
} hd_id_shard;

// All zero is empty. All its calls are safe on any thread.
typedef struct hd_id_directory {
    hd_id_shard shards[HD_ID_SHARDS];
} hd_id_directory;

// Enters a tree that has its `own_ids`. Strike it out whether or not this fails.
hd_status hd_id_directory_enter(hd_object_tree *objects);

void hd_id_directory_strike(const hd_object_tree *objects);

// As hd_id_index_visit(), over the trees that are in the world.
bool hd_id_directory_visit(const hd_world *world, uint32_t id, hd_id_visitor *visit, void *context);

size_t hd_id_directory_bytes(const hd_world *world);

void hd_id_directory_release(hd_world *world);

#endif
