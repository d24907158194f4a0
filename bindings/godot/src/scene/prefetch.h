// Reading thousands of nodes in a frame is mostly waiting for memory. So the cache lines that
// Godot's getters will read are asked for a few nodes ahead.
//
// Where those lie differs from one build of Godot to the next, and is found by looking through one
// node for values that its getters have given. They are only hints: a wrong one costs time alone.
#pragma once

#include "engine/engine.h"

/// How many nodes ahead to ask.
enum {
    PREFETCH_AHEAD = 4,
    CACHE_LINE = 64
};

/// Bytes from the start of a node. All zero is not yet known.
typedef struct node_layout {
    size_t tree, transform, flags, instance;
} node_layout;

/// Give it a MeshInstance3D that is in the tree.
node_layout layout_of(gd_object object);

static inline void prefetch_at(gd_object object, size_t offset) {
#ifdef __GNUC__
    __builtin_prefetch((const char *)object + offset);
#else
    (void)object, (void)offset;
#endif
}

static inline void prefetch_span(gd_object object, size_t offset, size_t size) {
    for (size_t at = 0; at < size + CACHE_LINE - 1; at += CACHE_LINE)
        prefetch_at(object, offset + at);
}

static inline void prefetch_placement(const node_layout *layout, gd_object object) {
    prefetch_at(object, 0);
    prefetch_at(object, CACHE_LINE);
    prefetch_at(object, layout->tree);
    prefetch_at(object, layout->transform);
    prefetch_at(object, layout->transform + sizeof(gd_transform) - 1);
    prefetch_at(object, layout->flags);
    prefetch_at(object, layout->instance - sizeof(gd_rid));
}

/// A node's settings follow its instance.
static inline void prefetch_look(const node_layout *layout, gd_object object) {
    prefetch_placement(layout, object);
    prefetch_span(object, layout->instance, 4 * (size_t)CACHE_LINE);
}
