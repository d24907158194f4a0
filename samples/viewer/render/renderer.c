#include "render/renderer.h"

#include <stb_perlin.h>
#include <stdlib.h>
#include <string.h>

enum {
    NOISE_SIDE = 512,
    SHADOW_SIDE = 4096
};

static const double shadow_radius = 760; // metres; a wider map has softer shadows
static const double shadow_depth = 3000;
static const double shadow_leash = 180; // how far the eye may go before the map is drawn again

// The block Pass of common.glsl.
typedef struct pass_uniforms {
    float to_clip[16], to_shadow_map[16];
    float sun[4], eye[4], grid[4], keep_side[4], air[4];
} pass_uniforms;

// Four unrelated fractal patterns that repeat.
static void create_noise(void) {
    uint8_t *pixels = allocate((size_t)NOISE_SIDE * NOISE_SIDE, 4);
    for (int i = 0; i < NOISE_SIDE * NOISE_SIDE * 4; i++) {
        int row = i / 4 / NOISE_SIDE;
        float x = (float)(i / 4 % NOISE_SIDE) / NOISE_SIDE;
        float y = (float)row / NOISE_SIDE;
        float sum = 0.5F;
        float weight = 0.42F;
        for (int period = i % 4 < 2 ? 4 : 16; period <= 128; period *= 2) {
            sum += weight * stb_perlin_noise3_seed(x * (float)period, y * (float)period, 0.37F,
                                                   period, period, 0, i % 4 * 50 + period / 4);
            weight *= 0.6F;
        }
        pixels[i] = to_byte(sum);
    }
    create_texture(UNIT_NOISE, NOISE_SIDE, NOISE_SIDE, pixels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_REPEAT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glGenerateMipmap(GL_TEXTURE_2D);
    free(pixels);
}

static shadow_map create_shadow_map(void) {
    GLuint texture = create_texture(UNIT_SHADOW, 1, 1, NULL);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT16, SHADOW_SIDE, SHADOW_SIDE, 0,
                 GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    shadow_map map = {0};
    glGenFramebuffers(1, &map.framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, map.framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, texture, 0);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    return map;
}

renderer renderer_create(const stage *stage, int samples) {
    create_noise();
    renderer result = {.stage = stage,
                       .objects = object_pass_create(stage),
                       .ground = ground_pass_create(stage),
                       .sky_program = create_program(sky_glsl, ""),
                       .water_program = create_program(water_glsl, ""),
                       .uniforms = create_buffer(GL_UNIFORM_BUFFER, NULL, sizeof(pass_uniforms)),
                       .shadows = create_shadow_map(),
                       .samples = samples};
    result.no_vertices = create_vertex_array();
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, result.uniforms);
    return result;
}

void renderer_free(renderer *renderer) {
    object_pass_free(&renderer->objects);
    ground_pass_free(&renderer->ground);
}

void renderer_resize(renderer *renderer, int width, int height) {
    if (width == renderer->picture.width && height == renderer->picture.height) return;
    free_target(&renderer->picture);
    renderer->picture = create_target(width, height, renderer->samples, 0);
    free_target(&renderer->resolved);
    renderer->resolved = create_target(width, height, 0, 0);
    if (!renderer->stage->has_water) return;
    free_target(&renderer->reflection);
    glDeleteTextures(1, &renderer->reflection_texture);
    width = (width + 1) / 2; // ripples blur it anyway
    height = (height + 1) / 2;
    renderer->reflection_texture = create_texture(UNIT_REFLECTION, width, height, NULL);
    renderer->reflection = create_target(width, height, 0, renderer->reflection_texture);
}

mat4s clip_matrix(const hd_camera *camera) {
    mat4s view;
    mat4s projection;
    memcpy(view.raw, camera->view, sizeof view);
    memcpy(projection.raw, camera->projection, sizeof projection);
    return glms_mat4_mul(projection, view);
}

