// A MultiMesh's instances: their boxes, and a private copy that holds only some of them.
#pragma once

#include "engine/box.h"
#include "engine/containers.h"
#include "engine/engine.h"

/// Neighbouring instances share a box, which is tested first.
enum {
    GROUP_SIZE = 32
};

typedef struct multimesh {
    gd_rid source, mesh;
    gd_aabb bounds; ///< The renderer's.
    bool has_custom_aabb, has_colours, has_custom_data, is_3d, changed;
    uint32_t drawn_count;
    uint32_t fetched_frame; ///< When `source` and `bounds` were read.
    uint32_t settled_frame; ///< Its instances are not looked at before this.
    uint32_t settling_frames;

    gd_packed buffer;  ///< What `boxes` were made from.
    gd_packed fetched; ///< The buffer as it is now.
    uint32_t count;    ///< Of `boxes`, and zero while they are not known.
    box *boxes;        ///< In the world, sorted into groups.
    uint32_t *indices; ///< Beside `boxes`: each one's place in the buffer.
    box *groups;
    uint32_t refined_frame; ///< When its instances were last judged.
    uint32_t last_seen;     ///< The group to try first.

    bool *needed; ///< For each place in the buffer: whether this frame must draw it.
    bool *packed; ///< Likewise: whether `copy` holds it.
    uint32_t packed_count;
    gd_rid copy;
} multimesh;

static inline uint32_t multimesh_group_count(const multimesh *m) {
    return (m->count + GROUP_SIZE - 1) / GROUP_SIZE;
}

/// Reads the MultiMesh's settings, and gives its mesh.
gd_object multimesh_read_resource(multimesh *m, gd_object resource);

// Call these two on the render thread.
void multimesh_fetch_bounds(multimesh *m);
void multimesh_fetch_buffer(multimesh *m);

/// Whether its settings or bounds have changed since the last call.
bool multimesh_take_change(multimesh *m);

/// Drops the boxes. One that changes is likely to change again, so it is then left for a while.
void multimesh_forget(multimesh *m, uint32_t frame);

/// Whether the fetched buffer is the one that the boxes were made from.
bool multimesh_is_unchanged(multimesh *m);

/// Makes the boxes from the fetched buffer. `mesh` encloses one instance in its own space.
void multimesh_make_boxes(multimesh *m, const box *mesh, float margin, const gd_transform *place);

/// Has the node draw a copy with the `needed` instances, and perhaps a few more. False if so few
/// would be left out that it should draw its own.
bool multimesh_repack(multimesh *m, gd_object node);

/// Has the node draw its own MultiMesh again.
void multimesh_unpack(multimesh *m, gd_object node);

/// Unpack it first. Null is fine.
void multimesh_free(multimesh *m);
