// Choosing a node's plane, by a score of splits and balance over a sample of candidates.
//
// The polygons' own planes cannot divide a convex surface, and would peel it one face at a time. So
// planes along the axes, and planes that stand upright on an edge, are candidates too.
#include "solid/bsp/build.h"

enum {
    // Candidates are scored on this many polygons. More choose better, and take longer.
    JURY = 40,
    // Fewer polygons than this are peeled, since a plane that holds none would add more than it
    // saves.
    FEWEST_TO_DIVIDE = 8,
    // From here down only balance counts, so that the tree ends within its limit.
    BALANCED_DEPTH = HD_MAX_SOLID_DEPTH / 2
};

typedef struct contest {
    hd_outline jury[JURY];
    uint32_t jurors;
    double thickness, split_cost;
    hd_cut best;
    double best_score;
} contest;

static void enter(contest *running, hd_cut cut, bool holds_polygon) {
    uint32_t counts[4] = {0};
    for (uint32_t i = 0; i < running->jurors; i++) {
        counts[hd_side_of(running->jury[i], cut, running->thickness)]++;
    }
    uint32_t front = counts[HD_FRONT], back = counts[HD_BACK];
    if (!holds_polygon && (front == 0 || back == 0)) return;
    double score = (front > back ? front : back) + (1 + running->split_cost) * counts[HD_ACROSS] -
                   0.5 * counts[HD_ON];
    if (score >= running->best_score) return;
    running->best = cut;
    running->best_score = score;
}

// Through the corner nearest to the middle along an axis, since edges often run there.
static void enter_axis(contest *running, hd_vector middle, int axis) {
    hd_vector nearest = running->jury[0].corners[0];
    for (uint32_t i = 1; i < running->jurors; i++) {
        hd_vector corner = running->jury[i].corners[0];
        if (fabs(hd_along(hd_sub(corner, middle), axis)) <
            fabs(hd_along(hd_sub(nearest, middle), axis))) {
            nearest = corner;
        }
    }
    enter(running, hd_cut_through(nearest, hd_axis_vector(axis, 1)), false);
}

static void enter_edges(contest *running, hd_outline polygon) {
    hd_vector normal = hd_outline_area(polygon);
    for (uint32_t i = 0; i < polygon.count && i < 4; i++) {
        hd_vector edge = hd_sub(hd_next_corner(polygon, i), polygon.corners[i]);
        hd_vector outward = hd_direction_of(hd_cross(edge, normal));
        enter(running, hd_cut_through(polygon.corners[i], outward), false);
    }
}

static void enter_dividers(contest *running) {
    hd_vector middles[JURY];
    for (uint32_t i = 0; i < running->jurors; i++) middles[i] = hd_outline_middle(running->jury[i]);
    hd_vector middle = hd_outline_middle((hd_outline){middles, running->jurors});
    for (int axis = 0; axis < 3; axis++) enter_axis(running, middle, axis);
    uint32_t central = 0;
    for (uint32_t i = 1; i < running->jurors; i++) {
        hd_vector own = hd_sub(middles[i], middle), best = hd_sub(middles[central], middle);
        if (hd_dot(own, own) < hd_dot(best, best)) central = i;
    }
    enter_edges(running, running->jury[central]);
}

// One from each of `parts` even runs of `count` items.
static uint32_t pick(uint32_t part, uint32_t parts, uint32_t count, hd_rng *rng) {
    uint32_t first = (uint32_t)((uint64_t)part * count / parts);
    uint32_t end = (uint32_t)((uint64_t)(part + 1) * count / parts);
    return first + hd_rng_below(rng, end - first);
}

hd_cut hd_choose_splitter(const hd_pieces *polygons, uint32_t first, double thickness,
                          const hd_solid_options *options, uint32_t depth, hd_rng *rng) {
    uint32_t count = polygons->list.count - first;
    if (count == 1) return polygons->list.items[first].plane;
    contest running = {.jurors = count < JURY ? count : JURY,
                       .thickness = thickness,
                       .split_cost = depth < BALANCED_DEPTH ? options->split_cost : 0,
                       .best_score = INFINITY};
    for (uint32_t i = 0; i < running.jurors; i++) {
        running.jury[i] = hd_outline_at(polygons, first + pick(i, running.jurors, count, rng));
    }
    uint32_t candidates = count < options->candidates ? count : options->candidates;
    for (uint32_t i = 0; i < candidates; i++) {
        enter(&running, polygons->list.items[first + pick(i, candidates, count, rng)].plane, true);
    }
    if (count >= FEWEST_TO_DIVIDE) enter_dividers(&running);
    return running.best;
}
