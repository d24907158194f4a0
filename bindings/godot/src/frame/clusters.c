// The clusters are the leaves of a k-d tree that is split at midpoints. It takes a box as a point
// in six dimensions, which also parts large boxes from small ones.
#include "frame/clusters.h"

/// The nodes are sorted anew once there has been a stray for this many of them.
enum {
    NODES_PER_STRAY = 4
};

static void append(clusters *c, uint32_t slot, const box *b) {
    if (c->all.count == 0 || c->all.items[c->all.count - 1].count == CLUSTER_SIZE) {
        LIST_PUSH(c->all, (cluster){c->slots.count, 0});
        LIST_PUSH(c->bounds, *b);
    }
    c->all.items[c->all.count - 1].count++;
    LIST_PUSH(c->slots, slot);
    LIST_PUSH(c->boxes, *b);
    LIST_PUSH(c->owners, c->all.count - 1);
    c->places.items[slot] = c->slots.count;
}

void clusters_set(clusters *c, uint32_t slot, const box *b) {
    if (slot >= c->places.count) LIST_RESIZE(c->places, slot + 1);
    bool is_new = c->places.items[slot] == 0;
    if (is_new) append(c, slot, b);
    uint32_t place = c->places.items[slot] - 1;
    box *bounds = &c->bounds.items[c->owners.items[place]];
    c->strays += is_new || !box_holds(bounds, b);
    c->boxes.items[place] = *b;
    *bounds = box_joined(*bounds, *b);
}

static float coordinate(const box *b, int dimension) {
    return dimension < 3 ? b->min[dimension] : b->max[dimension - 3];
}

/// Finds the least and the greatest of each coordinate.
static void measure(const clusters *c, cluster run, box *least, box *most) {
    box low = c->boxes.items[run.first], high = low;
    for (uint32_t place = run.first + 1; place < run.first + run.count; place++) {
        box *b = &c->boxes.items[place];
        glm_vec3_minv(low.min, b->min, low.min);
        glm_vec3_minv(low.max, b->max, low.max);
        glm_vec3_maxv(high.min, b->min, high.min);
        glm_vec3_maxv(high.max, b->max, high.max);
    }
    *least = low;
    *most = high;
}

/// Gives how many of the run it has put first. That is neither none nor all.
static uint32_t split(clusters *c, cluster run, const box *least, const box *most) {
    int widest = 0;
    for (int i = 1; i < 6; i++)
        if (coordinate(most, i) - coordinate(least, i) >
            coordinate(most, widest) - coordinate(least, widest))
            widest = i;
    float middle = 0.5f * (coordinate(least, widest) + coordinate(most, widest));
    box *boxes = c->boxes.items + run.first;
    uint32_t *slots = c->slots.items + run.first, below = 0;
    // Swapping every box costs less than a branch that cannot be predicted.
    for (uint32_t i = 0; i < run.count; i++) {
        bool is_below = coordinate(&boxes[i], widest) < middle;
        box moved = boxes[i];
        uint32_t slot = slots[i];
        boxes[i] = boxes[below];
        slots[i] = slots[below];
        boxes[below] = moved;
        slots[below] = slot;
        below += is_below;
    }
    return below ? below : run.count / 2;
}

static void add_cluster(clusters *c, cluster run, box bounds) {
    for (uint32_t place = run.first; place < run.first + run.count; place++) {
        c->places.items[c->slots.items[place]] = place + 1;
        c->owners.items[place] = c->all.count;
    }
    LIST_PUSH(c->all, run);
    LIST_PUSH(c->bounds, bounds);
}

void clusters_tidy(clusters *c) {
    if (c->strays <= c->slots.count / NODES_PER_STRAY) return;
    c->strays = c->all.count = c->bounds.count = 0;
    LIST(cluster) waiting = {0};
    LIST_PUSH(waiting, (cluster){0, c->slots.count});
    // Lower places go first, so that the last cluster ends at the last place, as append() needs.
    while (waiting.count) {
        cluster run = waiting.items[--waiting.count];
        box least, most;
        measure(c, run, &least, &most);
        if (run.count <= CLUSTER_SIZE) {
            add_cluster(c, run, box_joined(least, most));
            continue;
        }
        uint32_t below = split(c, run, &least, &most);
        LIST_PUSH(waiting, (cluster){run.first + below, run.count - below});
        LIST_PUSH(waiting, (cluster){run.first, below});
    }
    free(waiting.items);
}

void clusters_free(clusters *c) {
    void *blocks[] = {c->all.items,   c->bounds.items, c->slots.items,
                      c->boxes.items, c->places.items, c->owners.items};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) free(blocks[i]);
}
