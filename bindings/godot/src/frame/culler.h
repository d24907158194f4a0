// One frame of the add-on: follow the scene, judge each node for every eye, and hide or show it.
#pragma once

#include "frame/clusters.h"
#include "frame/occluders.h"
#include "frame/outlines.h"
#include "frame/sight.h"

typedef struct settings {
    bool enabled, frozen, cull_instances;
    terrain_settings terrain;
} settings;

typedef struct counts {
    int64_t in_view;          ///< Nodes that Godot would draw for a camera, and that can be hidden.
    int64_t hidden;           ///< Those of them that it does not draw.
    int64_t shadows_only;     ///< Those of the hidden that still cast shadows.
    int64_t hidden_instances; ///< Of MultiMeshes that are in view.
    int64_t occluders;        ///< The nodes that the hiding rests on.
    int64_t microseconds;
} counts;

typedef struct culler {
    gd_object node;
    bool in_editor;
    scene scene;
    terrain terrain;
    occluders occluders;
    clusters clusters;
    eyes eyes;
    lighting lighting;
    outlines outlines;
    counts counts;
    const char *idle; ///< Why nothing was hidden in the last frame, or null.
    bool is_frozen, is_preparing;
    uint32_t waking_frame; ///< No frame before this is judged.

    // A frame's work.
    sight sight;
    LIST(uint8_t) needs;                      ///< Beside the nodes: for all eyes so far.
    LIST(uint8_t) verdicts, cluster_verdicts; ///< For one eye: by place, and by cluster.
    LIST(uint8_t) lamp_verdicts;
    index_list in_view, listed, refined; ///< Slots, as are the next two.
    index_list concerned, relied_on;
    LIST(uint8_t) plans;  ///< Beside `concerned`: the state that each is to have.
    bool pays, pays_well; ///< Whether this frame hides enough to be worth it, and most of its view.
} culler;

/// Starts to follow the world of `node`, a Node3D in the tree.
culler *culler_create(gd_object node, bool in_editor);

/// Puts every node back. Null is fine.
void culler_destroy(culler *c);

/// Call it just before the frame is drawn.
void culler_frame(culler *c, const settings *set);

/// Shows all that is hidden, until the next frame.
void culler_put_back(culler *c);

/// Whether more of the scene will hide once the work in hand is done.
bool culler_is_building(const culler *c);

// The two halves of a frame, in judge.c and apply.c.

/// Fills `needs`.
void culler_judge(culler *c, const settings *set);

/// Gives each node the state that its needs allow, and fills `counts`.
void culler_apply(culler *c, const settings *set);

/// Why the frame's lighting or its own settings keep a node from being hidden.
reason culler_why_kept(const culler *c, uint32_t slot);

/// Passes the scene's changes on to the occluders. `late` ones come after nodes have been judged by
/// their old boxes, and so are drawn.
void culler_take_changes(culler *c, bool late);
