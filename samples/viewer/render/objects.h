// Draws a grouped list of objects: one instanced draw for each group.
#ifndef VIEWER_OBJECTS_H
#define VIEWER_OBJECTS_H

#include "render/gl.h"
#include "render/verdict.h"
#include "stage/stage.h"

// Where one level of one model lies in the shared buffers.
typedef struct mesh_range {
    uint32_t first_index, index_count, first_vertex;
} mesh_range;

typedef struct object_pass {
    const stage *stage;
    GLuint program, depth_program, vertex_array, instance_buffer;
    GLint either_winding; // the uniform
    mesh_range (*ranges)[MAX_LODS];
    struct instance *instances;
} object_pass;

typedef struct object_style {
    bool depth_only;
    const uint8_t *verdicts; // optional: colours each object by its verdict
} object_style;

object_pass object_pass_create(const stage *stage);
void object_pass_free(object_pass *pass);

// Positions are made relative to `origin`. Returns the number of triangles.
uint64_t draw_objects(object_pass *pass, const hd_visible *visible, const double origin[3],
                      object_style style);

#endif
