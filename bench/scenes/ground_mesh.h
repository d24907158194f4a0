// A terrain as the chunks of triangles that an engine with no heightmap would hand over.
#ifndef HD_BENCH_GROUND_MESH_H
#define HD_BENCH_GROUND_MESH_H

#include "scenes/scene.h"

// Sets the scene's `ground_chunks` from its terrain, whose cells come in whole chunks of 64 x 64.
void scene_mesh_ground(bench_scene *scene);

#endif
