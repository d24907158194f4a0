// Halves the points' box across its longest side, again and again. Unlike a Morton or Hilbert key
// this suits a slab, a tower and a far outlier alike.
#include "tree/curve.h"

#include <cglm/vec3.h>
#include <stdbool.h>
#include <string.h>

enum {
    // Cells this small are left unsorted. Larger is quicker, until it nears the pairing's window.
    CELL_POINTS = 4,
    // Bounds the recursion. Only points that differ by less than 1e-9 of the extent get this far.
    MOST_HALVINGS = 96,
};

typedef struct curve {
    hd_curve_point *buffers[2]; // halvings move the points to and fro; the first gets the result
    vec3 pen;                   // where the curve has got to
} curve;

static void bound_points(hd_curve_point *points, uint32_t count, vec3 low, vec3 high) {
    glm_vec3_copy(points[0].at, low);
    glm_vec3_copy(points[0].at, high);
    for (uint32_t i = 1; i < count; i++) {
        glm_vec3_minv(low, points[i].at, low);
        glm_vec3_maxv(high, points[i].at, high);
    }
}

// Copies the points with those of the leading side first, and returns how many those are.
static uint32_t partition(const hd_curve_point *points, uint32_t count, int axis, float middle,
                          bool low_leads, hd_curve_point *parted) {
    uint32_t front = 0;
    for (uint32_t i = 0; i < count; i++) {
        // Writing to both ends spares a branch that cannot be predicted.
        parted[front] = points[i];
        parted[count - 1 - (i - front)] = points[i];
        front += (points[i].at[axis] < middle) == low_leads;
    }
    return front;
}

// Draws the curve through one cell, from the pen toward `goal`.
static void draw(curve *state, uint32_t first, uint32_t count, int depth, const vec3 goal) {
    hd_curve_point *points = state->buffers[depth % 2] + first;
    if (count > CELL_POINTS && depth < MOST_HALVINGS) {
        vec3 low, high, size, middle;
        bound_points(points, count, low, high);
        glm_vec3_sub(high, low, size);
        glm_vec3_center(low, high, middle);
        int axis = size[1] > size[0];
        axis = size[2] > size[axis] ? 2 : axis;
        bool low_leads = state->pen[axis] <= goal[axis];
        uint32_t leading = partition(points, count, axis, middle[axis], low_leads,
                                     state->buffers[1 - depth % 2] + first);
        if (leading > 0 && leading < count) {
            middle[axis] += size[axis] * (low_leads ? 0.25F : -0.25F);
            draw(state, first, leading, depth + 1, middle);
            draw(state, first + leading, count - leading, depth + 1, goal);
            return;
        }
    }
    if (depth % 2) memcpy(state->buffers[0] + first, points, count * sizeof *points);
    glm_vec3_copy(points[count - 1].at, state->pen);
}

void hd_sort_along_curve(hd_curve_point *points, hd_curve_point *spare, uint32_t count) {
    curve state = {.buffers = {points, spare}};
    vec3 goal;
    bound_points(points, count, state.pen, goal);
    goal[1] = state.pen[1];
    draw(&state, 0, count, 0, goal);
}
