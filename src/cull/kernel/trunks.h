// Beams from upright cylinders, eight at a time and with no polygon in between.
#ifndef HD_CULL_KERNEL_TRUNKS_H
#define HD_CULL_KERNEL_TRUNKS_H

#include "cull/kernel/brushes.h"

// A trunk that is nearer than this many radii is taken as a prism, in slices.
static const float nearest_trunk_radii = 4;
// A prism costs this many times more than a trunk, so it must look as many times wider.
static const float prism_cost = 8;
// Trunks that lie more steeply below an eye on the ground are in a valley, and are overlooked. Less
// saves time on a cliff, and hides less on the way down a wooded hill.
static const float steepest_wood = 0.15F;
// Covers the float arithmetic on a trunk's bearings and slopes.
static const float trunk_margin = 0x1p-20F;

// From a tile's origin to the eye. Adding the offset in two parts keeps the error relative to the
// result.
LANES_INLINE lanes from_eye(lanes coordinates, double offset) {
    double metres = (double)(int64_t)offset;
    return add(add(coordinates, splat((float)metres)), splat((float)(offset - metres)));
}

// How far off trunks cast beams, in their own widths. It is less for those well below the eye.
LANES_INLINE lanes trunk_range_of(const walk *w, const hd_placement *placement, lanes top,
                                  lanes distance) {
    if (w->tuning->least_trunks_met == 0) return splat(placement->trunk_range);
    // With no terrain to go by, the ground is taken to be level.
    float downhill = isnan(w->frame->eye_height) ? 0 : steepest_wood;
    return choose(below(top, mul(distance, splat(-downhill))), splat(w->brush_range),
                  splat(placement->trunk_range));
}

// Lets some of a packet's trunks cast beams, if they are worth their cost.
static void queue_trunks(walk *w, const hd_placement *placement, const hd_packet *packet,
                         uint32_t wanted) {
    const hd_object_tree *objects = placement->objects;
    const hd_frustum *frustum = &w->frame->frustum;
    const hd_trunk *trunks = objects->trunks + packet->first;
    const float floats_in_trunk = (float)sizeof *trunks / sizeof(float);
    int_lanes places = round_down(
        mul(least(lane_numbers(), splat((float)packet->count - 1)), splat(floats_in_trunk)));
    lanes x = from_eye(gather(&trunks->x, places), objects->origin[0] - frustum->eye[0]);
    lanes y = from_eye(gather(&trunks->y, places), objects->origin[1] - frustum->eye[1]);
    lanes radius = gather(&trunks->radius, places);
    lanes depth = mul(w->sector.axis[DEPTH] == 0 ? x : y, splat(w->sector.sign));
    lanes across = w->sector.axis[DEPTH] == 0 ? y : x;

    // Lines of sight may start inside a trunk that is within the near plane's reach.
    lanes least_depth = mul_add(radius, splat(nearest_trunk_radii),
                                splat((float)hd_min(frustum->near_reach, HD_UNBOUNDED)));
    uint32_t plain = trunks_look_plain(w) ? bits_of(below(least_depth, depth)) : 0;
    lanes distance =
        w->sector.orthographic ? splat(w->apparent_distance) : greatest(magnitude(x), magnitude(y));
    double base = objects->origin[2] - frustum->eye[2];
    lanes top = from_eye(gather(&trunks->top, places), base);
    lanes width = mul(radius, splat(2 * w->ration)),
          range = mul(width, trunk_range_of(w, placement, top, distance));
    lanes prism_range =
        greatest(mul(range, splat(1 / prism_cost)), mul(width, splat(w->brush_range)));
    if (!w->sector.orthographic) distance = greatest(distance, negate(top));
    uint32_t prisms = wanted & ~plain & bits_of(below(distance, prism_range));
    for (; prisms; prisms &= prisms - 1) {
        hd_caster caster;
        hd_caster_in_trunk(frustum, objects, &trunks[hd_lowest_bit(prisms)], &caster);
        queue_brush(w, &caster);
    }

    plain &= wanted & bits_of(below(distance, range));
    while (hd_count_bits(plain) > w->budget) plain &= plain - 1;
    if (!plain || w->trunk_count >= HD_MAX_WAITING_TRUNKS) return;
    lanes fields[HD_TRUNK_FIELDS] = {depth, across, radius,
                                     from_eye(gather(&trunks->bottom, places), base), top};
    for (int i = 0; i < HD_TRUNK_FIELDS; i++)
        store_packed(w->worker->trunks[i] + w->trunk_count, as_int(fields[i]), plain);
    w->trunk_count += hd_count_bits(plain);
    w->budget -= hd_count_bits(plain);
    w->counts.brush_beams += hd_count_bits(plain);
}

