// From a beam's planes to its cross-section at some depth, and from that into the horizon.
//
// At any one depth, each plane is a straight line on the sector's face. The sides' lines never
// move. Those of the front faces move across the silhouette as the depth grows:
//
//     a wall that runs away to the right     |""--..__|
//     and its section at a middle depth      |########|""--..
//                                            |########|__..--'
//                                            |__..--""|<- the front face's line
#ifndef HD_CULL_KERNEL_BRUSHES_SECTIONS_H
#define HD_CULL_KERNEL_BRUSHES_SECTIONS_H

#include "cull/kernel/brushes/steep_edges.h"

// Covers the floats of a plane and the arithmetic on its line, as a part of the terms' sizes.
static const float line_margin = 0x1.8p-21F;
// A plane is tipped this little, if need be, so that its line is a bottom or a top.
static const float least_tip = 0x1p-30F;
// A side that rises more than this for each unit of bearing becomes the left or the right limit.
static const float upright_gradient = 1e4F;
// A line whose ends are the wrong way round by less than this, in columns, may still be a side.
static const float doubtful_columns = 1.0F / 64;

// The lines of a beam's first `count` planes at the walk's depth, moved inward by their rounding.
static void find_lines(const walk *w, const hd_beam *beam, uint32_t count,
                       hd_section_lines *lines) {
    const hd_sector *sector = &w->sector;
    const hd_plane_pool *pool = &w->brushes->planes;
    float depth = (float)w->depth;
    for (uint32_t i = 0; i < count; i += LANES) {
        lanes plane[4];
        for (int k = 0; k < 4; k++) plane[k] = load(pool->parts[k] + beam->first_plane + i);

        // The line is `fixed + moving + across * bearing + rise * slope = 0`.
        lanes fixed = plane[DEPTH], moving, moving_size;
        if (sector->orthographic) {
            mask is_side = below(lane_numbers(), splat((float)beam->side_count - (float)i));
            lanes reach = choose(is_side, splat(0), splat(depth));
            lanes across = mul(plane[ACROSS], splat(sector->lean[0]));
            lanes rise = mul(plane[RISE], splat(sector->lean[1]));
            fixed = plane[3];
            moving = mul(add(add(plane[DEPTH], across), rise), reach);
            moving_size = mul(add(add(magnitude(plane[DEPTH]), magnitude(across)), magnitude(rise)),
                              magnitude(reach));
        } else {
            moving = divide(plane[3], splat(depth));
            moving_size = magnitude(moving);
        }
        lanes size = mul_add(add(magnitude(plane[ACROSS]), magnitude(plane[RISE])),
                             splat(sector->widest), add(magnitude(fixed), moving_size));
        lanes at_left = mul_add(plane[ACROSS], splat(sector->left), add(fixed, moving));
        at_left = clamp(mul_add(size, splat(-line_margin), at_left), splat(-1e18F), splat(1e18F));

        lanes facing = choose(below(plane[RISE], splat(0)), splat(1), splat(-1));
        lanes per_rise = divide(facing, greatest(magnitude(plane[RISE]), splat(least_tip)));
        store(lines->facing + i, facing);
        store(lines->slope + i, mul(at_left, per_rise));
        store(lines->gradient + i, mul(mul(plane[ACROSS], splat(w->column_width)), per_rise));
    }
}

// Trims each line to where it is inside all the others.
static void trim_lines(const walk *w, uint32_t count, hd_section_lines *lines) {
    for (uint32_t i = 0; i < count; i += LANES) {
        lanes slope = load(lines->slope + i), gradient = load(lines->gradient + i);
        lanes first = splat(-HD_MAX_WELD_COLUMNS);
        lanes last = splat((float)w->sector.columns + HD_MAX_WELD_COLUMNS);
        for (uint32_t k = 0; k < count; k++) {
            // The tiny terms put the crossing of parallel lines far off, on the proper side.
            lanes facing = splat(lines->facing[k]);
            lanes lack = mul_add(sub(slope, splat(lines->slope[k])), facing, splat(-1e-20F));
            lanes gain = mul_add(sub(splat(lines->gradient[k]), gradient), facing, splat(1e-30F));
            lanes crossing = divide(lack, gain);
            mask rising = below(splat(0), gain);
            first = choose(rising, greatest(first, crossing), first);
            last = choose(rising, last, least(last, crossing));
        }
        store(lines->ends[HD_LEFT] + i, first);
        store(lines->ends[HD_RIGHT] + i, last);
    }
}

