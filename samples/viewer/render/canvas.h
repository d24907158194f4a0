// Unlit drawing over the frame: lines in the world, and panels, text and a picture on the screen.
#ifndef VIEWER_CANVAS_H
#define VIEWER_CANVAS_H

#include "render/gl.h"

enum {
    LINE_HEIGHT = 11
}; // of text, in the canvas's units

typedef struct canvas_vertex {
    vec3s position;
    float uv[2];
    uint8_t colour[4];
} canvas_vertex;

typedef struct canvas {
    GLuint program, vertex_array, buffer;
    LIST(canvas_vertex) vertices;
} canvas;

typedef struct rectangle {
    float x, y, width, height;
} rectangle;

canvas canvas_create(void);
void canvas_free(canvas *canvas);

// Colours are 0xRRGGBBAA.
void canvas_point(canvas *canvas, vec3s position, uint32_t colour);
void canvas_fill(canvas *canvas, rectangle area, uint32_t colour);
void canvas_picture(canvas *canvas, rectangle area); // the texture on UNIT_PICTURE
void canvas_text(canvas *canvas, float x, float y, const char *text, uint32_t colour);

// Draws what was added, as GL_LINES or GL_TRIANGLES, and forgets it.
void canvas_flush(canvas *canvas, GLenum primitive, mat4s to_clip);

#endif