// Eight trunks as they look. Each covers the upright rectangle between its two grazing lines.
typedef struct trunk_looks {
    float left[LANES], right[LANES];       // among the columns
    float bottom[2][LANES], top[2][LANES]; // slopes at the left and the right
    float nearest[LANES], farthest[LANES];
} trunk_looks;

// The general way, which leaves spans that other brushes can join.
static void merge_floating_trunk(const walk *w, const trunk_looks *looks, uint32_t lane) {
    double left = looks->left[lane], right = looks->right[lane];
    hd_outline outline;
    outline.left = hd_max(left, -HD_MAX_WELD_COLUMNS);
    outline.right = hd_min(right, w->sector.columns + HD_MAX_WELD_COLUMNS);
    outline.shoulders[0] = outline.left;
    outline.shoulders[1] = outline.right;
    outline.nearest = looks->nearest[lane];
    outline.farthest = looks->farthest[lane];
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        const float(*slopes)[LANES] = chain == HD_TOP ? looks->top : looks->bottom;
        double gradient = ((double)slopes[1][lane] - slopes[0][lane]) / (right - left);
        double column = (int32_t)outline.left;
        outline.side_count[chain] = 1;
        outline.sides[chain][0] = (hd_side){(float)(slopes[0][lane] + gradient * (column - left)),
                                            (float)gradient, (float)column};
    }
    merge_outline(w, &outline);
}

// The quick way, for a trunk whose foot is hidden in every column that it touches.
static inline void merge_rooted_trunk(const walk *w, const trunk_looks *looks, uint32_t lane) {
    float left = looks->left[lane], right = looks->right[lane];
    float top = hd_minf(looks->top[0][lane], looks->top[1][lane]);
    float *ground = w->horizon->table[0];
    // The trunk's side that is nearer the face's axis has the narrower weld.
    weld weld = weld_at(w, hd_minf(hd_maxf(-w->sector.left * w->sector.column_scale, left), right));
    column_range reach = columns_beside(w, left - weld.columns, right + weld.columns);
    column_range whole = columns_beside(w, left + 1, right - 1);

    for (int32_t column = whole.first / LANES * LANES; column <= whole.last; column += LANES) {
        lanes numbers = add(splat((float)column), lane_numbers()), old = load(ground + column);
        mask covered = both(at_most(splat((float)whole.first), numbers),
                            at_most(numbers, splat((float)whole.last)));
        store(ground + column, choose(covered, greatest(old, splat(top)), old));
    }
    for (int32_t column = reach.first; column <= reach.last; column++) {
        if (column == whole.first && whole.last >= column) column = whole.last + 1;
        if (column > reach.last || top <= ground[column]) continue;
        hd_sliver sliver = {hd_maxf(left - (float)column, hd_minf(right - (float)column, 0)),
                            hd_minf(right - (float)column, hd_maxf(left - (float)column, 1)),
                            {-HD_UNBOUNDED, -HD_UNBOUNDED},
                            {top, top},
                            looks->nearest[lane],
                            looks->farthest[lane]};
        merge_sliver(w->horizon, (uint32_t)column, sliver, weld);
    }
}

