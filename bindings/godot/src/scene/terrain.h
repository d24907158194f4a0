// The terrain that a shader draws, which the add-on can know only by its heights: a
// HeightMapShape3D, an image, or Terrain3D's regions.
#pragma once

#include "scene/ground.h"
#include "scene/scene.h"

typedef struct terrain_settings {
    gd_path path;    ///< To a CollisionShape3D, a Terrain3D, or the Node3D that places `image`.
    gd_object image; ///< Optional.
    gd_aabb image_bounds;
    uint32_t layers;
    float margin, lod_distance;
} terrain_settings;

typedef struct terrain {
    ground ground;
    const char *problem; ///< Why there is no ground although one was named, or null.
    uint32_t layers;     ///< Zero while it is not drawn.
    float margin;
    float lod_distance; ///< From the centre of its rings.

    // Of Terrain3D alone.
    uint64_t data;     ///< The id of its Terrain3DData.
    atomic_bool stale; ///< Its maps have changed.
    bool blends_edges;
    float reach;     ///< It is drawn at least this far from the centre of its rings.
    vec3 centres[3]; ///< Where that may be: the target now, and before and after the last tick.
    int64_t tick;
} terrain;

/// How a view must treat the terrain.
typedef struct terrain_use {
    bool hides;
    float margin, lod_distance;
} terrain_use;

/// Brings the terrain up to date. It must stay where it is. `s` is optional: its Terrain3D is used
/// if no node is named.
void terrain_follow(terrain *t, const terrain_settings *settings, gd_object culler, const scene *s);

terrain_use terrain_use_for(const terrain *t, const vec3 eye, float far_corner, uint32_t layers);

void terrain_free(terrain *t);

// For terrain.c and terrain3d.c.

/// The most samples in the rectangle round all of a terrain's patches.
#define MOST_TERRAIN_SAMPLES (1u << 28)

bool is_terrain3d(gd_object object);
void terrain3d_follow(terrain *t, gd_object object, bool is_named);
void terrain3d_forget(terrain *t);
