// A snapshot of a terrain's heights. It shares Godot's arrays, which are copied on write. So it
// costs no memory, any thread may read it, and a patch has changed only if its address has.
#pragma once

#include "engine/containers.h"
#include "engine/engine.h"

#include <hulldown/world.h>

typedef struct patch {
    uint32_t column, row; ///< Of its first sample in the grid.
    /// The quarters that hide nothing: bit 0 at the first sample, 1 along x, 2 along z, 3 opposite.
    unsigned quarters_left_out;
    gd_variant arrays[3]; ///< These keep what the pointers below point into.
    const void *source;   ///< What `heights` were converted from.
    const float *heights;
    const uint32_t *control; ///< Optional: Terrain3D's control map.
} patch;

typedef struct ground {
    LIST(patch) patches; ///< All zero is no ground.
    uint32_t columns, rows, patch_columns, patch_rows;
    float cell[2];
    float height_scale;
    float origin[3];
} ground;

/// Takes an Image's red channel as a patch's heights, or reuses those of `before`, which may be
/// null. False if the image is empty or compressed.
bool patch_read_heights(patch *p, gd_object image, const patch *before);

/// False unless it is a map of floats with `count` pixels.
bool patch_read_control(patch *p, gd_object image, size_t count);

/// Takes a HeightMapShape3D's heights. False if there are fewer than `count`.
bool patch_read_shape(patch *p, gd_object shape, size_t count);

void patch_free(patch *p);

ground ground_copy(const ground *g);
void ground_free(ground *g);

/// Whether the two differ at most in their origins and their patches' samples.
bool ground_same_layout(const ground *a, const ground *b);

/// The whole grid, with its origin less `offset`. free() its `heights`. Safe on any thread.
hd_terrain ground_to_terrain(const ground *g, const double offset[3]);

/// Edits a world that has the samples of `old` to have those of `now`, which has the same layout,
/// and brings `old` up to date.
hd_status ground_edit(hd_world *world, ground *old, const ground *now);
