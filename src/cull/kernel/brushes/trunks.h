// Beams from upright cylinders, eight at a time and with no polygon in between.
#ifndef HD_CULL_KERNEL_BRUSHES_TRUNKS_H
#define HD_CULL_KERNEL_BRUSHES_TRUNKS_H

#include "cull/kernel/brushes/candidates.h"

// A trunk that is nearer than this many radii is taken as a prism, in slices.
static const float nearest_trunk_radii = 4;
// Covers the float arithmetic on a trunk's bearings and slopes.
static const float trunk_margin = 0x1p-20F;

// From a tile's origin to the eye. Adding the offset in two parts keeps the error relative to the
// result.
LANES_INLINE lanes from_eye(lanes coordinates, double offset) {
    double metres = (double)(int64_t)offset;
    return add(add(coordinates, splat((float)metres)), splat((float)(offset - metres)));
}

static void add_prism(walk *w, const double origin[3], const hd_trunk *trunk) {
    hd_placed_brush prism = {&w->frame->world->shapes[HD_PRISM],
                             {{trunk->radius, 0, 0, trunk->x},
                              {0, trunk->radius, 0, trunk->y},
                              {0, 0, trunk->top - trunk->bottom, trunk->bottom}}};
    hd_posed_brush posed;
    hd_pose_brush(&w->frame->frustum, origin, &prism, &posed);
    add_posed_brush(w, &posed);
}

// Lets those of a packet's `count` trunks that are `wanted` cast beams, if they look wide enough.
static void queue_trunks(walk *w, const double origin[3], const hd_trunk *trunks, uint32_t count,
                         uint32_t wanted) {
    const hd_frustum *frustum = &w->frame->frustum;
    hd_casting *casting = &w->casting;
    const float *fields[LANES];
    for (uint32_t lane = 0; lane < LANES; lane++)
        fields[lane] = (const float *)&trunks[hd_minu(lane, count - 1)];
    lanes front[4], back[4]; // a trunk's first four floats, and its last four
    load_transposed(fields, 0, front);
    load_transposed(fields, 1, back);
    lanes x = from_eye(front[0], origin[0] - frustum->eye[0]);
    lanes y = from_eye(front[1], origin[1] - frustum->eye[1]), radius = front[2];
    lanes bottom = from_eye(front[3], origin[2] - frustum->eye[2]);
    lanes top = from_eye(back[3], origin[2] - frustum->eye[2]);
    lanes depth = mul(w->sector.axis[DEPTH] == 0 ? x : y, splat(w->sector.sign));
    lanes across = w->sector.axis[DEPTH] == 0 ? y : x;

    // Lines of sight may start inside a trunk that is within the near plane's reach.
    lanes least_depth = mul_add(radius, splat(nearest_trunk_radii),
                                splat((float)hd_min(frustum->near_reach, HD_UNBOUNDED)));
    uint32_t plain = trunks_look_plain(w) ? bits_of(below(least_depth, depth)) : 0;
    lanes distance = w->sector.orthographic
                         ? splat(w->apparent_distance)
                         : greatest(greatest(magnitude(x), magnitude(y)), negate(top));
    lanes width = add(radius, radius);
    wanted &= bits_of(below(
        distance, mul(width, splat(hd_minf(casting->range[HD_TRUNKS], casting->diagonal_range)))));
    // Only a prism can be an exact beam, as a tower should.
    plain &= bits_of(below(width, mul(distance, splat(tower_radians))));
    uint32_t prisms =
        wanted & ~plain &
        bits_of(below(distance, mul(width, splat(w->casting.range[HD_OTHER_BRUSHES]))));
    for (; prisms; prisms &= prisms - 1) add_prism(w, origin, &trunks[hd_lowest_bit(prisms)]);

    plain &= wanted;
    if (w->tuning->eye_radius > 0) { // what is left is that far inside the trunk on every side
        lanes by = splat(w->tuning->eye_radius);
        lanes rounding = mul(add(magnitude(bottom), magnitude(top)), splat(trunk_margin));
        radius = sub(mul(radius, splat(1 - trunk_margin)), by);
        bottom = add(bottom, add(by, rounding));
        top = sub(top, add(by, rounding));
        plain &= bits_of(both(below(splat(0), radius), below(bottom, top)));
    }
    while (hd_count_bits(plain) > casting->brushes_left) plain &= plain - 1;
    if (!plain || casting->trunk_count >= HD_MAX_WAITING_TRUNKS) return;
    lanes waiting[HD_TRUNK_FIELDS] = {depth, across, radius, bottom, top};
    for (int i = 0; i < HD_TRUNK_FIELDS; i++)
        store_packed(w->brushes->trunks[i] + casting->trunk_count, as_int(waiting[i]), plain);
    casting->trunk_count += hd_count_bits(plain);
    count_beams(w, hd_count_bits(plain));
    spend(w, HD_TRUNK_COST * hd_count_bits(plain));
}

