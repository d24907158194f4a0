// The add-on's picture of a World3D: a slot for each node that matters to it.
//
// Godot signals that a node has come or gone, and little else. So the picture of a node may be out
// of date, and whoever relies on it first calls scene_verify().
#pragma once

#include "scene/fingerprint.h"
#include "scene/multimesh.h"
#include "scene/reason.h"
#include "scene/shapes.h"

typedef enum kind {
    KIND_FREE,
    KIND_MESH,
    KIND_MULTIMESH,
    KIND_OCCLUDER,
    KIND_OTHER_GEOMETRY,
    // These are listed in `fixtures`.
    KIND_VIEWPORT,
    KIND_SUN,
    KIND_LAMP,
    KIND_PROBE,
    KIND_HEIGHT_FIELD,
    KIND_BAKED_GI,
    KIND_TERRAIN3D,
} kind;

/// All of a node that decides its box.
typedef struct placement {
    gd_transform transform;
    gd_aabb custom_aabb;
    gd_rid base;
    double margin;
} placement;

/// The rest of a node that decides how it is drawn. It has no padding, to be compared whole.
typedef struct look {
    uint32_t layers;
    float range_begin, range_end, begin_margin, end_margin;
    float lod_bias;
    uint8_t traits; ///< Of all its materials together.
    uint8_t casting, gi_mode;
    bool visible, ignores_occlusion, is_faded, has_visibility_parent, is_visibility_parent;
} look;

typedef struct node {
    gd_object object;
    shape *shape;
    placement placement;
    uint32_t placed_frame, bounded_frame, looked_frame; ///< When each was last read.
    uint32_t moved_frame;                               ///< When its placement last changed.
    kind kind;
    look look;
    form *form; ///< Null if no surface is opaque.
    multimesh *multimesh;
    gd_rid instance;
    bool is_static;
    reason why_kept, why_bare; ///< Why it is never hidden, and why it hides nothing.
} node;

/// What has been done to a node in the rendering server. Zero is nothing.
enum {
    STATE_GONE = 1,
    STATE_SHADOWS_ONLY = 2,
    STATE_SHADOWLESS = 4,
    STATE_REPACKED = 8,
    STATE_HIDDEN = STATE_GONE | STATE_SHADOWS_ONLY, ///< With either, no camera draws it.
};

enum {
    FLAG_HIDEABLE = 1,
    FLAG_HAS_RANGE = 2,
    FLAG_CASTS = 4,        ///< It casts shadows.
    FLAG_PLAIN_CASTER = 8, ///< It would cast the same as SHADOWS_ONLY.
    FLAG_STATIC_GI = 16,
    FLAG_DYNAMIC_GI = 32,
    FLAG_RANGE_STATE = 64, ///< Godot keeps a state for its visibility range, lost when it is gone.
    FLAG_RESTLESS = 128,   ///< It has moved lately.
    FLAG_HAS_INSTANCES = 256,
    FLAG_GIVEN_BOUNDS = 512, ///< Only its custom AABB or its margin tells where it is drawn.
    FLAG_STATIC = 1024,      ///< The game has promised that it does not change.
};

/// A node that has moved is expected to move again for this many frames.
enum {
    RESTLESS_FRAMES = 30
};

/// The little of a node that every frame reads.
typedef struct mark {
    uint32_t layers; ///< Zero while the game hides it.
    uint16_t flags;
    uint8_t state;
    bool changed; ///< It is in the scene's `changed`.
} mark;

typedef struct arrival {
    uint64_t id;
    bool with_children;
} arrival;

typedef struct scene {
    gd_object tree, root;
    uint64_t world; ///< The World3D's id.
    uint32_t frame;
    LIST(node) nodes;
    LIST(box) boxes;                ///< Beside `nodes`.
    LIST(mark) marks;               ///< Beside `nodes`.
    LIST(fingerprint) fingerprints; ///< Beside `nodes`: as each one's picture has it.
    id_map slots, visibility_parents;
    index_list free_slots, fixtures, multimeshes;
    index_list changed; ///< The slots whose picture has changed. Empty it with scene_take_change().
    LIST(arrival) arrivals;
    uint32_t next_to_follow;
    index_list restless; ///< The slots with FLAG_RESTLESS, and some that have just lost it.
    index_list in_turn, differing, fetched; ///< Working memory.
    uint32_t states;                        ///< The nodes that have a state.
    node_layout layout;
    gd_name static_group;
    materials materials;
    shapes shapes;
} scene;

/// Starts to follow what lies under `root` and in `world`. The scene must stay where it is.
void scene_start(scene *s, gd_object root, gd_object world);

/// Puts every node back, and frees the scene.
void scene_stop(scene *s);

/// Looks through the whole tree again, for nodes that have come to this world or left it.
void scene_search_again(scene *s);

/// Takes in new nodes and reads new meshes, until the time is `deadline`.
void scene_begin_frame(scene *s, int64_t deadline);

/// Follows each node that is moving, and a few of the others in turn.
void scene_follow(scene *s);

/// Brings the pictures of some nodes up to date, and adds those that had changed to `changed`. It
/// may miss that the game has hidden or shown one: see node_follow_visibility().
void scene_verify(scene *s, const index_list *slots);

/// Follows the placement of every node.
void scene_follow_all(scene *s);

/// Whether nodes or meshes still wait to be read.
bool scene_is_loading(const scene *s);

/// Whether it may not yet have met every light and viewport.
bool scene_is_searching(const scene *s);

/// Gives a slot that has changed, or NOT_FOUND.
uint32_t scene_take_change(scene *s);

// Each reads the node at most once in a frame, and tells whether it had changed.
bool node_follow_placement(scene *s, uint32_t slot);
bool node_follow_look(scene *s, uint32_t slot); ///< With the placement.

/// Reads the look if the game has hidden or shown the node.
void node_follow_visibility(scene *s, uint32_t slot);

/// Reads what a node takes from its ancestors, which seldom changes.
void node_follow_ancestors(scene *s, uint32_t slot);

/// Whether a node may stay hidden without being verified.
static inline bool is_trusted(const mark *m) {
    return (m->flags & (FLAG_STATIC | FLAG_RESTLESS)) == FLAG_STATIC;
}

/// Sets or clears any state. For STATE_REPACKED, call multimesh_repack() first.
void node_set_state(scene *s, uint32_t slot, unsigned state);

/// Puts a node back, and forgets all about it.
void node_clear(scene *s, uint32_t slot);

static inline fingerprint_kit scene_kit(scene *s) {
    return (fingerprint_kit){&s->layout, &s->materials, s->frame};
}

/// What it hides with, or null.
static inline form *node_form(const node *n) {
    return n->why_bare == REASON_NONE ? n->form : NULL;
}
