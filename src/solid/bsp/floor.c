#include "solid/bsp/floor.h"

// How far a model may dip below its rim: the lesser of these parts of its height and its diagonal.
// With more, a hut on stilts would be taken to stand on the ground.
#define DEEPEST_DIP_OF_HEIGHT 0.2
#define DEEPEST_DIP_OF_DIAGONAL 0.04
// The part of the rim that a floor must close to be worth raising by the whole of that depth. Less
// follows a ragged rim further up, and leaves a taller gap under the brushes.
#define RAISING_COST 0.5

enum {
    LEVELS = 64
};

// The open edges near one side of the box, in equal steps of height above it. An edge counts at its
// higher end, since only a floor that is that high meets the wall all along it.
typedef struct rim {
    double lengths[LEVELS];
    double tops[LEVELS]; // the greatest height in each step
    double length;
} rim;

static rim measure_rim(const hd_fragments *open_edges, hd_plane side, double deepest_dip) {
    rim found = {0};
    for (uint32_t i = 0; i < open_edges->list.count; i++) {
        const hd_vector *ends = hd_contour_at(open_edges, i).corners;
        double top =
            hd_max(-hd_min(hd_plane_distance(side, ends[0]), hd_plane_distance(side, ends[1])), 0);
        // An opening that is glazed is no missing floor.
        if (top >= deepest_dip || open_edges->list.items[i].source != HD_NONE) continue;
        int level = (int)hd_min(top / deepest_dip * LEVELS, LEVELS - 1);
        double length = hd_length(hd_sub(ends[1], ends[0]));
        found.lengths[level] += length;
        found.tops[level] = hd_max(found.tops[level], top);
        found.length += length;
    }
    return found;
}

// The height at which a floor closes most of the rim for the least loss.
static double floor_height(const rim *low, double deepest_dip) {
    double closed = 0, best = 0, height = 0;
    for (int level = 0; level < LEVELS; level++) {
        if (low->lengths[level] == 0) continue;
        closed += low->lengths[level] / low->length;
        double score = closed + RAISING_COST * (1 - low->tops[level] / deepest_dip);
        if (score > best) height = low->tops[level];
        best = hd_max(best, score);
    }
    return height;
}

bool hd_find_missing_floor(const hd_fragments *open_edges, hd_aabb bounds, hd_plane *floor) {
    double best = 0;
    for (int axis = 1; axis < 3; axis++) {
        double deepest_dip =
            hd_min(DEEPEST_DIP_OF_HEIGHT * hd_along(hd_sub(bounds.max, bounds.min), axis),
                   DEEPEST_DIP_OF_DIAGONAL * hd_aabb_diagonal(bounds));
        hd_plane bottom = hd_aabb_side(bounds, 2 * axis), top = hd_aabb_side(bounds, 2 * axis + 1);
        rim low = measure_rim(open_edges, bottom, deepest_dip);
        // A floor is far more open than the side opposite. A tunnel is as open at both ends.
        double lead = low.length - 2 * measure_rim(open_edges, top, deepest_dip).length;
        if (lead <= best) continue;
        best = lead;
        *floor = (hd_plane){bottom.normal, bottom.offset - floor_height(&low, deepest_dip)};
    }
    return best > 0;
}
