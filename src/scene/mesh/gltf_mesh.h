// Turns a glTF mesh into a model: its primitives' triangles, morphed and then skinned.
#ifndef HD_SCENE_GLTF_MESH_H
#define HD_SCENE_GLTF_MESH_H

#include "scene/mesh/gltf_material.h"

// How one node draws a mesh.
typedef struct gltf_pose {
    const char *name;
    bool moves;           // The mesh may be drawn elsewhere than in this pose.
    bool understood;      // No unknown extension may change how it is drawn.
    json_object *weights; // Of the morph targets. Null means none.
    const hd_transform
        *joints; // For a skin: each joint's transform, after its inverse bind matrix.
    size_t joint_count;
    hd_transform unskinned; // For a skin: the transform of primitives that name no joints.
} gltf_pose;

// Adds the model to the scene. `model` is HD_NO_ID if the mesh has no points.
hd_status hd_gltf_mesh(gltf_document *document, gltf_images *images, json_object *mesh,
                       const gltf_pose *pose, uint32_t *model);

#endif
