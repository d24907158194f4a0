// A scene's occluders other than the terrain, as the methods that draw triangles take them.
#ifndef HD_BENCH_OCCLUDERS_H
#define HD_BENCH_OCCLUDERS_H

#include "scenes/scene.h"

#include <embree3/rtcore.h>

// An object that hides things: with a trunk, a mesh or both.
typedef struct occluder {
    const hd_cylinder *trunk;
    const hd_scene_mesh *mesh;
    const hd_transform *transform; // of the mesh
} occluder;

// Free the list afterwards. `bounds` may be null, and receives a list of the objects' boxes.
occluder *occluders_of(const bench_scene *scene, uint32_t *count, hd_box **bounds);

// The terrain and the occluders in Embree's own primitives, relative to the scene's centre.
RTCScene embree_scene_of(const bench_scene *scene);

#endif
