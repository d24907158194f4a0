// Choosing a node's plane, by a score of splits and balance over a sample of candidates.
//
// The polygons' own planes cannot divide a convex surface, and would peel it one face at a time. So
// planes along the axes, and planes that stand upright on an edge, are candidates too.
#include "solid/bsp/build.h"

enum {
    // Candidates are scored on this many polygons. More choose better, and take longer.
    SAMPLE_SIZE = 40,
    // Fewer polygons than this are peeled, since a plane that holds none would add more than it
    // saves.
    FEWEST_TO_DIVIDE = 8,
    // From here down only balance counts, so that the tree ends within its limit.
    BALANCED_DEPTH = HD_MAX_SOLID_DEPTH / 2
};

typedef struct plane_search {
    hd_contour sample[SAMPLE_SIZE];
    uint32_t sample_count;
    double thickness, split_cost;
    hd_plane best;
    double best_score;
} plane_search;

static void try_plane(plane_search *search, hd_plane cut, bool holds_polygon) {
    uint32_t counts[4] = {0};
    for (uint32_t i = 0; i < search->sample_count; i++) {
        counts[hd_classify(search->sample[i], cut, search->thickness)]++;
    }
    uint32_t front = counts[HD_FRONT], back = counts[HD_BACK];
    if (!holds_polygon && (front == 0 || back == 0)) return;
    double score =
        hd_maxu(front, back) + (1 + search->split_cost) * counts[HD_ACROSS] - 0.5 * counts[HD_ON];
    if (score >= search->best_score) return;
    search->best = cut;
    search->best_score = score;
}

// Through the corner nearest to the middle along an axis, since edges often run there.
static void try_axis(plane_search *search, hd_vector middle, int axis) {
    hd_vector nearest = search->sample[0].corners[0];
    for (uint32_t i = 1; i < search->sample_count; i++) {
        hd_vector corner = search->sample[i].corners[0];
        if (fabs(hd_along(hd_sub(corner, middle), axis)) <
            fabs(hd_along(hd_sub(nearest, middle), axis))) {
            nearest = corner;
        }
    }
    try_plane(search, hd_plane_through(nearest, hd_axis_vector(axis, 1)), false);
}

static void try_edges(plane_search *search, hd_contour polygon) {
    hd_vector normal = hd_contour_area(polygon);
    for (uint32_t i = 0; i < polygon.count && i < 4; i++) {
        hd_vector edge = hd_sub(hd_next_corner(polygon, i), polygon.corners[i]);
        hd_vector outward = hd_unit_or_zero(hd_cross(edge, normal));
        try_plane(search, hd_plane_through(polygon.corners[i], outward), false);
    }
}

static void try_dividers(plane_search *search) {
    hd_vector middles[SAMPLE_SIZE];
    for (uint32_t i = 0; i < search->sample_count; i++)
        middles[i] = hd_contour_middle(search->sample[i]);
    hd_vector middle = hd_contour_middle((hd_contour){middles, search->sample_count});
    for (int axis = 0; axis < 3; axis++) try_axis(search, middle, axis);
    uint32_t central = 0;
    for (uint32_t i = 1; i < search->sample_count; i++) {
        hd_vector own = hd_sub(middles[i], middle), best = hd_sub(middles[central], middle);
        if (hd_dot(own, own) < hd_dot(best, best)) central = i;
    }
    try_edges(search, search->sample[central]);
}

// One from each of `parts` even runs of `count` items.
static uint32_t pick(uint32_t part, uint32_t parts, uint32_t count, hd_rng *rng) {
    uint32_t first = (uint32_t)((uint64_t)part * count / parts);
    uint32_t end = (uint32_t)((uint64_t)(part + 1) * count / parts);
    return first + hd_rng_below(rng, end - first);
}

hd_plane hd_choose_splitter(const hd_fragments *polygons, uint32_t first, double thickness,
                            const hd_solid_options *options, uint32_t depth, hd_rng *rng) {
    uint32_t count = polygons->list.count - first;
    if (count == 1) return polygons->list.items[first].plane;
    plane_search search = {.sample_count = hd_minu(count, SAMPLE_SIZE),
                           .thickness = thickness,
                           .split_cost = depth < BALANCED_DEPTH ? options->split_cost : 0,
                           .best_score = INFINITY};
    for (uint32_t i = 0; i < search.sample_count; i++) {
        search.sample[i] =
            hd_contour_at(polygons, first + pick(i, search.sample_count, count, rng));
    }
    uint32_t candidates = hd_minu(count, options->candidates);
    for (uint32_t i = 0; i < candidates; i++) {
        try_plane(&search, polygons->list.items[first + pick(i, candidates, count, rng)].plane,
                  true);
    }
    if (count >= FEWEST_TO_DIVIDE) try_dividers(&search);
    return search.best;
}
