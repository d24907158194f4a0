// Finds the slots that have an id, among a fixed set of trees, for about 2.5 bytes a slot.
//
// The slots of all the trees are numbered in one run, and cut into chunks of 64 or more. An id's
// hash picks a bucket of 16-bit entries, one for each id that falls there. An entry names a chunk
// to search, and spends its spare bits on more of the hash, so that few chunks are searched in
// vain.
#ifndef HD_WORLD_OBJECTS_ID_INDEX_H
#define HD_WORLD_OBJECTS_ID_INDEX_H

#include <hulldown/objects.h>

struct hd_object_tree;

typedef struct hd_id_index {
    struct hd_object_tree **trees; // set one to null to pass it over
    uint32_t *first_slot;          // of each tree in the run, and one more for the end
    uint32_t tree_count;
    uint32_t *first_entry; // of each bucket, and one more for the end
    uint16_t *entries;
    uint32_t bucket_count;
    uint32_t chunk_shift;
    uint16_t chunk_mask;      // the bits of an entry that name its chunk
    uint32_t least, greatest; // of the ids
} hd_id_index;

// Holds on to what it got if it fails.
hd_status hd_id_index_build(const hd_allocator *allocator, struct hd_object_tree *const *trees,
                            uint32_t count, hd_id_index *index);

void hd_id_index_release(const hd_allocator *allocator, hd_id_index *index);

size_t hd_id_index_bytes(const hd_id_index *index);

static inline uint64_t hd_hash_of_id(uint32_t id) {
    uint64_t hash = id * 0x9E3779B97F4A7C15U;
    return (hash ^ hash >> 32) * 0xD6E8FEB86659FD93U;
}

typedef void hd_id_visitor(void *context, struct hd_object_tree *objects, uint32_t slot);

// Visits every slot with `id` that is present, and says whether there was one.
bool hd_id_index_visit(const hd_id_index *index, uint32_t id, hd_id_visitor *visit, void *context);

#endif
