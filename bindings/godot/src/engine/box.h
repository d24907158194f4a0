// Axis-aligned boxes as hd_query_batch() reads them, and Godot's transforms applied to them.
#pragma once

#include "engine/containers.h"
#include "engine/types.h"

#include <cglm/vec3.h>
#include <float.h>
#include <string.h>

typedef struct box {
    vec3 min, max;
} box;

typedef LIST(box) box_list;

/// Whether two values have the same bits. A NaN that stays is then no change.
static inline bool same_bits(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size) == 0;
}

/// Godot takes a custom AABB of all zeros as none.
static inline bool aabb_is_set(const gd_aabb *aabb) {
    for (int i = 0; i < 3; i++)
        if (aabb->position[i] != 0 || aabb->size[i] != 0) return true;
    return false;
}

static inline box box_of(const gd_aabb *aabb) {
    box result;
    for (int i = 0; i < 3; i++) {
        result.min[i] = aabb->position[i] + glm_min(aabb->size[i], 0);
        result.max[i] = aabb->position[i] + glm_max(aabb->size[i], 0);
    }
    return result;
}

static inline box box_grown(box b, float margin) {
    glm_vec3_subs(b.min, margin, b.min);
    glm_vec3_adds(b.max, margin, b.max);
    return b;
}

static inline box box_joined(box a, box b) {
    glm_vec3_minv(a.min, b.min, a.min);
    glm_vec3_maxv(a.max, b.max, a.max);
    return a;
}

static inline bool box_touches(const box *a, const box *b) {
    for (int i = 0; i < 3; i++)
        if (a->max[i] < b->min[i] || b->max[i] < a->min[i]) return false;
    return true;
}

static inline bool box_holds(const box *outer, const box *inner) {
    for (int i = 0; i < 3; i++)
        if (inner->min[i] < outer->min[i] || inner->max[i] > outer->max[i]) return false;
    return true;
}

/// The box's centre as seen from `origin`, and half its size.
static inline void box_about(const box *b, const vec3 origin, vec3 centre, vec3 half) {
    for (int i = 0; i < 3; i++) {
        half[i] = 0.5f * (b->max[i] - b->min[i]);
        centre[i] = b->min[i] - origin[i] + half[i];
    }
}

/// Whether Hulldown takes these coordinates. False for a NaN.
static inline bool box_is_sane(const box *b) {
    for (int i = 0; i < 3; i++)
        if (!(fabsf(b->min[i]) < 1e8f && fabsf(b->max[i]) < 1e8f)) return false;
    return true;
}

/// Encloses the transformed box, however the renderer's own arithmetic rounds.
static inline box box_transformed(const box *b, const gd_transform *transform) {
    vec3 centre, half;
    box_about(b, GLM_VEC3_ZERO, centre, half);
    box result;
    for (int i = 0; i < 3; i++) {
        float middle = transform->origin[i], reach = 0, size = fabsf(middle);
        for (int j = 0; j < 3; j++) {
            middle += transform->rows[i][j] * centre[j];
            reach += fabsf(transform->rows[i][j]) * half[j];
            size += fabsf(transform->rows[i][j] * centre[j]);
        }
        reach += 4 * FLT_EPSILON * (size + reach);
        result.min[i] = middle - reach;
        result.max[i] = middle + reach;
    }
    return result;
}

static inline void transform_axis(const gd_transform *transform, int axis, vec3 column) {
    for (int i = 0; i < 3; i++) column[i] = transform->rows[i][axis];
}

static inline float transform_determinant(const gd_transform *transform) {
    vec3 axes[3], normal;
    for (int i = 0; i < 3; i++) transform_axis(transform, i, axes[i]);
    glm_vec3_cross(axes[0], axes[1], normal);
    return glm_vec3_dot(normal, axes[2]);
}

/// The length of the longest axis.
static inline float transform_scale(const gd_transform *transform) {
    float most = 0;
    for (int i = 0; i < 3; i++) {
        vec3 axis;
        transform_axis(transform, i, axis);
        most = glm_max(most, glm_vec3_norm2(axis));
    }
    return sqrtf(most);
}