static void find_steep_ends(const walk *w, hd_section *section) {
    float steep_ends[2] = {-HD_UNBOUNDED, HD_UNBOUNDED};
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        for (uint32_t i = 0; i < section->side_count[chain]; i++) {
            const hd_section_side *side = &section->sides[chain][i];
            float rise = (chain == HD_TOP ? 1.0F : -1.0F) * side->gradient * w->sector.column_scale;
            if (rise > steep_side || side->ends[HD_RIGHT] < section->left + 1)
                steep_ends[HD_LEFT] = hd_maxf(steep_ends[HD_LEFT], side->ends[HD_RIGHT]);
            if (rise < -steep_side || side->ends[HD_LEFT] > section->right - 1)
                steep_ends[HD_RIGHT] = hd_minf(steep_ends[HD_RIGHT], side->ends[HD_LEFT]);
        }
    }
    section->steep_ends[HD_LEFT] = steep_ends[HD_LEFT];
    section->steep_ends[HD_RIGHT] = steep_ends[HD_RIGHT];
}

// The section of a beam at the walk's depth. False if it covers nothing in the sector.
static bool section_of(const walk *w, const hd_beam *beam, hd_section *section) {
    hd_section_lines *lines = &w->brushes->lines;
    // Past the silhouette, the front faces cut nothing off.
    uint32_t count = beam->farthest <= w->depth ? beam->side_count : beam->plane_count;
    find_lines(w, beam, count, lines);
    trim_lines(w, count, lines);

    float reach[2] = {HD_UNBOUNDED, -HD_UNBOUNDED}, limits[2] = {-HD_UNBOUNDED, HD_UNBOUNDED};
    section->side_count[HD_BOTTOM] = section->side_count[HD_TOP] = 0;
    section->full_height = true;
    bool has_area = false;
    for (uint32_t i = 0; i < count; i++) {
        float first = lines->ends[HD_LEFT][i], last = lines->ends[HD_RIGHT][i];
        has_area |= last - first > doubtful_columns;
        if (first > last + doubtful_columns) continue;
        reach[HD_LEFT] = hd_minf(reach[HD_LEFT], first);
        reach[HD_RIGHT] = hd_maxf(reach[HD_RIGHT], last);
        float rise = lines->facing[i] * lines->gradient[i] * w->sector.column_scale;
        if (rise >= upright_gradient) {
            limits[HD_LEFT] = hd_maxf(limits[HD_LEFT], hd_maxf(first, last));
        } else if (rise <= -upright_gradient) {
            limits[HD_RIGHT] = hd_minf(limits[HD_RIGHT], hd_minf(first, last));
        } else {
            int chain = lines->facing[i] > 0 ? HD_TOP : HD_BOTTOM;
            section->sides[chain][section->side_count[chain]++] =
                (hd_section_side){lines->slope[i], lines->gradient[i], {first, last}};
            section->full_height &= i < beam->side_count;
        }
    }
    section->left = hd_maxf(reach[HD_LEFT], limits[HD_LEFT]);
    section->right = hd_minf(reach[HD_RIGHT], limits[HD_RIGHT]);
    section->nearest = beam->nearest;
    section->farthest = hd_minf(beam->farthest, (float)w->depth);
    find_steep_ends(w, section);
    // Lines that miss a polygon may be left out. Those that miss an empty one are what empty it.
    return has_area && section->left < section->right && section->side_count[HD_BOTTOM] &&
           section->side_count[HD_TOP];
}

// The slopes of a section's bottom or top at the left and the right edges of eight columns.
LANES_INLINE void chain_at(const hd_section *section, int chain, lanes from, lanes slopes[2]) {
    slopes[0] = slopes[1] = splat(chain == HD_TOP ? HD_UNBOUNDED : -HD_UNBOUNDED);
    lanes edges[2] = {from, add(from, splat(1))};
    for (uint32_t i = 0; i < section->side_count[chain]; i++) {
        const hd_section_side *side = &section->sides[chain][i];
        for (int edge = 0; edge < 2; edge++) {
            lanes here = mul_add(edges[edge], splat(side->gradient), splat(side->slope));
            slopes[edge] =
                chain == HD_TOP ? least(slopes[edge], here) : greatest(slopes[edge], here);
        }
    }
}

