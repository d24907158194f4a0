// Where a MeshInstance3D keeps its fields. That differs from one build of Godot to the next, so it
// is found by experiment. Nothing is ever written there.
#pragma once

#include "engine/engine.h"

/// Bytes from the start of a node, in rising order.
typedef struct offsets {
    uint32_t count;
    uint16_t at[32];
} offsets;

typedef struct node_layout {
    /// The 8-byte words that hold its base, its mesh, and every property of a GeometryInstance3D
    /// that node.c reads. Empty unless each of those has been seen to change one.
    offsets settings;
    /// These two only say what to prefetch, so a wrong one costs time alone.
    offsets cache_lines;
    uint16_t surface_materials; ///< The pointer to them.
    bool is_measured;
} node_layout;

/// Give it a MeshInstance3D that is in the tree. The experiments are on nodes of its own.
node_layout layout_of(gd_object object);