// From `origin` to the shadow map's texture coordinates and depth.
static mat4s shadow_matrix(const shadow_map *map, const double origin[3]) {
    vec3s shift;
    for (int i = 0; i < 3; i++) shift.raw[i] = (float)(origin[i] - map->sun.origin[i]);
    vec3s half = glms_vec3_broadcast(0.5F);
    return glms_mat4_mul(glms_scale(glms_translate_make(half), half),
                         glms_translate(clip_matrix(&map->sun), shift));
}

static void set_uniforms(const renderer *renderer, const hd_camera *camera, double seconds,
                         bool above_water_only) {
    const stage *stage = renderer->stage;
    const hd_terrain *grid = &stage->ground.grid;
    const hd_box *land = &stage->ground.bounds;
    const double *eye = camera->origin;
    const vec3s sun = TOWARD_SUN;
    // The haze is chosen so that the far side of the map still shows.
    double clear_metres = fmax(1.1 * (land->max[0] - land->min[0]), 5000);
    pass_uniforms uniforms = {
        .sun = {sun.x, sun.y, sun.z, (float)seconds},
        .eye = {(float)(eye[0] - grid->origin[0]), (float)(eye[1] - grid->origin[1]), (float)eye[2],
                (float)stage->snow_line},
        .grid = {(float)grid->cell[0], (float)grid->cell[1], (float)grid->columns,
                 (float)grid->rows},
        // Mesa clips by a distance that a shader writes even while clipping is switched off.
        .keep_side = {0, 0, above_water_only, above_water_only ? (float)eye[2] : 1},
        .air = {(float)land->min[2], (float)(1 / clear_metres)},
    };
    mat4s to_clip = clip_matrix(camera);
    mat4s to_shadow_map = shadow_matrix(&renderer->shadows, eye);
    memcpy(uniforms.to_clip, to_clip.raw, sizeof to_clip);
    memcpy(uniforms.to_shadow_map, to_shadow_map.raw, sizeof to_shadow_map);
    refill_buffer(GL_UNIFORM_BUFFER, renderer->uniforms, &uniforms, sizeof uniforms);
}

static void begin_pass(GLuint framebuffer, int width, int height, bool reversed_depth) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, width, height);
    use_unit_depth_range(reversed_depth);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(reversed_depth ? GL_GEQUAL : GL_LESS);
    glClearDepth(reversed_depth ? 0 : 1);
    glClear(GL_DEPTH_BUFFER_BIT);
}

static hd_camera sun_camera(const double centre[3]) {
    const vec3s sun = TOWARD_SUN;
    hd_pose pose = {.heading = atan2f(-sun.x, -sun.y) / DEGREE,
                    .pitch = -asinf(sun.z) / DEGREE,
                    .aspect = 1.6, // the low sun sees the ground foreshortened
                    .ortho_height = 2 * shadow_radius / 1.6,
                    .far_plane = shadow_depth};
    for (int i = 0; i < 3; i++) pose.position[i] = centre[i] + sun.raw[i] * shadow_depth / 2;
    hd_error error;
    hd_camera camera;
    require(hd_camera_from_pose(&pose, &camera, &error), &error);
    return camera;
}

void renderer_update_shadows(renderer *renderer, visibility *pass, const double eye[3]) {
    shadow_map *map = &renderer->shadows;
    if (map->drawn && hypot(eye[0] - map->centre[0], eye[1] - map->centre[1]) < shadow_leash)
        return;
    memcpy(map->centre, eye, sizeof map->centre);
    double ground = terrain_height(&renderer->stage->ground, eye[0], eye[1]);
    if (!isnan(ground)) map->centre[2] = ground;
    map->sun = sun_camera(map->centre);
    map->drawn = true;

    hd_visible casters = visibility_cull(pass, FOR_SHADOWS, &map->sun);
    begin_pass(map->framebuffer, SHADOW_SIDE, SHADOW_SIDE, false);
    set_uniforms(renderer, &map->sun, 0, false);
    draw_objects(&renderer->objects, &casters, map->sun.origin, (object_style){.depth_only = true});
}

