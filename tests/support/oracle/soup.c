#include "soup.h"

#include "must.h"
#include "vector.h"

static void read_corner(const hd_surface_desc *surface, size_t corner, double point[3]) {
    size_t vertex = surface->indices     ? surface->indices[corner]
                    : surface->indices16 ? surface->indices16[corner]
                                         : corner;
    size_t stride = surface->position_stride ? surface->position_stride : 3 * sizeof(float);
    const float *position = (const float *)((const char *)surface->positions + vertex * stride);
    for (int k = 0; k < 3; k++) point[k] = surface->origin[k] + position[k];
}

soup soup_of(const hd_surface_desc *surfaces, uint32_t count) {
    size_t room = 0;
    for (uint32_t i = 0; i < count; i++) room += surfaces[i].triangle_count;
    soup all = {.facets = must_allocate(room, sizeof(facet)), .bounds = empty_box()};
    for (uint32_t s = 0; s < count; s++) {
        const hd_surface_desc *surface = &surfaces[s];
        for (size_t i = 0; i < surface->triangle_count; i++) {
            hd_sides sides =
                surface->triangle_sides ? (hd_sides)surface->triangle_sides[i] : surface->sides;
            facet next = {.two_sided = sides == HD_SIDES_BOTH};
            for (size_t k = 0; k < 3; k++) {
                read_corner(surface, 3 * i + (surface->clockwise ? 2 - k : k), next.corners[k]);
                box_include(&all.bounds, next.corners[k]);
            }
            if (sides != HD_SIDES_NONE) all.facets[all.count++] = next;
        }
    }
    return all;
}

facet facet_placed(const facet *local, const hd_transform *transform) {
    bool mirrors = determinant3(transform->rows[0], transform->rows[1], transform->rows[2]) < 0;
    facet placed = {.two_sided = local->two_sided};
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 3; axis++)
            placed.corners[k][axis] =
                affine3(transform->rows[axis], local->corners[mirrors ? 2 - k : k]);
    return placed;
}

soup soup_placed(const soup *model, const hd_transform *transform) {
    soup copy = {must_allocate(model->count, sizeof(facet)), model->count, empty_box()};
    for (uint32_t i = 0; i < copy.count; i++) {
        copy.facets[i] = facet_placed(&model->facets[i], transform);
        for (int k = 0; k < 3; k++) box_include(&copy.bounds, copy.facets[i].corners[k]);
    }
    return copy;
}

// Gives each corner as (u, v, t): metres to the right of the line and above it, and its place
// along it. The line is then the point (0, 0), and a front runs counter-clockwise.
static void look_along(const ray *line, const facet *triangle, double seen[3][3]) {
    const double *along = line->direction;
    double speed = dot3(along, along), aside[3] = {0}, right[3], above[3];
    aside[3 * along[0] * along[0] > speed] = 1;
    cross3(along, aside, right);
    cross3(right, along, above);
    double right_length = sqrt(dot3(right, right)), above_length = sqrt(dot3(above, above));
    for (int k = 0; k < 3; k++) {
        double from[3];
        subtract3(triangle->corners[k], line->origin, from);
        seen[k][0] = dot3(from, right) / right_length;
        seen[k][1] = dot3(from, above) / above_length;
        seen[k][2] = dot3(from, along) / speed;
    }
}

static approach edge_approach(const double from[3], const double to[3]) {
    double step[3];
    subtract3(to, from, step);
    double part =
        -(from[0] * step[0] + from[1] * step[1]) / (step[0] * step[0] + step[1] * step[1]);
    part = greater(0, lesser(1, part));
    double u = from[0] + part * step[0], v = from[1] + part * step[1];
    return (approach){from[2] + part * step[2], sqrt(u * u + v * v), {u, v}};
}

bool facet_approach(const facet *triangle, const ray *line, approach *nearest) {
    // Below this part of the terms that it is summed from, an area is only their rounding.
    const double noise = 1e-13;
    double seen[3][3], weights[3], area = 0, terms = 0;
    look_along(line, triangle, seen);
    for (int k = 0; k < 3; k++) {
        const double *a = seen[(k + 1) % 3], *b = seen[(k + 2) % 3];
        area += weights[k] = a[0] * b[1] - a[1] * b[0];
        terms += fabs(a[0] * b[1]) + fabs(a[1] * b[0]);
    }
    if ((triangle->two_sided ? fabs(area) : area) <= noise * terms) return false;

    *nearest = (approach){0};
    if (weights[0] * area >= 0 && weights[1] * area >= 0 && weights[2] * area >= 0) {
        for (int k = 0; k < 3; k++) nearest->t += weights[k] / area * seen[k][2];
        return true;
    }
    nearest->metres = INFINITY;
    for (int k = 0; k < 3; k++) {
        approach on_edge = edge_approach(seen[k], seen[(k + 1) % 3]);
        if (on_edge.metres < nearest->metres) *nearest = on_edge;
    }
    return true;
}
