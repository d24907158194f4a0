#include "world/objects/id_directory.h"

#include "base/error.h"
#include "base/memory.h"
#include "world/world.h"

enum {
    BLOCK_SHIFT = 8,
    // A tree goes by blocks if it has this many ids for each. Fewer would let more trees share one.
    LEAST_IDS_IN_BLOCK = 32,
    LEAST_SIZE = 8,
    ENTRY_BYTES = sizeof(hd_object_tree *) + sizeof(uint32_t)
};

// The locks make it safe to change the directory of a world that is only being read.
static hd_id_shard *shard_at(const hd_world *world, uint32_t index) {
    return (hd_id_shard *)&world->directory.shards[index];
}

static hd_id_shard *shard_of(const hd_world *world, uint32_t key) {
    return shard_at(world, (uint32_t)(hd_hash_of_id(key) >> (64 - HD_ID_SHARD_BITS)));
}

static uint32_t first_place(const hd_id_shard *shard, uint32_t key) {
    return (uint32_t)(hd_hash_of_id(key) >> 24) & (shard->size - 1);
}

static uint32_t after(const hd_id_shard *shard, uint32_t place) {
    return (place + 1) & (shard->size - 1);
}

// The place of an entry, or the free one where it would go.
static uint32_t place_of(const hd_id_shard *shard, uint32_t key, const hd_object_tree *objects) {
    uint32_t place = first_place(shard, key);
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

static hd_status reserve_entry(const hd_allocator *allocator, hd_id_shard *shard) {
    if (shard->count < shard->size / 4 * 3) return HD_OK;
    hd_id_shard larger = {.size = shard->size ? 2 * shard->size : LEAST_SIZE};
    larger.trees = hd_allocate_zeroed(allocator, larger.size, ENTRY_BYTES);
    if (!larger.trees) return HD_ERROR_MEMORY;
    larger.keys = (uint32_t *)(larger.trees + larger.size);
    for (uint32_t place = 0; place < shard->size; place++) {
        if (shard->trees[place]) put(&larger, shard->keys[place], shard->trees[place]);
    }
    hd_release(allocator, shard->trees);
    shard->trees = larger.trees;
    shard->keys = larger.keys;
    hd_atomic_store(&shard->size, larger.size);
    return HD_OK;
}

// Closes the gap with later entries, by Knuth's algorithm R, so that no tombstones gather.
static void erase(const hd_allocator *allocator, hd_id_shard *shard, uint32_t gap) {
    uint32_t mask = shard->size - 1;
    for (uint32_t place = after(shard, gap); shard->trees[place]; place = after(shard, place)) {
        uint32_t strayed = (place - first_place(shard, shard->keys[place])) & mask;
        if (strayed < ((place - gap) & mask)) continue;
        shard->trees[gap] = shard->trees[place];
        shard->keys[gap] = shard->keys[place];
        gap = place;
    }
    shard->trees[gap] = NULL;
    if (--shard->count > 0) return;
    hd_release(allocator, shard->trees);
    shard->trees = NULL;
    hd_atomic_store(&shard->size, 0);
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

static bool is_partly_entered(const hd_object_tree *objects) {
    return objects->own_ids.entries && objects->keys_entered < key_count(objects);
}

hd_status hd_id_directory_enter(hd_object_tree *objects, hd_patience patience) {
    for (uint32_t end = key_count(objects); objects->keys_entered < end; objects->keys_entered++) {
        uint32_t key = key_at(objects, objects->keys_entered);
        if (key == HD_NO_ID) continue;
        hd_id_shard *shard = shard_of(objects->world, key);
        if (patience == HD_MAY_WAIT) {
            hd_lock_take(&shard->lock);
        } else if (!hd_lock_try(&shard->lock)) {
            break;
        }
        hd_status status = reserve_entry(&objects->world->allocator, shard);
        if (status == HD_OK) put(shard, key, objects);
        hd_lock_drop(&shard->lock);
        HD_TRY(status);
    }
    return HD_OK;
}

// Goes on until a shard is held, and says whether no key is left.
static bool strike_keys(hd_object_tree *objects) {
    for (; objects->keys_entered > 0; objects->keys_entered--) {
        uint32_t key = key_at(objects, objects->keys_entered - 1);
        hd_id_shard *shard = shard_of(objects->world, key);
        if (!hd_lock_try(&shard->lock)) return false;
        if (shard->count) {
            uint32_t place = place_of(shard, key, objects);
            if (shard->trees[place]) erase(&objects->world->allocator, shard, place);
        }
        hd_lock_drop(&shard->lock);
    }
    return true;
}

static void push(void **stack, hd_object_tree *objects) {
    do {
        objects->next_in_directory = hd_atomic_load_pointer(stack);
    } while (!hd_atomic_replace_pointer(stack, objects->next_in_directory, objects));
}

void hd_id_directory_strike(hd_object_tree *objects) {
    void **stack = (void **)&objects->world->directory.partly_struck;
    if (!strike_keys(objects)) {
        push(stack, objects);
        return;
    }
    hd_object_tree_free(objects);
    for (hd_object_tree *next = hd_atomic_exchange_pointer(stack, NULL); (objects = next);) {
        next = objects->next_in_directory;
        if (strike_keys(objects)) {
            hd_object_tree_free(objects);
        } else {
            push(stack, objects);
        }
    }
}

void hd_id_directory_note_added(hd_world *world, hd_object_tree *objects) {
    if (!is_partly_entered(objects)) return;
    objects->next_in_directory = world->directory.partly_entered;
    world->directory.partly_entered = objects;
}

void hd_id_directory_note_removed(hd_world *world, const hd_object_tree *objects) {
    if (!is_partly_entered(objects)) return;
    hd_object_tree **link = &world->directory.partly_entered;
    while (*link != objects) link = &(*link)->next_in_directory;
    *link = objects->next_in_directory;
}

void hd_id_directory_catch_up(hd_world *world) {
    hd_object_tree *next = world->directory.partly_entered;
    world->directory.partly_entered = NULL;
    for (hd_object_tree *objects; (objects = next);) {
        next = objects->next_in_directory;
        // If memory runs out, the tree stays on the list.
        (void)hd_id_directory_enter(objects, HD_NEVER_WAIT);
        hd_id_directory_note_added(world, objects);
    }
}

typedef struct search {
    uint32_t id;
    hd_id_visitor *visit;
    void *context;
    bool found;
} search;

static void search_tree(search *look, const hd_object_tree *objects) {
    look->found |= hd_id_index_visit(&objects->own_ids, look->id, look->visit, look->context);
}

// Searches the trees of the world that are wholly entered, and by blocks or else by ids.
static void search_entered(search *look, const hd_world *world, bool by_block) {
    uint32_t key = by_block ? look->id >> BLOCK_SHIFT : look->id;
    hd_id_shard *shard = shard_of(world, key);
    if (!hd_lock_try(&shard->lock)) {
        for (uint32_t i = 0; i < world->tree_count; i++) {
            const hd_object_tree *objects = world->trees[i];
            if (!objects->own_ids.entries || is_partly_entered(objects)) continue;
            if ((block_count(objects) > 0) == by_block) search_tree(look, objects);
        }
        return;
    }
    for (uint32_t place = first_place(shard, key); shard->count && shard->trees[place];
         place = after(shard, place)) {
        const hd_object_tree *objects = shard->trees[place];
        if (shard->keys[place] != key || objects->attached_count == 0) continue;
        if ((block_count(objects) > 0) == by_block && !is_partly_entered(objects)) {
            search_tree(look, objects);
        }
    }
    hd_lock_drop(&shard->lock);
}

bool hd_id_directory_visit(const hd_world *world, uint32_t id, hd_id_visitor *visit,
                           void *context) {
    search look = {id, visit, context, false};
    search_entered(&look, world, false);
    search_entered(&look, world, true);
    for (const hd_object_tree *objects = world->directory.partly_entered; objects;
         objects = objects->next_in_directory) {
        search_tree(&look, objects);
    }
    return look.found;
}

size_t hd_id_directory_bytes(const hd_world *world) {
    size_t bytes = 0;
    for (uint32_t i = 0; i < HD_ID_SHARDS; i++) {
        size_t size = hd_atomic_load(&shard_at(world, i)->size);
        if (size) bytes += hd_allocation_size(&world->allocator, size * ENTRY_BYTES);
    }
    return bytes;
}

void hd_id_directory_release(hd_world *world) {
    for (hd_object_tree *objects, *next = world->directory.partly_struck; (objects = next);) {
        next = objects->next_in_directory;
        hd_object_tree_free(objects);
    }
    for (uint32_t i = 0; i < HD_ID_SHARDS; i++) {
        hd_release(&world->allocator, world->directory.shards[i].trees);
    }
}