LANES_INLINE void merge_eight_trunks(walk *w, const lanes trunk[HD_TRUNK_FIELDS], uint32_t due) {
    lanes depth = trunk[HD_TRUNK_DEPTH], across = trunk[HD_TRUNK_ACROSS],
          radius = trunk[HD_TRUNK_RADIUS];
    lanes squared = mul(sub(depth, radius), add(depth, radius));
    lanes tangent_squared = mul_add(across, across, squared);
    // Away from the face's axis, the cover is not centred on the trunk's own bearing.
    lanes middle = divide(mul(depth, across), squared);
    lanes half =
        sub(divide(mul(radius, square_root(tangent_squared)), squared), splat(trunk_margin));

    trunk_looks looks;
    lanes columns[2], bottom[2], top[2];
    for (int side = 0; side < 2; side++) {
        lanes bearing = side ? add(middle, half) : sub(middle, half);
        lanes inverse_depth = divide(mul_add(across, bearing, depth), tangent_squared);
        columns[side] = mul(sub(bearing, splat(w->sector.left)), splat(w->sector.column_scale));
        bottom[side] = mul(trunk[HD_TRUNK_BOTTOM], inverse_depth);
        bottom[side] = mul_add(magnitude(bottom[side]), splat(trunk_margin), bottom[side]);
        top[side] = mul(trunk[HD_TRUNK_TOP], inverse_depth);
        top[side] = mul_add(magnitude(top[side]), splat(-trunk_margin), top[side]);
        store(side ? looks.right : looks.left, columns[side]);
        store(looks.bottom[side], bottom[side]);
        store(looks.top[side], top[side]);
    }
    store(looks.nearest, sub(depth, radius));
    store(looks.farthest, add(depth, radius));

    ground_query query = query_for(w, columns[0], columns[1]);
    lanes parts[2];
    look_up_ground(w->horizon, &query, due, parts);
    lanes ground = least(parts[0], parts[1]);
    mask in_sector = below(greatest(columns[0], splat(-HD_MAX_WELD_COLUMNS)),
                           least(columns[1], splat(w->last_column + HD_MAX_WELD_COLUMNS)));
    uint32_t showing = due & bits_of(both(in_sector, below(ground, least(top[0], top[1]))));
    uint32_t rooted = bits_of(at_most(greatest(bottom[0], bottom[1]), ground));

    for (uint32_t bits = showing & rooted; bits; bits &= bits - 1)
        merge_rooted_trunk(w, &looks, hd_lowest_bit(bits));
    for (uint32_t bits = showing & ~rooted; bits; bits &= bits - 1)
        merge_floating_trunk(w, &looks, hd_lowest_bit(bits));
    w->horizon->stale |= showing != 0;
    if (showing & ~rooted) spend_on_beams(w, (float)hd_count_bits(showing & ~rooted), false);
}

static void merge_trunks_due(walk *w) {
    uint32_t(*waiting)[HD_MAX_WAITING_TRUNKS + 2 * HD_WIDTH] = w->worker->trunks;
    // The last vector's spare lanes get a harmless trunk.
    for (int i = 0; i < HD_TRUNK_FIELDS; i++)
        store_int(waiting[i] + w->trunk_count, as_int(splat(i == HD_TRUNK_DEPTH ? 2 : 1)));

    uint32_t kept = 0;
    for (uint32_t at = 0; at < w->trunk_count; at += LANES) {
        lanes trunk[HD_TRUNK_FIELDS];
        for (int i = 0; i < HD_TRUNK_FIELDS; i++) trunk[i] = as_float(load_int(waiting[i] + at));
        lanes far_side = add(trunk[HD_TRUNK_DEPTH], trunk[HD_TRUNK_RADIUS]);
        uint32_t present = first_lanes(w->trunk_count - at);
        uint32_t due = present & bits_of(at_most(far_side, splat((float)w->depth)));
        if (due) merge_eight_trunks(w, trunk, due);

        for (int i = 0; i < HD_TRUNK_FIELDS; i++)
            store_packed(waiting[i] + kept, as_int(trunk[i]), present & ~due);
        kept += hd_count_bits(present & ~due);
    }
    w->trunk_count = kept;
}

#endif
