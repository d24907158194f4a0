// Draws the visible tiles of the terrain.
#ifndef VIEWER_GROUND_H
#define VIEWER_GROUND_H

#include "render/gl.h"
#include "render/verdict.h"
#include "stage/stage.h"

typedef struct ground_pass {
    const terrain *terrain;
    GLuint program, vertex_array, index_buffer;
    struct ranked_tile *order;
    triangle_list triangles;
} ground_pass;

ground_pass ground_pass_create(const stage *stage);
void ground_pass_free(ground_pass *pass);

// `verdicts` is optional, and colours each tile. Returns the number of triangles.
uint64_t draw_ground(ground_pass *pass, const hd_visible *visible, const double eye[3],
                     const uint8_t *verdicts);

#endif
