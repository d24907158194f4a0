// One of the library's worlds, made from a snapshot of the scene on one of Godot's worker threads.
#pragma once

#include "scene/ground.h"
#include "scene/scene.h"

#include <hulldown/view.h>

typedef struct fixed_occluder {
    uint32_t slot, first_model;
    form *form;
    gd_transform transform;
} fixed_occluder;

typedef struct build {
    LIST(form *) forms; ///< Their parts are the models, in this order.
    LIST(fixed_occluder)
    fixed; ///< Their parts are the objects, in this order. Only each one's first is switched on.
    index_list slots; ///< Of each object.
    ground ground;
    double offset[3]; ///< The world counts from here.
    uint32_t mover_capacity;

    hd_world *world; ///< Null if the build has failed.
    hd_view *view;
    hd_error error;
    int64_t task, microseconds;
    atomic_bool cancelled;
} build;

/// Takes the snapshot, and starts the work.
build *build_start(scene *s, const ground *terrain, const double offset[3]);

/// Whether the work has ended. The results may be read from then on.
bool build_is_done(build *b);

/// Stops the work if it is still going on. Null is fine.
void build_free(build *b, shapes *all);

/// A node's transform in a world that counts from `offset`.
hd_transform library_transform(const gd_transform *transform, const double offset[3]);