// Eight trunks as they look. Each covers the upright rectangle between its two grazing lines.
typedef struct trunk_rectangles {
    float left[LANES], right[LANES];       // among the columns
    float bottom[2][LANES], top[2][LANES]; // slopes at the left and the right
    float nearest[LANES], farthest[LANES];
    float weld_columns[LANES];
    uint32_t whole[2][LANES]; // the first column that it covers from edge to edge, and the end
    uint32_t reach[2][LANES]; // the same for those that it comes within the weld of
} trunk_rectangles;

// The exact way for a trunk whose foot shows. It leaves spans and slivers for others to join.
static void merge_trunk_section(walk *w, const trunk_rectangles *rectangles, uint32_t lane) {
    double left = rectangles->left[lane], right = rectangles->right[lane];
    hd_section *section = &w->brushes->section;
    section->steep_ends[HD_LEFT] = section->left = hd_max(left, -HD_MAX_WELD_COLUMNS);
    section->steep_ends[HD_RIGHT] = section->right =
        hd_min(right, w->sector.columns + HD_MAX_WELD_COLUMNS);
    section->nearest = rectangles->nearest[lane];
    section->farthest = rectangles->farthest[lane];
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        const float(*slopes)[LANES] = chain == HD_TOP ? rectangles->top : rectangles->bottom;
        double gradient = ((double)slopes[1][lane] - slopes[0][lane]) / (right - left);
        double rounding = trunk_margin * fabs(gradient) * (fabs(left) + fabs(right));
        double slope = slopes[0][lane] - gradient * left + (chain == HD_TOP ? -rounding : rounding);
        section->side_count[chain] = 1;
        section->sides[chain][0] = (hd_section_side){(float)slope, (float)gradient, {0, 0}};
    }
    merge_section(w, section, (float[2]){0, 0});
}

// The cheap way for a trunk whose foot shows: only the columns that it covers from edge to edge.
static inline void merge_floating_trunk(const walk *w, const trunk_rectangles *rectangles,
                                        uint32_t lane) {
    uint32_t first = rectangles->whole[0][lane], end = rectangles->whole[1][lane];
    lanes bottom = splat(hd_maxf(rectangles->bottom[0][lane], rectangles->bottom[1][lane]));
    lanes top = splat(hd_minf(rectangles->top[0][lane], rectangles->top[1][lane]));
    for (uint32_t column = first - first % LANES; column < end; column += LANES)
        horizon_add_level_spans(w->horizon, column, bottom, top, columns_within(column, first, end),
                                terrain_will_rise(w));
}

// The quick way, for a trunk whose foot is hidden in every column that it touches.
static inline void merge_rooted_trunk(const walk *w, const trunk_rectangles *rectangles,
                                      uint32_t lane, weld weld) {
    float left = rectangles->left[lane], right = rectangles->right[lane];
    float top = hd_minf(rectangles->top[0][lane], rectangles->top[1][lane]);
    const float *ground = hd_ground_of(w->horizon).slopes;
    uint32_t first = rectangles->whole[0][lane], end = rectangles->whole[1][lane];
    horizon_raise_to_brush(w->horizon, first, end, top);

    weld.columns = rectangles->weld_columns[lane];
    for (uint32_t column = rectangles->reach[0][lane]; column < rectangles->reach[1][lane];
         column++) {
        if (column == first && first < end) column = end;
        if (column >= rectangles->reach[1][lane] || top <= ground[column]) continue;
        hd_sliver sliver = {hd_maxf(left - (float)column, hd_minf(right - (float)column, 0)),
                            hd_minf(right - (float)column, hd_maxf(left - (float)column, 1)),
                            {-HD_UNBOUNDED, -HD_UNBOUNDED},
                            {top, top},
                            rectangles->nearest[lane],
                            rectangles->farthest[lane]};
        horizon_add_sliver(w->horizon, column, sliver, weld);
    }
}

