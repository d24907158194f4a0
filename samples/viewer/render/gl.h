// The window, and the few OpenGL objects that every pass needs.
#ifndef VIEWER_GL_H
#define VIEWER_GL_H

#include <epoxy/gl.h>

#include "common.h"

#include <GLFW/glfw3.h>

// The files of shaders/, which the build embeds.
extern const char common_glsl[], flat_glsl[], object_glsl[], sky_glsl[], terrain_glsl[],
    water_glsl[];

// Each texture stays on its own unit.
typedef enum texture_unit {
    UNIT_NOISE,
    UNIT_SHADOW,
    UNIT_LIGHT,
    UNIT_COVER,
    UNIT_REFLECTION,
    UNIT_PICTURE,
    UNIT_COUNT
} texture_unit;

// Opens a window and makes its context current, or fails with advice. Closing it frees every
// OpenGL object.
GLFWwindow *open_window(int width, int height, bool shown);

bool is_software_driver(void);

// Whether depths run from 0 to 1 in clip space, where the driver can do that.
void use_unit_depth_range(bool on);

// Compiles both stages of a shader file, after `defines` and common.glsl.
GLuint create_program(const char *source, const char *defines);

// Makes an RGBA texture with linear filtering and clamped edges, and leaves it bound and active.
GLuint create_texture(texture_unit unit, int width, int height, const void *pixels);

// Makes a buffer, and leaves it bound.
GLuint create_buffer(GLenum binding, const void *data, size_t bytes);
void refill_buffer(GLenum binding, GLuint buffer, const void *data, size_t bytes);

// Makes a vertex array, and leaves it bound.
GLuint create_vertex_array(void);
void float_attribute(GLuint index, GLint floats, size_t stride, size_t offset);

// An offset into a bound buffer, in the form that OpenGL takes.
const void *buffer_offset(size_t bytes);

// Somewhere to draw, with a float depth buffer.
typedef struct target {
    GLuint framebuffer, buffers[2];
    int width, height;
} target;

// Its colour goes to `texture`, or if that is 0, to a buffer with `samples` to a pixel.
target create_target(int width, int height, int samples, GLuint texture);
void free_target(target *target);
void copy_target(const target *from, GLuint framebuffer);

#endif
