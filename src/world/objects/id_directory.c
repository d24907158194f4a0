#include "world/objects/id_directory.h"

#include "base/error.h"
#include "base/memory.h"
#include "world/world.h"

enum {
    BLOCK_SHIFT = 8,
    // A tree goes by blocks if it has this many ids for each. Fewer would let more trees share one.
    LEAST_IDS_IN_BLOCK = 32,
    LEAST_SIZE = 8
};

// The locks make it safe to change the directory of a world that is only being read.
static hd_id_shard *shard_at(const hd_world *world, uint32_t index) {
    return (hd_id_shard *)&world->directory.shards[index];
}

static hd_id_shard *take_shard(const hd_world *world, uint32_t key) {
    hd_id_shard *shard = shard_at(world, (uint32_t)(hd_hash_of_id(key) >> (64 - HD_ID_SHARD_BITS)));
    hd_lock_take(&shard->lock);
    return shard;
}

static uint32_t home_of(const hd_id_shard *shard, uint32_t key) {
    return (uint32_t)(hd_hash_of_id(key) >> 24) & (shard->size - 1);
}

static uint32_t after(const hd_id_shard *shard, uint32_t place) {
    return (place + 1) & (shard->size - 1);
}

// The place of an entry, or the free one where it would go.
static uint32_t place_of(const hd_id_shard *shard, uint32_t key, const hd_object_tree *objects) {
    uint32_t place = home_of(shard, key);
    while (shard->trees[place] && (shard->trees[place] != objects || shard->keys[place] != key)) {
        place = after(shard, place);
    }
    return place;
}

static void put(hd_id_shard *shard, uint32_t key, hd_object_tree *objects) {
    uint32_t place = place_of(shard, key, objects);
    shard->count += !shard->trees[place];
    shard->trees[place] = objects;
    shard->keys[place] = key;
}

static hd_status make_room(const hd_allocator *allocator, hd_id_shard *shard) {
    if (shard->count < shard->size / 4 * 3) return HD_OK;
    hd_id_shard larger = {.size = shard->size ? 2 * shard->size : LEAST_SIZE};
    larger.trees =
        hd_allocate_zeroed(allocator, larger.size, sizeof(hd_object_tree *) + sizeof(uint32_t));
    if (!larger.trees) return HD_ERROR_MEMORY;
    larger.keys = (uint32_t *)(larger.trees + larger.size);
    for (uint32_t place = 0; place < shard->size; place++) {
        if (shard->trees[place]) put(&larger, shard->keys[place], shard->trees[place]);
    }
    hd_release(allocator, shard->trees);
    shard->trees = larger.trees;
    shard->keys = larger.keys;
    shard->size = larger.size;
    return HD_OK;
}

// Closes the gap with later entries, by Knuth's algorithm R, so that no tombstones gather.
static void erase(const hd_allocator *allocator, hd_id_shard *shard, uint32_t gap) {
    uint32_t mask = shard->size - 1;
    for (uint32_t place = after(shard, gap); shard->trees[place]; place = after(shard, place)) {
        uint32_t strayed = (place - home_of(shard, shard->keys[place])) & mask;
        if (strayed < ((place - gap) & mask)) continue;
        shard->trees[gap] = shard->trees[place];
        shard->keys[gap] = shard->keys[place];
        gap = place;
    }
    shard->trees[gap] = NULL;
    if (--shard->count > 0) return;
    hd_release(allocator, shard->trees);
    shard->trees = NULL;
    shard->size = 0;
}

// The number of blocks that a tree is entered under, or zero if it is entered by its ids.
static uint32_t block_count(const hd_object_tree *objects) {
    const hd_id_index *own = &objects->own_ids;
    if (own->least > own->greatest) return 0;
    uint32_t count = (own->greatest >> BLOCK_SHIFT) - (own->least >> BLOCK_SHIFT) + 1;
    return count <= objects->tree.slot_count / LEAST_IDS_IN_BLOCK ? count : 0;
}

static uint32_t key_count(const hd_object_tree *objects) {
    return block_count(objects) ? block_count(objects) : objects->tree.slot_count;
}

// HD_NO_ID if there is nothing to enter.
static uint32_t key_at(const hd_object_tree *objects, uint32_t index) {
    return block_count(objects) ? (objects->own_ids.least >> BLOCK_SHIFT) + index
                                : objects->all_ids[index];
}

hd_status hd_id_directory_enter(hd_object_tree *objects) {
    for (uint32_t i = key_count(objects); i-- > 0;) {
        uint32_t key = key_at(objects, i);
        if (key == HD_NO_ID) continue;
        hd_id_shard *shard = take_shard(objects->world, key);
        hd_status status = make_room(&objects->world->allocator, shard);
        if (status == HD_OK) put(shard, key, objects);
        hd_lock_drop(&shard->lock);
        HD_TRY(status);
    }
    return HD_OK;
}

void hd_id_directory_strike(const hd_object_tree *objects) {
    for (uint32_t i = key_count(objects); i-- > 0;) {
        uint32_t key = key_at(objects, i);
        hd_id_shard *shard = take_shard(objects->world, key);
        if (shard->count) {
            uint32_t place = place_of(shard, key, objects);
            if (shard->trees[place]) erase(&objects->world->allocator, shard, place);
        }
        hd_lock_drop(&shard->lock);
    }
}

bool hd_id_directory_visit(const hd_world *world, uint32_t id, hd_id_visitor *visit,
                           void *context) {
    bool found = false;
    for (int by_block = 0; by_block < 2; by_block++) {
        uint32_t key = by_block ? id >> BLOCK_SHIFT : id;
        hd_id_shard *shard = take_shard(world, key);
        for (uint32_t place = home_of(shard, key); shard->count && shard->trees[place];
             place = after(shard, place)) {
            const hd_object_tree *objects = shard->trees[place];
            if (shard->keys[place] != key || objects->attached_count == 0) continue;
            if ((block_count(objects) > 0) != by_block) continue;
            found |= hd_id_index_visit(&objects->own_ids, id, visit, context);
        }
        hd_lock_drop(&shard->lock);
    }
    return found;
}

size_t hd_id_directory_bytes(const hd_world *world) {
    size_t bytes = 0;
    for (uint32_t i = 0; i < HD_ID_SHARDS; i++) {
        hd_id_shard *shard = shard_at(world, i);
        hd_lock_take(&shard->lock);
        bytes += hd_block_size(shard->trees);
        hd_lock_drop(&shard->lock);
    }
    return bytes;
}

void hd_id_directory_release(hd_world *world) {
    for (uint32_t i = 0; i < HD_ID_SHARDS; i++) {
        hd_release(&world->allocator, world->directory.shards[i].trees);
    }
}
