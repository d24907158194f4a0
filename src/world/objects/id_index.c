#include "world/objects/id_index.h"

#include "base/bits.h"
#include "base/memory.h"
#include "world/objects/object_tree.h"

enum {
    LEAST_CHUNK_SHIFT = 6,
    // Each bucket costs 4 bytes, and each entry in it a comparison.
    IDS_PER_BUCKET = 8
};

static uint32_t bucket_of(const hd_id_index *index, uint64_t hash) {
    return (uint32_t)((hash >> 32) * index->bucket_count >> 32);
}

static uint16_t tag_of(const hd_id_index *index, uint64_t hash) {
    return (uint16_t)(hash >> 16) & (uint16_t)~index->chunk_mask;
}

// Leaves the end of each bucket in `first_entry`.
static void count_entries(hd_id_index *index) {
    uint32_t least = HD_NO_ID;
    uint32_t greatest = 0;
    for (uint32_t i = 0; i < index->tree_count; i++) {
        const uint32_t *ids = index->trees[i]->all_ids;
        for (uint32_t slot = index->trees[i]->tree.slot_count; slot-- > 0;) {
            uint32_t id = ids[slot];
            if (id == HD_NO_ID) continue;
            index->first_entry[bucket_of(index, hd_hash_of_id(id))]++;
            least = id < least ? id : least;
            greatest = id > greatest ? id : greatest;
        }
    }
    for (uint32_t i = 0; i < index->bucket_count; i++) {
        index->first_entry[i + 1] += index->first_entry[i];
    }
    index->least = least;
    index->greatest = greatest;
}

// Fills each bucket from its end, so that one chunk's entries lie together.
static void place_entries(hd_id_index *index) {
    for (uint32_t i = 0; i < index->tree_count; i++) {
        const uint32_t *ids = index->trees[i]->all_ids;
        uint32_t first = index->first_slot[i];
        for (uint32_t slot = 0; first + slot < index->first_slot[i + 1]; slot++) {
            if (ids[slot] == HD_NO_ID) continue;
            uint64_t hash = hd_hash_of_id(ids[slot]);
            index->entries[--index->first_entry[bucket_of(index, hash)]] =
                tag_of(index, hash) | (uint16_t)((first + slot) >> index->chunk_shift);
        }
    }
}

hd_status hd_id_index_build(const hd_allocator *allocator, hd_object_tree *const *trees,
                            uint32_t count, hd_id_index *index) {
    *index = (hd_id_index){.tree_count = count, .chunk_shift = LEAST_CHUNK_SHIFT};
    index->trees = HD_NEW(allocator, hd_object_tree *, count);
    index->first_slot = HD_NEW(allocator, uint32_t, count + 1);
    if (!index->trees || !index->first_slot) return HD_ERROR_MEMORY;
    uint32_t slot_count = index->first_slot[0] = 0;
    for (uint32_t i = 0; i < count; i++) {
        index->trees[i] = trees[i];
        slot_count = index->first_slot[i + 1] = slot_count + trees[i]->tree.slot_count;
    }
    while (slot_count >> index->chunk_shift > UINT16_MAX) index->chunk_shift++;
    while (index->chunk_mask < slot_count >> index->chunk_shift) {
        index->chunk_mask = (uint16_t)(index->chunk_mask << 1 | 1);
    }
    index->bucket_count = slot_count / IDS_PER_BUCKET + 1;
    index->first_entry = HD_NEW_ZEROED(allocator, uint32_t, index->bucket_count + 1);
    index->entries = HD_NEW(allocator, uint16_t, slot_count);
    if (!index->first_entry || !index->entries) return HD_ERROR_MEMORY;
    count_entries(index);
    place_entries(index);
    return HD_OK;
}

void hd_id_index_release(const hd_allocator *allocator, hd_id_index *index) {
    hd_release(allocator, index->trees);
    hd_release(allocator, index->first_slot);
    hd_release(allocator, index->first_entry);
    hd_release(allocator, index->entries);
}

size_t hd_id_index_bytes(const hd_id_index *index) {
    return hd_block_size(index->trees) + hd_block_size(index->first_slot) +
           hd_block_size(index->first_entry) + hd_block_size(index->entries);
}

// The last tree that starts at or before `slot`.
static uint32_t tree_holding(const hd_id_index *index, uint32_t slot) {
    uint32_t tree = 0;
    for (uint32_t count = index->tree_count; count > 1; count -= count / 2) {
        if (index->first_slot[tree + count / 2] <= slot) tree += count / 2;
    }
    return tree;
}

static bool visit_chunk(const hd_id_index *index, uint32_t chunk, uint32_t id, hd_id_visitor *visit,
                        void *context) {
    uint32_t start = chunk << index->chunk_shift;
    uint32_t end = start + (1U << index->chunk_shift);
    bool found = false;
    for (uint32_t i = tree_holding(index, start); i < index->tree_count; i++) {
        uint32_t first = index->first_slot[i];
        if (first >= end) break;
        hd_object_tree *objects = index->trees[i];
        if (!objects) continue;
        uint32_t stop = (index->first_slot[i + 1] < end ? index->first_slot[i + 1] : end) - first;
        for (uint32_t slot = start > first ? start - first : 0; slot < stop; slot++) {
            if (objects->all_ids[slot] != id || !hd_bit(objects->present, slot)) continue;
            visit(context, objects, slot);
            found = true;
        }
    }
    return found;
}

bool hd_id_index_visit(const hd_id_index *index, uint32_t id, hd_id_visitor *visit, void *context) {
    if (id < index->least || id > index->greatest || id == HD_NO_ID) return false;
    uint64_t hash = hd_hash_of_id(id);
    const uint32_t *bucket = &index->first_entry[bucket_of(index, hash)];
    uint16_t tag = tag_of(index, hash);
    uint32_t searched = UINT32_MAX;
    bool found = false;
    for (uint32_t i = bucket[0]; i < bucket[1]; i++) {
        uint32_t chunk = index->entries[i] ^ tag;
        if (chunk > index->chunk_mask || chunk == searched) continue;
        found |= visit_chunk(index, chunk, id, visit, context);
        searched = chunk;
    }
    return found;
}
