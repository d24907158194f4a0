// Closing the seams that lean a little from upright.
//
// Such a seam crosses many columns, and only part of the height of each, so slivers do not close
// it. Nor do spans. They measure a gap up the column, and at a lean of 1 in 100 a gap of 0.1 mm is
// 10 mm tall. So each steep side is kept as a steep edge, and the gap between two is measured
// across:
//
//     |AAAA|AAAA|AA/B|BBBB|
//     |AAAA|AAA/|BBBB|BBBB|
//     |AAAA|A/BB|BBBB|BBBB|
//          ^         ^
//       A's backing  B's
//
// A's right steep edge faces B's left one. Each brush covers all that lies between its steep edge
// and its backing, a column's edge inside it. If the steep edges are within the weld distance, the
// columns between the two backings get spans.
#ifndef HD_CULL_KERNEL_BRUSHES_STEEP_EDGES_H
#define HD_CULL_KERNEL_BRUSHES_STEEP_EDGES_H

#include "cull/kernel/brushes/welds.h"

static inline double side_at(const hd_section_side *side, double column) {
    return side->slope + side->gradient * column;
}

// The slope of a section's bottom or top at a place among the columns.
static inline double section_at(const hd_section *section, int chain, double column) {
    double sign = chain == HD_TOP ? 1 : -1, least = HD_UNBOUNDED;
    for (uint32_t i = 0; i < section->side_count[chain]; i++)
        least = hd_min(least, sign * side_at(&section->sides[chain][i], column));
    return sign * least;
}

// Narrows `ends`, two places among the columns, to where `own` is on the section's border.
static void trim_to_section(const hd_section *section, const hd_section_side *own, double ends[2]) {
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        double sign = chain == HD_TOP ? 1 : -1;
        for (uint32_t i = 0; i < section->side_count[chain]; i++) {
            const hd_section_side *other = &section->sides[chain][i];
            double room = sign * ((double)other->slope - own->slope);
            double gain = sign * ((double)other->gradient - own->gradient);
            if (gain > 0) ends[0] = hd_max(ends[0], -room / gain);
            if (gain < 0) ends[1] = hd_min(ends[1], -room / gain);
            if (gain == 0 && room < 0) ends[1] = -HD_UNBOUNDED;
        }
    }
}

// `hand` is the end of the section that `side` is at. False if it is not worth holding.
static bool steep_edge_of(const walk *w, const hd_section *section, const hd_section_side *side,
                          int hand, hd_steep_edge *edge) {
    double first = ceil(section->left), last = floor(section->right);
    double ends[2] = {section->left, section->right};
    trim_to_section(section, side, ends);
    double rise = fabsf(side->gradient) * w->sector.column_scale;
    if (!((ends[1] - ends[0]) * rise * rise > least_steep_edge_worth && first <= last))
        return false;

    // The section is convex, so it holds all that lies level between the side and that edge.
    double backing = hd_clamp(hand == HD_RIGHT ? floor(ends[0]) : ceil(ends[1]), first, last);
    double slopes[2] = {side_at(side, ends[0]), side_at(side, ends[1])};
    *edge = (hd_steep_edge){
        .side = *side,
        .backing = (float)backing,
        .bottom =
            (float)hd_max(hd_min(slopes[0], slopes[1]), section_at(section, HD_BOTTOM, backing)),
        .top = (float)hd_min(hd_max(slopes[0], slopes[1]), section_at(section, HD_TOP, backing)),
        .nearest = section->nearest,
        .farthest = section->farthest};
    return edge->bottom < edge->top;
}

// Where a side has a slope, among the columns.
static inline double place_on(const hd_section_side *side, double slope) {
    return (slope - side->slope) / side->gradient;
}

// `left` is the right steep edge of one brush, and `right` the left steep edge of another.
static void join_steep_edges(const walk *w, const hd_steep_edge *left, const hd_steep_edge *right) {
    float bottom = hd_maxf(left->bottom, right->bottom), top = hd_minf(left->top, right->top);
    if (left->backing >= right->backing || bottom >= top) return;
    double gap = hd_max(place_on(&right->side, bottom) - place_on(&left->side, bottom),
                        place_on(&right->side, top) - place_on(&left->side, top));
    weld weld = weld_at(w, (float)place_on(&left->side, bottom));
    if (gap > weld.columns) return;
    if (gap > 0 &&
        hd_maxf(left->nearest - right->farthest, right->nearest - left->farthest) > weld.metres)
        return;

    uint32_t stop = (uint32_t)hd_clamp(right->backing, 0, w->sector.columns);
    for (uint32_t column = (uint32_t)hd_maxf(left->backing, 0) / LANES * LANES; column < stop;
         column += LANES) {
        lanes from = add(splat((float)column), lane_numbers());
        mask between =
            both(at_most(splat(left->backing), from), below(from, splat(right->backing)));
        horizon_add_spans(w->horizon, column, level_spans(splat(bottom), splat(top)), between);
    }
}

// Joins a steep edge to those that face it, and holds on to it in place of the oldest.
static void merge_steep_edge(walk *w, const hd_steep_edge *edge, int hand) {
    hd_steep_edge(*held)[HD_STEEP_EDGES] = w->brushes->steep_edges;
    uint32_t *counts = w->casting.steep_edge_count;
    for (uint32_t i = 0; i < counts[!hand] && i < HD_STEEP_EDGES; i++) {
        const hd_steep_edge *facing = &held[!hand][i];
        join_steep_edges(w, hand == HD_RIGHT ? edge : facing, hand == HD_RIGHT ? facing : edge);
    }
    held[hand][counts[hand]++ % HD_STEEP_EDGES] = *edge;
}

static void merge_leaning_sides(walk *w, const hd_section *section) {
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        for (uint32_t i = 0; i < section->side_count[chain]; i++) {
            const hd_section_side *side = &section->sides[chain][i];
            if (fabsf(side->gradient) * w->sector.column_scale <= steep_side) continue;
            int hand = (side->gradient < 0) == (chain == HD_TOP) ? HD_RIGHT : HD_LEFT;
            hd_steep_edge edge;
            if (steep_edge_of(w, section, side, hand, &edge)) merge_steep_edge(w, &edge, hand);
        }
    }
}

#endif
