#include "solid/query/world_walk.h"

#include "base/bits.h"

enum {
    STACK_SIZE = 256
};

// Stands in for infinity, which would make NaN when multiplied by zero.
#define FAR 1e30

// A probe in the steps of a tree's grid. Its floats count from where it enters the grid, and are
// padded for their rounding.
typedef struct grid_probe {
    const hd_probe *probe;
    double entry;      // metres from the probe's start
    float lead[3];     // where the probe's leading faces start
    float tail[3];     // and its trailing faces
    float metres[3];   // along the way for each step
    int first_side[3]; // the side of a box that it meets first
} grid_probe;

// The boxes of one node or packet that a probe passes through.
typedef struct lane_hits {
    uint32_t mask;
    float from[HD_WIDTH], to[HD_WIDTH]; // metres from the entry
} lane_hits;

typedef struct tree_walk {
    grid_probe entered;
    const hd_object_tree *objects;
    bool occluders_only; // leaves out nodes that have none below them
    bool brushes_only;   // likewise in the top tree, which does not know where surfaces are
    hd_slot_visitor *visit;
    void *context;
} tree_walk;

static float finite_float(double value) {
    return (float)hd_max(-FAR, hd_min(value, FAR));
}

// False if the probe misses the whole grid.
static bool enter_grid(const hd_probe *probe, const double origin[3], const hd_grid *grid,
                       grid_probe *entered) {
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
        entered->lead[axis] = finite_float(centre + ahead);
        entered->tail[axis] = finite_float(centre - ahead);
        entered->metres[axis] = finite_float(metres[axis]);
        entered->first_side[axis] = metres[axis] < 0;
    }
    return true;
}

static float reach_of(const grid_probe *entered) {
    return (float)((entered->probe->reach - entered->entry) * (1 + 1e-6));
}

static void test_boxes(const grid_probe *entered, const hd_boxes *boxes, uint32_t count,
                       lane_hits *lanes) {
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
            from[lane] = hd_maxf(in, from[lane]);
            to[lane] = hd_minf(out, to[lane]);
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
static int push_children(const tree_walk *walk, const hd_node *node, pending *stack, int bottom) {
    lane_hits lanes;
    test_boxes(&walk->entered, &node->boxes, node->count, &lanes);
    int top = bottom;
    for (uint32_t mask = lanes.mask; mask; mask &= mask - 1) {
        uint32_t lane = hd_lowest_bit(mask);
        int place = top++;
        for (; place > bottom && stack[place - 1].from < lanes.from[lane]; place--) {
            stack[place] = stack[place - 1];
        }
        stack[place] = (pending){node->first_child + lane, lanes.from[lane]};
    }
    return top;
}

static void visit_leaf(const tree_walk *walk, uint32_t leaf) {
    const hd_packet *packet = &walk->objects->tree.packets[leaf];
    lane_hits lanes;
    test_boxes(&walk->entered, &packet->boxes, packet->count, &lanes);
    for (uint32_t mask = lanes.mask; mask; mask &= mask - 1) {
        walk->visit(walk->context, walk->objects, packet, packet->first + hd_lowest_bit(mask));
    }
}

static void walk_from(const tree_walk *walk, uint32_t node) {
    pending stack[STACK_SIZE];
    stack[0] = (pending){node, 0};
    int top = 1;
    while (top > 0 && !hd_probe_is_done(walk->entered.probe)) {
        pending next = stack[--top];
        if (next.from > reach_of(&walk->entered)) continue;
        if (next.child & HD_LEAF) {
            visit_leaf(walk, next.child & ~HD_LEAF);
            continue;
        }
        const hd_node *inner = &walk->objects->tree.nodes[next.child];
        if (walk->occluders_only && inner->trunk_width == 0 && inner->brush_width == 0 &&
            inner->piece_size == 0)
            continue;
        if (top + HD_WIDTH > STACK_SIZE) {
            // Only a tree over 35 levels deep gets here, and each call serves as many more.
            walk_from(walk, next.child);
        } else {
            top = push_children(walk, inner, stack, top);
        }
    }
}

static void walk_top_node(tree_walk *walk, const hd_probe *probe, const hd_top_node *node) {
    // Doubles err in proportion to the coordinates.
    double slack = 1e-9 + 1e-14 * hd_length(probe->start);
    hd_vector padding = hd_add(hd_probe_padding(probe), (hd_vector){slack, slack, slack});
    double from[HD_WIDTH];
    uint32_t met[HD_WIDTH], count = 0; // lanes, nearest first
    for (uint32_t lane = 0; lane < node->count; lane++) {
        if (walk->brushes_only && node->trunk_width[lane] == 0 && node->brush_width[lane] == 0)
            continue;
        hd_box box = hd_top_lane_bounds(node, lane);
        hd_interval inside =
            hd_interval_in_aabb((hd_interval){0, probe->reach}, probe->start, probe->direction,
                                hd_aabb_grown(hd_aabb_of_box(&box), padding));
        if (hd_interval_is_empty(inside)) continue;
        from[lane] = inside.from;
        uint32_t place = count++;
        for (; place > 0 && from[met[place - 1]] > inside.from; place--)
            met[place] = met[place - 1];
        met[place] = lane;
    }
    for (uint32_t i = 0; i < count && from[met[i]] <= probe->reach && !hd_probe_is_done(probe);
         i++) {
        hd_top_child child = node->child[met[i]];
        if (!(node->leaves >> met[i] & 1)) {
            walk_top_node(walk, probe, child.node);
        } else if (enter_grid(probe, child.objects->origin, &child.objects->tree.grid,
                              &walk->entered)) {
            walk->objects = child.objects;
            walk_from(walk, 0);
        }
    }
}

void hd_walk_slots(const hd_world *world, const hd_probe *probe, bool occluders_only,
                   hd_slot_visitor *visit, void *context) {
    tree_walk walk = {.occluders_only = occluders_only,
                      .brushes_only = occluders_only && world->surface_count == 0,
                      .visit = visit,
                      .context = context};
    walk_top_node(&walk, probe, hd_top_tree_start(&world->top_tree));
}
