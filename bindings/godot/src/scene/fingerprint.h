// Tells cheaply that a MeshInstance3D is as it was when it was last read.
//
// Godot signals hardly any change to a node, and its twenty getters cost as much as drawing it. A
// fingerprint takes two of them, and hashes the memory that the others would read.
#pragma once

#include "scene/layout.h"
#include "scene/shapes.h"

/// It covers all that node.c reads but visibility. All zero matches nothing.
typedef struct fingerprint {
    gd_object object;
    uint64_t of_node, of_materials;
    /// The node holds these for as long as `of_node` matches.
    shape *shape;
    gd_object replacement, overlay;
} fingerprint;

/// What taking or matching a fingerprint needs of the scene.
typedef struct fingerprint_kit {
    const node_layout *layout;
    materials *materials;
    uint32_t frame;
} fingerprint_kit;

/// `drawn` is the shape of the node's present mesh.
fingerprint fingerprint_take(const fingerprint_kit *kit, gd_object object, shape *drawn);

/// Appends to `differing` those of `slots` whose nodes do not match their fingerprints.
void fingerprints_match(const fingerprint_kit *kit, const fingerprint *all, const index_list *slots,
                        index_list *differing);