// Gives spans to the columns from `first` up to `end`, which the section covers from edge to edge.
static void merge_whole_columns(const walk *w, const hd_section *section, double first,
                                double end) {
    uint32_t stop = (uint32_t)hd_clamp(end, 0, w->sector.columns);
    if (first >= end) return;
    for (uint32_t column = (uint32_t)hd_max(first, 0) / LANES * LANES; column < stop;
         column += LANES) {
        lanes from = add(splat((float)column), lane_numbers());
        span_lanes span;
        chain_at(section, HD_TOP, from, span.top);
        mask wanted = both(at_most(splat((float)first), from), below(from, splat((float)end)));
        lanes ground = horizon_ground_over(w->horizon, column, splat(w->sector.lowest_slope));
        wanted = both(wanted, below(ground, greatest(span.top[0], span.top[1])));
        if (!bits_of(wanted)) continue;
        chain_at(section, HD_BOTTOM, from, span.bottom);
        horizon_add_brush_spans(w->horizon, column, span, wanted);
    }
}

// Gives each of `columns` the part of a section from `from` to `to`, at most a column wide.
static void merge_section_slivers(const walk *w, const hd_section *section, double from, double to,
                                  column_range columns, weld weld) {
    if (!(from < to) || columns.first > columns.last) return;
    double start[2], gradient[2];
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        // The section is convex, so it holds the chord between any two of its points.
        double end = section_at(section, chain, to);
        start[chain] = section_at(section, chain, from);
        gradient[chain] = (end - start[chain]) / (to - from);
        // Carried on to the column's edges, a steep chord would leave nothing.
        if (fabs(gradient[chain]) * w->sector.column_scale > steep_side) {
            start[chain] = chain == HD_TOP ? hd_min(start[chain], end) : hd_max(start[chain], end);
            gradient[chain] = 0;
        }
    }
    for (int32_t column = columns.first; column <= columns.last; column++) {
        hd_sliver sliver = {.from = (float)(from - column),
                            .to = (float)(to - column),
                            .nearest = section->nearest,
                            .farthest = section->farthest};
        for (int edge = 0; edge < 2; edge++) {
            sliver.bottom[edge] =
                (float)(start[HD_BOTTOM] + gradient[HD_BOTTOM] * (column + edge - from));
            sliver.top[edge] = (float)(start[HD_TOP] + gradient[HD_TOP] * (column + edge - from));
        }
        if (sliver.bottom[0] < sliver.top[0] && sliver.bottom[1] < sliver.top[1]) {
            horizon_add_sliver(w->horizon, (uint32_t)column, sliver, weld);
        }
    }
}

// The slivers of the part of a section from `left` to the next column's edge...
static void merge_left_side(const walk *w, const hd_section *section, double left) {
    weld weld = weld_at(w, (float)left);
    merge_section_slivers(w, section, left, floor(left) + 1,
                          columns_beside(w, left - weld.columns, left), weld);
}

// ...and from the last column's edge to `right`.
static void merge_right_side(const walk *w, const hd_section *section, double right) {
    weld weld = weld_at(w, (float)right);
    double edge = ceil(right) - 1;
    merge_section_slivers(w, section, edge, right, columns_beside(w, edge, right + weld.columns),
                          weld);
}

// The columns between `merged` are left out, and this section's are added to them if it can.
static void merge_section(walk *w, const hd_section *section, float merged[2]) {
    // Round inward: only the columns that it covers from edge to edge get spans.
    double left = section->left, right = section->right;
    double first = floor(left) + 1, end = ceil(right) - 1;
    if (first > end) {
        weld weld = weld_at(w, (float)left);
        merge_section_slivers(w, section, left, right,
                              columns_beside(w, left - weld.columns, right + weld.columns), weld);
        return;
    }

    if (merged[HD_LEFT] < merged[HD_RIGHT]) {
        merge_whole_columns(w, section, first, merged[HD_LEFT]);
        merge_whole_columns(w, section, merged[HD_RIGHT], end);
    } else {
        merge_whole_columns(w, section, first, end);
    }
    if (section->full_height) {
        merged[HD_LEFT] = (float)first;
        merged[HD_RIGHT] = (float)end;
    }

    merge_left_side(w, section, left);
    merge_right_side(w, section, right);
    merge_leaning_sides(w, section);
    double left_end = hd_max(section->steep_ends[HD_LEFT], left),
           right_end = hd_min(section->steep_ends[HD_RIGHT], right);
    if (right_end - left_end < 1) return; // it comes to a point
    if (left_end > left) merge_left_side(w, section, left_end);
    if (right_end < right) merge_right_side(w, section, right_end);
}

#endif
