// An object tree: some thousands of static objects that stand near each other, paired into one
// BSP tree, with all that a frame needs of each.
//
// Trees are sized by how thickly their objects stand, and not by the terrain's tiles. So one tree
// may hold the objects of many tiles, which are its owners, and one tile's objects may lie in
// several trees: the grass in one and the rocks in another. Each tile's objects are paired on their
// own, and the tiles are then joined across their borders. So a tile's part is a subtree, and one
// run of slots. See partition.h.
#ifndef HD_WORLD_OBJECTS_OBJECT_TREE_H
#define HD_WORLD_OBJECTS_OBJECT_TREE_H

#include "base/bits.h"
#include "tree/wide.h"
#include "world/boxes.h"
#include "world/brushes/rows.h"
#include "world/objects/id_index.h"
#include "world/objects/proxy_switch.h"
#include "world/surfaces/slots.h"

#include <hulldown/tile.h>

#define HD_NOT_INITIAL UINT32_MAX

enum {
    HD_MIXED_KINDS =
        HD_MAX_KINDS, // stands for the kind of a tree that has several, or free brushes
    HD_TREE_KEY_WORDS = 3
};

// An upright cylinder from its tree's origin, rounded inward. A radius of zero is none.
typedef struct hd_trunk {
    float x, y, radius, bottom, top;
} hd_trunk;

typedef struct hd_object_tree {
    double origin[3]; // near its middle; its floats count from here
    hd_wide_tree tree;
    uint32_t index; // its place in the world's `trees`, while any owner is attached
    uint16_t kind;  // of all its objects, or HD_MIXED_KINDS
    bool has_free_brushes;
    bool has_buried; // a good part of its objects lay under the terrain when it came into the world
    // Its objects stand among the larger ones of other trees, whose planes order them.
    bool is_guest;
    bool is_worlds_own; // as its owners are
    bool is_overflow;   // it holds what edits have added beside a larger tree: see edit/edit.c

    // By slot. A free brush or surface has a slot too, with HD_NO_ID.
    uint32_t *ids;         // readable up to the next multiple of 64, and 16 more
    uint32_t *all_ids;     // `ids` itself, unless free brushes have ids: then a copy with those
    uint16_t *kinds;       // null unless `kind` is HD_MIXED_KINDS; readable for HD_WIDTH more
    hd_trunk *trunks;      // null if none has one. A slot's first upright cylinder, however given.
    uint32_t *first_brush; // slot_count + 1 offsets into `brushes`; null if there are none
    hd_placed_brush *brushes; // all other brushes, from the tree's origin
    float brush_drift;  // in metres: the rounding that `brushes` took on under an earlier origin
    hd_brush_rows rows; // of `brushes`
    hd_slot_surfaces surfaces;
    hd_proxy_switches proxy_switches;

    // Bit sets by slot, each with one spare word at the end.
    uint64_t *removed; // by an edit, for good
    uint64_t *enabled; // switched on
    uint64_t *present; // not removed, and its owner is attached or is the only one
    uint64_t *listed;  // enabled and present, and an object
    uint64_t *casting; // enabled and present, and with brushes that may be used

    uint16_t *distinct_kinds; // those of its objects, if it has `kinds`
    uint32_t distinct_kind_count;
    float trunk_width, brush_width; // as in its root node
    hd_brush_sizes brush_sizes;
    hd_box bounds; // encloses its objects' boxes, in world space
    // The tiles that it spans, as the least block that holds them. Blocks are aligned, so two are
    // either nested or apart. Both are zero if its owner has no ground.
    uint32_t first_tile[2], end_tile[2];

    hd_tile **owners;      // null for one that has been detached
    uint32_t *owner_edges; // owner i has the slots from edge i up to edge i + 1
    uint32_t owner_count;
    uint32_t attached_count; // of its owners
    uint32_t holder_count;   // its owners that have not been destroyed; atomic

    const hd_world *world;
    const hd_allocator *allocator; // of all that it holds but its shapes' arrays and `spare_node`
    hd_shape *shapes;              // those of its brushes that are not the world's
    uint32_t shape_count;
    size_t bytes;

    uint32_t initial_index; // its place in the world's `ids`, or HD_NOT_INITIAL
    hd_id_index own_ids;    // if it is not an initial one
    uint32_t keys_entered;  // in the id directory
    struct hd_object_tree *next_in_directory;
    uint32_t removed_count; // its tombstones
    uint64_t base_serial;   // equal in a base tree and its overflows, and zero in any other tree

    uint64_t key[HD_TREE_KEY_WORDS]; // see top_tree.h
    struct hd_top_node *spare_node;  // what it brings to the top tree, while it is not in that
} hd_object_tree;

