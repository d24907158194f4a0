// Writes a glTF file piece by piece. JSON is given with ' for each ", so that it stays readable.
#ifndef HD_TESTS_GLTF_WRITER_H
#define HD_TESTS_GLTF_WRITER_H

#include "scratch.h"

// The corners of the box from (0, 0, 0) to (1, 2, 4), and its triangles.
extern const float box_points[8][3];
extern const uint16_t box_indices[36];

// Starts a new file, whose accessor 0 is `box_points` and whose accessor 1 is `box_indices`.
void gltf_begin(void);

// Adds bytes to the buffer, and returns their offset.
size_t gltf_add_bytes(const void *bytes, size_t size);

// Each adds an element with the JSON members given. They are numbered in order.
__attribute__((format(printf, 1, 2))) void gltf_add_view(const char *format, ...);
__attribute__((format(printf, 1, 2))) void gltf_add_accessor(const char *format, ...);

// Adds the bytes, a view of them, and an accessor of that view with the other members given.
void gltf_add_array(const void *bytes, size_t size, const char *members);

// Writes the file with the other top-level members given, and with node 0 as its scene.
hd_scene_desc gltf_finish(const char *members);

#define BOX_PRIMITIVE "'attributes':{'POSITION':0},'indices':1"
#define BOX_MESH "'meshes':[{'primitives':[{" BOX_PRIMITIVE "}]}]"

#endif
