// What nodes share. A shape is a Mesh or an Occluder3D as it stood when it was first met: a change
// makes it stale, and its nodes take a new one. A form is a shape with the sides that each surface
// is drawn from, cut into parts by level of detail. Each part is a model in the library.
#pragma once

#include "engine/box.h"
#include "scene/geometry.h"
#include "scene/materials.h"

#include <hulldown/objects.h>
#include <stdatomic.h>

enum {
    MAX_SURFACES = GD_RenderingServer_MAX_MESH_SURFACES
};

typedef enum sides {
    SIDES_NONE,
    SIDES_FRONT,
    SIDES_BACK,
    SIDES_BOTH
} sides;

typedef struct part {
    hd_model model;
    float from, to; ///< It is drawn while the error that Godot allows is in [from, to).
} part;

typedef struct form {
    struct shape *shape;
    struct form *next; ///< Of the same shape.
    uint32_t users;
    LIST(part) parts; ///< Empty until the shape has been read.
    hd_surface_desc *surfaces;
    hd_brush brush;
    uint64_t triangle_count;
    bool has_levels;      ///< Some part is drawn only at some distances.
    bool is_left_out;     ///< It would take a world past the library's limits.
    uint64_t world;       ///< The last world that was adopted with its parts as models...
    uint32_t first_model; ///< ...and where they start there.
    uint8_t sides[];
} form;

typedef struct shape {
    atomic_bool stale; ///< Set by a signal, on whichever thread changes the resource.
    bool deformed;     ///< It has bones or blend shapes.
    bool is_mesh, is_read, is_queued;
    uint32_t surface_count;
    uint32_t traits_frame;
    uint8_t *traits;     ///< Of each surface's own material, in `traits_frame`.
    gd_object resource;  ///< Valid only while a node is known to hold it.
    box bounds;          ///< Of the triangles.
    gd_aabb custom_aabb; ///< The mesh's own.
    uint64_t id;
    uint32_t users, place;
    uint32_t settled_frame; ///< It is not read before this, lest it change again.
    geometry geometry;
    form *forms;
} shape;

typedef struct shapes {
    LIST(shape *) all;
    id_map places; ///< In `all`, of each resource's latest shape.
    LIST(shape *) unread;
} shapes;

/// Counts one more user of the shape that a resource has now.
shape *shape_acquire(shapes *all, gd_object resource, uint32_t frame);
void shape_release(shapes *all, shape *s);

/// The traits of each surface's own material in this frame.
const uint8_t *shape_traits(shape *s, materials *known, uint32_t frame);

/// Counts one more user of a form, and has its shape read.
form *form_acquire(shapes *all, shape *s, const uint8_t *sides);
void form_release(shapes *all, form *f);

/// Reads the triangles of waiting shapes until the time is `deadline`.
void shapes_read(shapes *all, uint32_t frame, int64_t deadline);

/// Every shape must have been released.
void shapes_free(shapes *all);