// One object or free brush in a tree.
typedef struct hd_slot {
    const hd_object_tree *tree;
    uint32_t index;
} hd_slot;

// A tree with nothing in it, or null for lack of memory. It may be destroyed at any stage.
hd_object_tree *hd_object_tree_begin(const hd_world *world, const hd_allocator *allocator);

// Null is fine.
void hd_object_tree_destroy(hd_object_tree *objects);

// The last step of that, for a tree that is not in the id directory.
void hd_object_tree_free(hd_object_tree *objects);

// Notes that `count` of its owners hold it no longer, and destroys it if that was all. Returns
// whether it did. Safe on any thread.
bool hd_object_tree_let_go(hd_object_tree *objects, uint32_t count);

// Makes `ids` and the bit sets for the slots of its `tree`. The bits are clear.
hd_status hd_object_tree_reserve_slots(hd_object_tree *objects);

// Gives `all_ids` an array of its own, as a copy of `ids`.
hd_status hd_object_tree_reserve_brush_ids(hd_object_tree *objects);

// Makes `owners` and `owner_edges`, for an `owner_count` of `count`.
hd_status hd_object_tree_reserve_owners(hd_object_tree *objects, uint32_t count);

// Makes `kinds`, all zero.
hd_status hd_object_tree_reserve_kinds(hd_object_tree *objects);

// Works out all that follows from the slots and the owners, once those are filled.
hd_status hd_object_tree_finish(hd_object_tree *objects);

// Makes the `own_ids` of a finished tree that is not an initial one.
hd_status hd_object_tree_index_ids(hd_object_tree *objects);

// Notes that an owner is attached, or with a null `tile` that it is detached. That looks at the
// slots only if the tree has other owners too.
void hd_object_tree_set_owner(hd_object_tree *objects, uint32_t owner, hd_tile *tile);

// Works out `listed` and `casting` for the slots in `changed`, among the 64 of one word.
void hd_object_tree_refresh_bits(hd_object_tree *objects, uint32_t word, uint64_t changed);

static inline uint32_t hd_slot_brush_count(const hd_object_tree *objects, uint32_t slot) {
    uint32_t trunks = objects->trunks && objects->trunks[slot].radius > 0;
    if (!objects->first_brush) return trunks;
    return trunks + objects->first_brush[slot + 1] - objects->first_brush[slot];
}

// Null unless the slot has a surface that may be used now.
static inline const hd_placed_surface *hd_slot_surface(const hd_object_tree *objects,
                                                       uint32_t slot) {
    bool live = hd_bit(objects->enabled, slot) && hd_bit(objects->present, slot);
    return live ? hd_surface_in_slot(&objects->surfaces, slot) : NULL;
}

static inline bool hd_tree_has_kind(const hd_object_tree *objects, uint16_t kind) {
    for (uint32_t i = 0; i < objects->distinct_kind_count; i++) {
        if (objects->distinct_kinds[i] == kind) return true;
    }
    return objects->kind == kind;
}

static inline uint16_t hd_slot_kind(const hd_object_tree *objects, uint32_t slot) {
    return objects->kinds ? objects->kinds[slot] : objects->kind;
}

static inline const hd_packet *hd_packet_of(const hd_wide_tree *tree, uint32_t slot) {
    const hd_packet *packet = tree->packets;
    for (uint32_t count = tree->packet_count; count > 1; count -= count / 2) {
        if (packet[count / 2].first <= slot) packet += count / 2;
    }
    return packet;
}

// The same, and quicker from a `packet` nearby. No step passes the goal, as none holds more slots
// than HD_WIDTH.
static inline const hd_packet *hd_packet_near(const hd_packet *packet, uint32_t slot) {
    while (slot < packet->first) packet -= (packet->first - slot + HD_WIDTH - 1) / HD_WIDTH;
    while (slot - packet->first >= packet->count)
        packet += hd_maxu((slot - packet->first) / HD_WIDTH, 1);
    return packet;
}

// One box of a node or a packet, in world space.
static inline hd_box hd_lane_bounds(const hd_object_tree *objects, const hd_boxes *boxes,
                                    uint32_t lane) {
    return hd_box_in_world(objects->origin, &objects->tree.grid, hd_lane_box(boxes, lane));
}

// In world space.
static inline hd_box hd_slot_bounds(const hd_object_tree *objects, uint32_t slot) {
    const hd_packet *packet = hd_packet_of(&objects->tree, slot);
    return hd_lane_bounds(objects, &packet->boxes, slot - packet->first);
}

#endif
