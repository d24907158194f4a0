#include "solid/query/world_walk.h"

#include "base/bits.h"

enum {
    STACK_SIZE = 256
};

// Stands in for infinity, which would make NaN when multiplied by zero.
#define FAR 1e30

static float tame(double value) {
    return (float)hd_max(-FAR, hd_min(value, FAR));
}

bool hd_grid_probe_enter(const hd_probe *probe, const double origin[3], const hd_grid *grid,
                         hd_grid_probe *entered) {
    hd_vector padding = hd_probe_padding(probe);
    double start[3], wide[3], metres[3], rate[3];
    hd_interval inside = {0, probe->reach};
    for (int axis = 0; axis < 3; axis++) {
        double steps = 1.0 / grid->step[axis];
        start[axis] = (hd_along(probe->start, axis) - origin[axis] - grid->low[axis]) * steps;
        rate[axis] = hd_along(probe->direction, axis) * steps;
        // Floats err by a hundredth of a step inside the grid, and doubles in proportion outside.
        wide[axis] =
            hd_along(padding, axis) * steps * (1 + 1e-6) + 0.25 + 1e-14 * fabs(start[axis]);
        metres[axis] = rate[axis] != 0 ? 1 / rate[axis] : FAR;
        double a = (-wide[axis] - start[axis]) * metres[axis];
        double b = (HD_GRID_STEPS + wide[axis] - start[axis]) * metres[axis];
        inside.from = hd_max(inside.from, hd_min(a, b));
        inside.to = hd_min(inside.to, hd_max(a, b));
    }
    if (hd_interval_is_empty(inside)) return false;
    entered->probe = probe;
    entered->entry = inside.from;
    for (int axis = 0; axis < 3; axis++) {
        double centre = start[axis] + rate[axis] * inside.from;
        double ahead = copysign(wide[axis], metres[axis]);
        entered->lead[axis] = tame(centre + ahead);
        entered->tail[axis] = tame(centre - ahead);
        entered->metres[axis] = tame(metres[axis]);
        entered->first_side[axis] = metres[axis] < 0;
    }
    return true;
}

static float reach_of(const hd_grid_probe *entered) {
    return (float)((entered->probe->reach - entered->entry) * (1 + 1e-6));
}

void hd_grid_probe_test(const hd_grid_probe *entered, const hd_boxes *boxes, uint32_t count,
                        hd_lanes *lanes) {
    // Plain loops over whole nodes, which compilers turn into vector code.
    float from[HD_WIDTH], to[HD_WIDTH], reach = reach_of(entered);
    for (int lane = 0; lane < HD_WIDTH; lane++) {
        from[lane] = 0;
        to[lane] = reach;
    }
    for (int axis = 0; axis < 3; axis++) {
        const uint16_t *first = boxes->corner[entered->first_side[axis]][axis];
        const uint16_t *last = boxes->corner[1 - entered->first_side[axis]][axis];
        float lead = entered->lead[axis], tail = entered->tail[axis];
        float metres = entered->metres[axis];
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC unroll 1
#endif
        for (int lane = 0; lane < HD_WIDTH; lane++) {
            float in = ((float)first[lane] - lead) * metres;
            float out = ((float)last[lane] - tail) * metres;
            from[lane] = in > from[lane] ? in : from[lane];
            to[lane] = out < to[lane] ? out : to[lane];
        }
    }
    uint32_t mask = 0;
    for (int lane = 0; lane < HD_WIDTH; lane++) {
        mask |= (uint32_t)(from[lane] <= to[lane]) << lane;
        lanes->from[lane] = from[lane];
        lanes->to[lane] = to[lane];
    }
    lanes->mask = mask & ((1U << count) - 1);
}

typedef struct pending {
    uint32_t child;
    float from;
} pending;

// Pushes the children that the probe meets, with the nearest on top. Gives the new height.
static int push_children(const hd_tree_walk *walk, const hd_node *node, pending *stack,
                         int bottom) {
    hd_lanes lanes;
    hd_grid_probe_test(&walk->entered, &node->boxes, node->count, &lanes);
    int top = bottom;
    for (uint32_t mask = lanes.mask; mask; mask &= mask - 1) {
        uint32_t lane = hd_lowest_bit(mask);
        int place = top++;
        for (; place > bottom && stack[place - 1].from < lanes.from[lane]; place--) {
            stack[place] = stack[place - 1];
        }
        stack[place] = (pending){node->child[lane], lanes.from[lane]};
    }
    return top;
}

void hd_walk_wide_tree(const hd_tree_walk *walk, uint32_t node) {
    pending stack[STACK_SIZE];
    stack[0] = (pending){node, 0};
    int top = 1;
    while (top > 0 && !hd_probe_is_done(walk->entered.probe)) {
        pending next = stack[--top];
        if (next.from > reach_of(&walk->entered)) continue;
        if (next.child & HD_LEAF) {
            walk->visit(walk->context, &walk->entered, next.child & ~HD_LEAF);
            continue;
        }
        const hd_node *inner = &walk->nodes[next.child];
        if (walk->brushes_only && inner->trunk_width == 0 && inner->brush_width == 0) continue;
        if (top + HD_WIDTH > STACK_SIZE) {
            // Only a tree over 35 levels deep gets here, and each call serves as many more.
            hd_walk_wide_tree(walk, next.child);
        } else {
            top = push_children(walk, inner, stack, top);
        }
    }
}
