// The plainest rasteriser that the benchmarks' plug-in interface allows: a float of 1 / w for each
// pixel, and no speed. It lets the quick run test the loader and the occluders that it is fed.
#include "rasteriser_plugin.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct buffer {
    int width, height;
    double near_w;
    float nearness[];
} buffer;

static void *create(uint32_t width, uint32_t height, float near_w) {
    buffer *made = malloc(sizeof *made + sizeof(float) * width * height);
    if (made) *made = (buffer){(int)width, (int)height, near_w};
    return made;
}

static void clear(void *opaque) {
    buffer *target = opaque;
    memset(target->nearness, 0, sizeof(float) * (size_t)(target->width * target->height));
}

static int pixel_at(double place, int count) {
    return (int)fmax(0, fmin(count - 1, (place + 1) / 2 * count));
}

// The sum of a triangle's three edge functions, or zero outside it.
static double weight_at(double edges[3][3], double x, double y) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        double weight = edges[i][0] * x + edges[i][1] * y + edges[i][2];
        if (weight < 0) return 0;
        sum += weight;
    }
    return sum;
}

// In homogeneous coordinates, after Olano and Greer, 1997, which needs no clipping.
static void draw_triangle(buffer *target, const hd_bench_vertex corners[3]) {
    double edges[3][3], low[2] = {1, 1}, high[2] = {-1, -1};
    for (int i = 0; i < 3; i++) {
        const hd_bench_vertex *a = &corners[(i + 1) % 3], *b = &corners[(i + 2) % 3];
        edges[i][0] = (double)a->y * b->w - (double)a->w * b->y;
        edges[i][1] = (double)a->w * b->x - (double)a->x * b->w;
        edges[i][2] = (double)a->x * b->y - (double)a->y * b->x;
        for (int k = 0; k < 2; k++) {
            double place = (k ? a->y : a->x) / a->w;
            low[k] = a->w > 0 ? fmin(low[k], place) : -1;
            high[k] = a->w > 0 ? fmax(high[k], place) : 1;
        }
    }
    double volume = edges[0][0] * corners->x + edges[0][1] * corners->y + edges[0][2] * corners->w;
    if (volume <= 0 || (corners[0].w <= 0 && corners[1].w <= 0 && corners[2].w <= 0)) return;
    int left = pixel_at(low[0], target->width), right = pixel_at(high[0], target->width);
    int last_row = pixel_at(high[1], target->height);
    for (int row = pixel_at(low[1], target->height); row <= last_row; row++) {
        for (int column = left; column <= right; column++) {
            double x = (2.0 * column + 1) / target->width - 1,
                   y = (2.0 * row + 1) / target->height - 1;
            double nearness = weight_at(edges, x, y) / volume;
            float *pixel = &target->nearness[row * target->width + column];
            if (nearness * target->near_w <= 1 && nearness > *pixel) *pixel = (float)nearness;
        }
    }
}

static void draw(void *target, const hd_bench_vertex *vertices, const uint32_t *triangles,
                 uint32_t count, bool needs_clipping) {
    for (uint32_t i = 0; i < 3 * count; i++) {
        const hd_bench_vertex *at = &vertices[triangles[i]];
        // A rasteriser that trusted a false promise would write outside its buffer.
        if (!needs_clipping && fmaxf(fabsf(at->x), fabsf(at->y)) > 1.001F * at->w) abort();
    }
    for (const uint32_t *at = triangles; count--; at += 3)
        draw_triangle(target,
                      (hd_bench_vertex[]){vertices[at[0]], vertices[at[1]], vertices[at[2]]});
}

static bool shows(const buffer *target, const hd_bench_rect *rect) {
    int left = pixel_at(rect->min_x, target->width), right = pixel_at(rect->max_x, target->width);
    int first_row = pixel_at(rect->min_y, target->height);
    for (int row = pixel_at(rect->max_y, target->height); row >= first_row; row--)
        for (int column = left; column <= right; column++)
            if (target->nearness[row * target->width + column] * rect->w <= 1) return true;
    return false;
}

static void test(void *target, const hd_bench_rect *rects, uint32_t count, bool *visible) {
    for (uint32_t i = 0; i < count; i++) visible[i] = shows(target, &rects[i]);
}

// Baking is optional. Here it only lists the corners of each triangle in turn.
typedef struct baked_mesh {
    uint32_t corner_count;
    float corners[][3];
} baked_mesh;

static void *bake(const float *points, uint32_t point_count, const uint32_t *triangles,
                  uint32_t triangle_count) {
    (void)point_count;
    baked_mesh *mesh = malloc(sizeof *mesh + sizeof *mesh->corners * 3 * triangle_count);
    if (!mesh) return NULL;
    mesh->corner_count = 3 * triangle_count;
    for (uint32_t i = 0; i < mesh->corner_count; i++)
        memcpy(mesh->corners[i], points + 3 * triangles[i], sizeof *mesh->corners);
    return mesh;
}

static float apply_row(const float row[4], const float point[3]) {
    return row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3];
}

static void draw_baked(void *target, void *opaque, const float to_clip[3][4]) {
    const baked_mesh *mesh = opaque;
    hd_bench_vertex corners[3];
    for (uint32_t i = 0; i < mesh->corner_count; i++) {
        const float *point = mesh->corners[i];
        corners[i % 3] =
            (hd_bench_vertex){apply_row(to_clip[0], point), apply_row(to_clip[1], point),
                              .w = apply_row(to_clip[2], point)};
        if (i % 3 == 2) draw_triangle(target, corners);
    }
}

// The quick run also builds this as a plug-in of version 1, which has no baking.
#ifndef PLAIN_VERSION
#define PLAIN_VERSION HD_BENCH_PLUGIN_VERSION
#endif

const hd_bench_rasteriser *hd_bench_plugin(void) {
    static const hd_bench_rasteriser plain = {.version = PLAIN_VERSION,
                                              .name = "plain <test> rasteriser",
                                              .create = create,
                                              .destroy = free,
                                              .clear = clear,
                                              .draw = draw,
                                              .test = test,
                                              .bake = bake,
                                              .free_baked = free,
                                              .draw_baked = draw_baked};
    return &plain;
}