static void draw_sky(const renderer *renderer, const hd_camera *camera) {
    // Clip space's x, y and w are linear in a ray's direction. The shader needs the inverse.
    mat4s to_clip = clip_matrix(camera);
    mat3s from_ray;
    for (int i = 0; i < 3; i++)
        from_ray.col[i] = xyz(to_clip.col[i].x, to_clip.col[i].y, to_clip.col[i].w);
    mat3s to_ray = glms_mat3_inv(from_ray);
    glUseProgram(renderer->sky_program);
    glUniformMatrix3fv(glGetUniformLocation(renderer->sky_program, "to_ray"), 1, GL_FALSE,
                       &to_ray.m00);
    glBindVertexArray(renderer->no_vertices);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static uint64_t draw_land(renderer *renderer, const frame *frame, const target *target) {
    const verdicts none = {0};
    const verdicts *shown = frame->verdicts ? frame->verdicts : &none;
    begin_pass(target->framebuffer, target->width, target->height, true);
    set_uniforms(renderer, &frame->camera, frame->seconds, target == &renderer->reflection);
    uint64_t triangles = draw_objects(&renderer->objects, &frame->visible, frame->camera.origin,
                                      (object_style){.verdicts = shown->objects});
    return triangles +
           draw_ground(&renderer->ground, &frame->visible, frame->camera.origin, shown->tiles);
}

// The shaders clip at the water. The cull learns of it from an oblique near plane, without which
// the lake's bed would hide the reflection. `camera` has a reversed depth, and its origin at its
// eye.
static hd_camera clipped_at_water(hd_camera camera) {
    const float far_plane_lean = 1e-3F; // so little that it clips nothing
    for (int i = 0; i < 4; i++) {
        float height = i < 3 ? camera.view[8 + i] : (float)camera.origin[2];
        camera.projection[4 * i + 2] = camera.projection[4 * i + 3] - far_plane_lean * height;
    }
    return camera;
}

// The same camera, mirrored in the plane of the water.
static void draw_reflection(renderer *renderer, visibility *pass, frame mirrored) {
    mirrored.camera.origin[2] = -mirrored.camera.origin[2];
    for (int row = 0; row < 4; row++) mirrored.camera.view[8 + row] *= -1;
    hd_camera clipped = clipped_at_water(mirrored.camera);
    bool under_water = mirrored.camera.origin[2] >= 0;
    mirrored.visible =
        visibility_cull(pass, FOR_REFLECTION, under_water ? &mirrored.camera : &clipped);
    glFrontFace(GL_CW);
    glEnable(GL_CLIP_DISTANCE0);
    draw_land(renderer, &mirrored, &renderer->reflection);
    glDisable(GL_CLIP_DISTANCE0);
    glFrontFace(GL_CCW);
    draw_sky(renderer, &mirrored.camera);
}

static void draw_water(const renderer *renderer) {
    glUseProgram(renderer->water_program);
    glUniform2f(glGetUniformLocation(renderer->water_program, "picture_size"),
                (float)renderer->picture.width, (float)renderer->picture.height);
    glBindVertexArray(renderer->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

uint64_t renderer_draw(renderer *renderer, visibility *pass, const frame *frame) {
    renderer_update_shadows(renderer, pass, frame->camera.origin);
    if (renderer->stage->has_water) draw_reflection(renderer, pass, *frame);
    uint64_t triangles = draw_land(renderer, frame, &renderer->picture);
    if (renderer->stage->has_water) draw_water(renderer);
    draw_sky(renderer, &frame->camera);
    return triangles;
}

// Samples can be averaged only into the same format, which the window's may not be.
void renderer_present(const renderer *renderer) {
    copy_target(&renderer->picture, renderer->resolved.framebuffer);
    copy_target(&renderer->resolved, 0);
}

uint8_t *renderer_read(const renderer *renderer) {
    int width = renderer->picture.width;
    int height = renderer->picture.height;
    copy_target(&renderer->picture, renderer->resolved.framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, renderer->resolved.framebuffer);
    uint8_t *pixels = allocate((size_t)width * (size_t)height, 3);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    for (int row = 0; row < height; row++)
        glReadPixels(0, height - 1 - row, width, 1, GL_RGB, GL_UNSIGNED_BYTE,
                     pixels + (size_t)row * (size_t)width * 3);
    return pixels;
}
