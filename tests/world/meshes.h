// Small meshes for the tests of brushes.
#ifndef HD_TESTS_WORLD_MESHES_H
#define HD_TESTS_WORLD_MESHES_H

#include "checks.h"

#include "geometry/vector.h"

enum {
    MESH_ROOM = 1024
};

typedef struct mesh {
    double points[MESH_ROOM][3];
    uint32_t triangles[MESH_ROOM][3];
    uint32_t point_count, triangle_count;
} mesh;

static inline hd_brush brush_of(const mesh *model) {
    return (hd_brush){.shape = HD_BRUSH_POINTS,
                      .points = model->points[0],
                      .point_count = model->point_count,
                      .triangles = model->triangles[0],
                      .triangle_count = model->triangle_count};
}

// A fan with corners of its own, as in a file with flat shading.
static inline void add_face(mesh *model, const hd_vector *corners, uint32_t count) {
    uint32_t first = model->point_count;
    REQUIRE(first + count <= MESH_ROOM);
    for (uint32_t i = 0; i < count; i++) {
        hd_vector_store(corners[i], model->points[model->point_count++]);
        if (i < 2) continue;
        memcpy(model->triangles[model->triangle_count++],
               (uint32_t[3]){first, first + i - 1, first + i}, sizeof(uint32_t[3]));
    }
}

// An outline of x and y that can all be seen from its first corner, raised to `height`.
static inline void add_prism(mesh *model, const double *outline, uint32_t count, double height) {
    hd_vector caps[2][MESH_ROOM / 4];
    for (uint32_t i = 0; i < 2 * count; i++) {
        caps[i % 2][i / 2] =
            (hd_vector){outline[i / 2 * 2], outline[i / 2 * 2 + 1], i % 2 * height};
    }
    add_face(model, caps[0], count);
    if (height == 0) return;
    add_face(model, caps[1], count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t next = (i + 1) % count;
        add_face(model, (hd_vector[]){caps[0][i], caps[0][next], caps[1][next], caps[1][i]}, 4);
    }
}

static inline void add_block(mesh *model, double x0, double y0, double x1, double y1,
                             double height) {
    add_prism(model, (double[]){x0, y0, x1, y0, x1, y1, x0, y1}, 4, height);
}

static inline void add_drum(mesh *model, uint32_t sides, double radius, double height) {
    double outline[MESH_ROOM / 2];
    for (uint32_t i = 0; i < sides; i++) {
        outline[2 * i] = radius * cos(6.283185307179586 * i / sides);
        outline[2 * i + 1] = radius * sin(6.283185307179586 * i / sides);
    }
    add_prism(model, outline, sides, height);
}

// Turns a mesh at random, moves it, and rounds it to multiples of `unit` unless that is zero.
static inline void tumble(mesh *model, rng *random, double offset, double unit) {
    for (int axis = 0; axis < 3; axis++) {
        double angle = rng_between(random, 0, 6.3);
        for (uint32_t i = 0; i < model->point_count; i++) {
            double *u = &model->points[i][axis];
            double *v = &model->points[i][(axis + 1) % 3];
            double turned = *u * cos(angle) - *v * sin(angle);
            *v = *u * sin(angle) + *v * cos(angle);
            *u = turned;
        }
    }
    for (uint32_t i = 0; i < 3 * model->point_count; i++) {
        double *value = &model->points[i / 3][i % 3];
        *value = unit > 0 ? round((*value + offset) / unit) * unit : *value + offset;
    }
}

#endif