// `bearing` is that of each trunk's side that is nearer the face's axis, where the weld is
// narrower.
LANES_INLINE void find_trunk_columns(const walk *w, const lanes sides[2], lanes bearing,
                                     trunk_rectangles *rectangles) {
    lanes slant = square_root(add(splat(1), least(mul(bearing, bearing), splat(1))));
    lanes weld = least(mul(slant, splat(weld_width(w) * w->sector.column_scale)),
                       splat(HD_MAX_WELD_COLUMNS));
    lanes one = splat(1), none = splat(0), all = splat((float)w->sector.columns);
    store(rectangles->weld_columns, weld);
    store_int(rectangles->whole[0], round_down(clamp(add(sides[0], one), none, all)));
    store_int(rectangles->whole[1], round_down(clamp(sides[1], none, all)));
    store_int(rectangles->reach[0], round_down(clamp(sub(sides[0], weld), none, all)));
    store_int(rectangles->reach[1], round_down(clamp(add(add(sides[1], weld), one), none, all)));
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

    trunk_rectangles rectangles;
    lanes columns[2], bottom[2], top[2];
    for (int side = 0; side < 2; side++) {
        lanes bearing = side ? add(middle, half) : sub(middle, half);
        lanes inverse_depth = divide(mul_add(across, bearing, depth), tangent_squared);
        columns[side] = mul(sub(bearing, splat(w->sector.left)), splat(w->sector.column_scale));
        bottom[side] = mul(trunk[HD_TRUNK_BOTTOM], inverse_depth);
        bottom[side] = mul_add(magnitude(bottom[side]), splat(trunk_margin), bottom[side]);
        top[side] = mul(trunk[HD_TRUNK_TOP], inverse_depth);
        top[side] = mul_add(magnitude(top[side]), splat(-trunk_margin), top[side]);
        store(side ? rectangles.right : rectangles.left, columns[side]);
        store(rectangles.bottom[side], bottom[side]);
        store(rectangles.top[side], top[side]);
    }
    store(rectangles.nearest, sub(depth, radius));
    store(rectangles.farthest, add(depth, radius));

    column_runs query = horizon_runs(w->horizon, columns[0], columns[1]);
    lanes ground = horizon_least_ground(w->horizon, &query, due, greatest(bottom[0], bottom[1]));
    mask in_sector = below(greatest(columns[0], splat(-HD_MAX_WELD_COLUMNS)),
                           least(columns[1], splat(w->last_column + HD_MAX_WELD_COLUMNS)));
    uint32_t showing = due & bits_of(both(in_sector, below(ground, least(top[0], top[1]))));
    uint32_t rooted = bits_of(at_most(greatest(bottom[0], bottom[1]), ground));

    if (!showing) return;
    find_trunk_columns(w, columns, greatest(sub(magnitude(middle), half), splat(0)), &rectangles);
    weld weld = {0, weld_width(w), w->tuning->weld_metres};
    for (uint32_t bits = showing & rooted; bits; bits &= bits - 1)
        merge_rooted_trunk(w, &rectangles, hd_lowest_bit(bits), weld);
    for (uint32_t bits = showing & ~rooted; bits; bits &= bits - 1) {
        if (is_early(w)) {
            merge_trunk_section(w, &rectangles, hd_lowest_bit(bits));
        } else {
            merge_floating_trunk(w, &rectangles, hd_lowest_bit(bits));
        }
    }
}

static void merge_trunks_due(walk *w) {
    uint32_t(*waiting)[HD_MAX_WAITING_TRUNKS + 2 * HD_WIDTH] = w->brushes->trunks;
    // The last vector's spare lanes get a harmless trunk.
    for (int i = 0; i < HD_TRUNK_FIELDS; i++)
        store_int(waiting[i] + w->casting.trunk_count, as_int(splat(i == HD_TRUNK_DEPTH ? 2 : 1)));

    uint32_t kept = 0;
    for (uint32_t at = 0; at < w->casting.trunk_count; at += LANES) {
        lanes trunk[HD_TRUNK_FIELDS];
        for (int i = 0; i < HD_TRUNK_FIELDS; i++) trunk[i] = as_float(load_int(waiting[i] + at));
        lanes far_side = add(trunk[HD_TRUNK_DEPTH], trunk[HD_TRUNK_RADIUS]);
        uint32_t present = first_lanes(w->casting.trunk_count - at);
        uint32_t due = present & bits_of(at_most(far_side, splat((float)w->depth)));
        if (due) merge_eight_trunks(w, trunk, due);

        for (int i = 0; i < HD_TRUNK_FIELDS; i++)
            store_packed(waiting[i] + kept, as_int(trunk[i]), present & ~due);
        kept += hd_count_bits(present & ~due);
    }
    w->casting.trunk_count = kept;
}

#endif
