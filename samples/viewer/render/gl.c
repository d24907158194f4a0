#include "render/gl.h"

#include "visibility.h"

#include <stdio.h>
#include <string.h>

static const char *glfw_complaint(void) {
    const char *cause;
    glfwGetError(&cause);
    return cause ? cause : "no cause given";
}

GLFWwindow *open_window(int width, int height, bool shown) {
    if (!glfwInit())
        fail("cannot open a display (%s).\nRun it on a desktop, or without one through Xvfb:\n"
             "  xvfb-run -a hulldown-viewer --screenshot view.png",
             glfw_complaint());
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_VISIBLE, shown);
    GLFWwindow *window = glfwCreateWindow(width, height, "Hulldown", NULL, NULL);
    if (!window)
        fail("this display has no OpenGL 3.3 (%s).\nUpdate the graphics driver, or install Mesa's "
             "software driver (libgl1-mesa-dri) and set LIBGL_ALWAYS_SOFTWARE=1.",
             glfw_complaint());
    glfwMakeContextCurrent(window);
    return window;
}

bool is_software_driver(void) {
    const char *name = (const char *)glGetString(GL_RENDERER);
    return strstr(name, "llvmpipe") || strstr(name, "softpipe");
}

static bool has_clip_control(void) {
    return epoxy_has_gl_extension("GL_ARB_clip_control");
}

void use_unit_depth_range(bool on) {
    if (has_clip_control())
        glClipControl(GL_LOWER_LEFT, on ? GL_ZERO_TO_ONE : GL_NEGATIVE_ONE_TO_ONE);
}

// Shaders and programs report through different functions of the same types.
static void require_built(GLuint object, GLenum status, PFNGLGETSHADERIVPROC get,
                          PFNGLGETSHADERINFOLOGPROC get_log) {
    GLint built;
    get(object, status, &built);
    if (built) return;
    char log[2048];
    get_log(object, sizeof log, NULL, log);
    fail("the graphics driver refused a shader; try updating it:\n%s", log);
}

static void attach_stage(GLuint program, GLenum type, const char *source, const char *defines) {
    char preamble[256];
    snprintf(preamble, sizeof preamble,
             "#version 330 core\n#define NEAR_PLANE %f\n#define ROAD_RANGE %f\n%s%s", NEAR_PLANE,
             ROAD_RANGE, has_clip_control() ? "#define CLIP_CONTROL\n" : "",
             type == GL_VERTEX_SHADER ? "#define VERTEX\n#define VARYING out\n"
                                      : "#define VARYING in\n");
    const char *parts[] = {preamble, defines, common_glsl, "#line 1\n", source};
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, COUNT_OF(parts), parts, NULL);
    glCompileShader(shader);
    require_built(shader, GL_COMPILE_STATUS, glGetShaderiv, glGetShaderInfoLog);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

GLuint create_program(const char *source, const char *defines) {
    static const char *const samplers[UNIT_COUNT] = {"noise_map", "shadow_map",     "light_map",
                                                     "cover_map", "reflection_map", "picture"};
    GLuint program = glCreateProgram();
    attach_stage(program, GL_VERTEX_SHADER, source, defines);
    attach_stage(program, GL_FRAGMENT_SHADER, source, defines);
    glLinkProgram(program);
    require_built(program, GL_LINK_STATUS, glGetProgramiv, glGetProgramInfoLog);
    glUseProgram(program);
    for (int unit = 0; unit < UNIT_COUNT; unit++)
        glUniform1i(glGetUniformLocation(program, samplers[unit]), unit);
    return program;
}

static void require_size(GLenum limit, int width, int height) {
    GLint largest;
    glGetIntegerv(limit, &largest);
    if (width > largest || height > largest)
        fail("%d x %d is more than this graphics driver takes, which is %d each way; use a smaller "
             "terrain or --size",
             width, height, largest);
}

GLuint create_texture(texture_unit unit, int width, int height, const void *pixels) {
    require_size(GL_MAX_TEXTURE_SIZE, width, height);
    GLuint texture;
    glGenTextures(1, &texture);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return texture;
}

GLuint create_buffer(GLenum binding, const void *data, size_t bytes) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(binding, buffer);
    glBufferData(binding, (GLsizeiptr)bytes, data, GL_STATIC_DRAW);
    return buffer;
}

void refill_buffer(GLenum binding, GLuint buffer, const void *data, size_t bytes) {
    glBindBuffer(binding, buffer);
    glBufferData(binding, (GLsizeiptr)bytes, data, GL_STREAM_DRAW);
}

GLuint create_vertex_array(void) {
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    return array;
}

const void *buffer_offset(size_t bytes) {
    return (const void *)bytes; // NOLINT(performance-no-int-to-ptr): OpenGL's convention
}

void float_attribute(GLuint index, GLint floats, size_t stride, size_t offset) {
    glEnableVertexAttribArray(index);
    glVertexAttribPointer(index, floats, GL_FLOAT, GL_FALSE, (GLsizei)stride,
                          buffer_offset(offset));
}

static void attach_buffer(const target *target, int index, int samples, GLenum format,
                          GLenum point) {
    glBindRenderbuffer(GL_RENDERBUFFER, target->buffers[index]);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, target->width,
                                     target->height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, target->buffers[index]);
}

target create_target(int width, int height, int samples, GLuint texture) {
    require_size(GL_MAX_RENDERBUFFER_SIZE, width, height);
    GLint most;
    glGetIntegerv(GL_MAX_SAMPLES, &most);
    samples = samples < 2 ? 0 : samples < most ? samples : most;

    target result = {.width = width, .height = height};
    glGenFramebuffers(1, &result.framebuffer);
    glGenRenderbuffers(2, result.buffers);
    glBindFramebuffer(GL_FRAMEBUFFER, result.framebuffer);
    attach_buffer(&result, 0, samples, GL_DEPTH_COMPONENT32F, GL_DEPTH_ATTACHMENT);
    if (texture)
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    else
        attach_buffer(&result, 1, samples, GL_RGBA8, GL_COLOR_ATTACHMENT0);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        fail("the graphics driver cannot draw %d x %d pixels; try a smaller --size or --samples",
             width, height);
    return result;
}

void free_target(target *target) {
    glDeleteFramebuffers(1, &target->framebuffer);
    glDeleteRenderbuffers(2, target->buffers);
}

void copy_target(const target *from, GLuint framebuffer) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from->framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glBlitFramebuffer(0, 0, from->width, from->height, 0, 0, from->width, from->height,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
}
