// Draws a frame from a culled list: shadows, the reflection, objects, ground, water and sky.
#ifndef VIEWER_RENDERER_H
#define VIEWER_RENDERER_H

#include "render/ground.h"
#include "render/objects.h"
#include "visibility.h"

// The objects' shadows round one place. It is drawn again when the eye has gone far from there.
typedef struct shadow_map {
    GLuint framebuffer;
    hd_camera sun;
    double centre[3];
    bool drawn;
} shadow_map;

typedef struct renderer {
    const stage *stage;
    object_pass objects;
    ground_pass ground;
    GLuint sky_program, water_program, no_vertices, uniforms;
    shadow_map shadows;
    int samples;
    target picture;  // the frame is drawn here
    target resolved; // its samples, averaged
    target reflection;
    GLuint reflection_texture;
} renderer;

typedef struct frame {
    hd_camera camera; // its origin is the eye
    hd_visible visible;
    const verdicts *verdicts; // optional
    double seconds;
} frame;

renderer renderer_create(const stage *stage, int samples);
void renderer_free(renderer *renderer);
void renderer_resize(renderer *renderer, int width, int height);

// Makes sure that the shadow map covers `eye`. Most calls do nothing.
void renderer_update_shadows(renderer *renderer, visibility *pass, const double eye[3]);

// Leaves `picture` bound. Returns the number of triangles in the main view.
uint64_t renderer_draw(renderer *renderer, visibility *pass, const frame *frame);

// Copies the picture to the window.
void renderer_present(const renderer *renderer);

// The picture as RGB rows from the top, for free().
uint8_t *renderer_read(const renderer *renderer);

// From a camera's origin to clip space.
mat4s clip_matrix(const hd_camera *camera);

#endif
