// A small depth buffer cast with Embree, as the Godot engine does it: a ray through the centre of
// each pixel, a pyramid of greatest depths, and rectangles that are grown by a pixel.
#include "methods/method.h"

#include "support/oracle/must.h"

#include <math.h>

enum {
    SIDE = 4, // of a packet of rays
    PACKET = SIDE * SIDE,
    LEVELS = 8,
    MOST_TEXELS = 8 // a rectangle is tested on the finest level where it is at most this wide
};

// Finer than this gains nothing, as a pixel of the buffer is about as wide.
static const float accept_below = 0.03F;

typedef struct ray_depth_buffer {
    const bench_scene *scene;
    bvh *tree;
    RTCScene embree;
    int width[LEVELS], height[LEVELS];
    float *depths[LEVELS];
} ray_depth_buffer;

static void cast_packet(ray_depth_buffer *buffer, const float_camera *from, int left, int top) {
    _Alignas(64) int valid[PACKET];
    struct RTCRayHit16 packet;
    float *directions[] = {packet.ray.dir_x, packet.ray.dir_y, packet.ray.dir_z};
    float *origins[] = {packet.ray.org_x, packet.ray.org_y, packet.ray.org_z};
    float step_x = 2 / (float)buffer->width[0], step_y = 2 / (float)buffer->height[0];
    for (int k = 0; k < 3; k++) {
        for (int i = 0; i < PACKET; i++) {
            int column = left + i % SIDE, row = top + i / SIDE;
            float x = ((float)column + 0.5F) * step_x - 1, y = ((float)row + 0.5F) * step_y - 1;
            directions[k][i] = from->rays[k][0] * x + from->rays[k][1] * y + from->rays[k][2];
            origins[k][i] = from->eye[k];
        }
    }
    for (int i = 0; i < PACKET; i++) {
        valid[i] = -1;
        packet.ray.tnear[i] = NEAR_METRES;
        packet.ray.tfar[i] = INFINITY;
        packet.ray.time[i] = 0;
        packet.ray.mask[i] = packet.hit.geomID[i] = UINT32_MAX;
        packet.ray.flags[i] = 0;
    }
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    rtcIntersect16(valid, buffer->embree, &context, &packet);
    for (int i = 0; i < PACKET; i++)
        buffer->depths[0][(top + i / SIDE) * buffer->width[0] + left + i % SIDE] =
            packet.ray.tfar[i];
}

static void raise_pyramid(ray_depth_buffer *buffer) {
    for (int level = 1; level < LEVELS; level++) {
        int width = buffer->width[level - 1], height = buffer->height[level - 1];
        for (int y = 0; y < buffer->height[level]; y++) {
            const float *even = buffer->depths[level - 1] + 2 * y * width;
            const float *odd = 2 * y + 1 < height ? even + width : even;
            for (int x = 0; x < buffer->width[level]; x++) {
                int left = 2 * x, right = left + (left + 1 < width);
                buffer->depths[level][y * buffer->width[level] + x] =
                    max_float(max_float(even[left], even[right]), max_float(odd[left], odd[right]));
            }
        }
    }
}

static int pixel_at(float place, int count, float grown) {
    return (int)max_float(0, min_float((float)count - 1, (place + 1) / 2 * (float)count + grown));
}

static bool shows(const ray_depth_buffer *buffer, const hd_bench_rect *rect) {
    int left = pixel_at(rect->min_x, buffer->width[0], -1);
    int right = pixel_at(rect->max_x, buffer->width[0], 1);
    int top = pixel_at(rect->min_y, buffer->height[0], -1);
    int bottom = pixel_at(rect->max_y, buffer->height[0], 1);
    int level = 0;
    while (level < LEVELS - 1 && ((right - left) | (bottom - top)) >> level >= MOST_TEXELS) level++;
    for (int y = bottom >> level; y >= top >> level; y--)
        for (int x = left >> level; x <= right >> level; x++)
            if (buffer->depths[level][y * buffer->width[level] + x] >= rect->w) return true;
    return false;
}

static void test(void *buffer, const hd_bench_rect *rects, uint32_t count, bool *visible) {
    for (uint32_t i = 0; i < count; i++) visible[i] = shows(buffer, &rects[i]);
}

static void cull(void *state, const hd_camera *camera, hd_visible *list) {
    ray_depth_buffer *buffer = state;
    float_camera from = float_camera_of(camera, buffer->scene->centre);
    for (int top = 0; top < buffer->height[0]; top += SIDE)
        for (int left = 0; left < buffer->width[0]; left += SIDE)
            cast_packet(buffer, &from, left, top);
    raise_pyramid(buffer);
    uint32_t count = bvh_cull(buffer->tree, &from, &(depth_test){test, buffer}, accept_below);
    *list = (hd_visible){.ids = buffer->tree->ids, .count = count};
}

static void destroy(void *state) {
    ray_depth_buffer *buffer = state;
    for (int level = 0; level < LEVELS; level++) free(buffer->depths[level]);
    free(buffer);
}

method ray_depth_buffer_method(const bench_scene *scene, bvh *tree, RTCScene embree, int width,
                               int height) {
    ray_depth_buffer *buffer = must_allocate(1, sizeof *buffer);
    *buffer = (ray_depth_buffer){.scene = scene, .tree = tree, .embree = embree};
    for (int level = 0; level < LEVELS; level++) {
        buffer->width[level] = ((width - 1) >> level) + 1;
        buffer->height[level] = ((height - 1) >> level) + 1;
        buffer->depths[level] = must_allocate((size_t)buffer->width[level],
                                              (size_t)buffer->height[level] * sizeof(float));
    }
    method rays = {.name = "Embree depth buffer",
                   .charted = true,
                   .state = buffer,
                   .cull = cull,
                   .destroy = destroy};
    snprintf(rays.setting, sizeof rays.setting, "%d x %d", width, height);
    return rays;
}
