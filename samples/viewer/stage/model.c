#include "stage/model.h"

#include <stdlib.h>
#include <string.h>

// A brush's size against its block's. The rest allows for rounding in the rasteriser.
static const double brush_fit = 0.99;

paint plain(uint32_t srgb) {
    return (paint){linear_colour(srgb), 0};
}

paint tinted(uint32_t srgb) {
    return (paint){linear_colour(srgb), 1};
}

block box_block(vec3s min, vec3s max) {
    const float outline[][2] = {{min.x, min.z}, {max.x, min.z}, {max.x, max.z}, {min.x, max.z}};
    return extruded_block(outline, 4, min.y, max.y);
}

block column_block(uint32_t sides, vec3s base, float height, const float radii[2]) {
    block result = {.count = sides};
    for (uint32_t end = 0; end < 2; end++) {
        for (uint32_t i = 0; i < sides; i++) {
            float angle = (float)(TURN * (i + 0.5) / sides);
            vec3s offset =
                xyz(radii[end] * cosf(angle), radii[end] * sinf(angle), end ? height : 0);
            result.rings[end][i] = glms_vec3_add(base, offset);
        }
    }
    return result;
}

block extruded_block(const float outline[][2], uint32_t count, float from_y, float to_y) {
    block result = {.count = count};
    for (uint32_t i = 0; i < count; i++) {
        result.rings[0][i] = xyz(outline[i][0], from_y, outline[i][1]);
        result.rings[1][i] = xyz(outline[i][0], to_y, outline[i][1]);
    }
    return result;
}

uint32_t mesh_add_vertex(mesh *mesh, vertex vertex) {
    APPEND(mesh->vertices, vertex);
    return mesh->vertices.count - 1;
}

void mesh_add_triangle(mesh *mesh, uint32_t a, uint32_t b, uint32_t c) {
    APPEND(mesh->indices, a);
    APPEND(mesh->indices, b);
    APPEND(mesh->indices, c);
}

void mesh_add_face(mesh *mesh, const vec3s *corners, uint32_t count, vec3s inside, paint paint) {
    vec3s normal = {{0}};
    for (uint32_t i = 2; i < count; i++)
        normal = glms_vec3_add(normal, glms_vec3_cross(glms_vec3_sub(corners[i - 1], corners[0]),
                                                       glms_vec3_sub(corners[i], corners[0])));
    bool reversed = glms_vec3_dot(normal, glms_vec3_sub(corners[0], inside)) < 0;
    normal = glms_vec3_scale_as(normal, reversed ? -1 : 1);

    uint32_t first = mesh->vertices.count;
    for (uint32_t i = 0; i < count; i++)
        mesh_add_vertex(mesh, (vertex){corners[reversed ? count - 1 - i : i], normal, paint, 0});
    for (uint32_t i = 2; i < count; i++) mesh_add_triangle(mesh, first, first + i - 1, first + i);
}

void mesh_add_block(mesh *mesh, const block *block, paint paint) {
    const vec3s *low = block->rings[0];
    const vec3s *high = block->rings[1];
    vec3s inside = {{0}};
    for (uint32_t i = 0; i < block->count; i++)
        inside =
            glms_vec3_muladds(glms_vec3_add(low[i], high[i]), 0.5F / (float)block->count, inside);

    mesh_add_face(mesh, low, block->count, inside, paint);
    mesh_add_face(mesh, high, block->count, inside, paint);
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t next = (i + 1) % block->count;
        mesh_add_face(mesh, (vec3s[]){low[i], low[next], high[next], high[i]}, 4, inside, paint);
    }
}

uint32_t model_lod_count(const model *model) {
    uint32_t count = 1;
    while (count < MAX_LODS && model->lod_distances[count - 1] > 0) count++;
    return count;
}

void model_add_block(model *model, block block, paint paint, role role) {
    uint32_t lods = role == DETAIL ? 1 : model_lod_count(model);
    for (uint32_t lod = 0; lod < lods; lod++) mesh_add_block(&model->lods[lod], &block, paint);
    if (role != OCCLUDER) return;

    double points[2 * MAX_RING * 3];
    for (uint32_t i = 0; i < 2 * block.count; i++)
        for (uint32_t axis = 0; axis < 3; axis++)
            points[3 * i + axis] = block.rings[i % 2][i / 2].raw[axis];
    model_add_brush(model, points, 2 * block.count, brush_fit);
}

void mean_point(const double *points, uint32_t count, double mean[3]) {
    mean[0] = mean[1] = mean[2] = 0;
    for (size_t i = 0; i < 3 * (size_t)count; i++) mean[i % 3] += points[i] / count;
}

void scale_points(double *points, uint32_t count, double scale) {
    double mean[3];
    mean_point(points, count, mean);
    for (size_t i = 0; i < 3 * (size_t)count; i++) points[i] = mix(mean[i % 3], points[i], scale);
}

void scale_triangle(vec3s corners[3], float scale) {
    vec3s mean =
        glms_vec3_divs(glms_vec3_add(glms_vec3_add(corners[0], corners[1]), corners[2]), 3);
    for (int i = 0; i < 3; i++)
        corners[i] = glms_vec3_muladds(glms_vec3_sub(corners[i], mean), scale, mean);
}

void model_add_brush(model *model, const double *points, uint32_t count, double scale) {
    double *scaled = memcpy(allocate(count, sizeof(double[3])), points, count * sizeof(double[3]));
    scale_points(scaled, count, scale);
    APPEND(model->brushes,
           (hd_brush){.shape = HD_BRUSH_POINTS, .points = scaled, .point_count = count});
}

void model_free(model *model) {
    for (int lod = 0; lod < MAX_LODS; lod++) {
        free(model->lods[lod].vertices.items);
        free(model->lods[lod].indices.items);
    }
    for (uint32_t i = 0; i < model->brushes.count; i++)
        free((void *)model->brushes.items[i].points);
    free(model->brushes.items);
    free(model->surface_corners.items);
    free(model->surface_sides.items);
}
