// Box queries: a run of boxes against the frustum, and those that it leaves against each sector's
// snapshots and exact beams.
#ifndef HD_CULL_KERNEL_QUERIES_BOX_QUERIES_H
#define HD_CULL_KERNEL_QUERIES_BOX_QUERIES_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/queries/snapshots.h"
#include "cull/kernel/surfaces/cells.h"

// A box that reaches farther than this could overflow a bearing. It counts as seen.
static const float farthest_query_metres = 1e18F;

// Eight boxes as they lie on a sector's face.
typedef struct patches {
    uint32_t first[LANES], end[LANES];
    float bottom[LANES], top[LANES];
} patches;

static inline patch patch_in(const patches *all, uint32_t lane) {
    return (patch){all->first[lane], all->end[lane], all->bottom[lane], all->top[lane]};
}

// Returns the lanes that reach into the sector. Round outward: a patch takes in every column that
// its box touches.
LANES_INLINE uint32_t find_patches(const hd_sector *sector, const box_lanes *box,
                                   const screen_bounds *screen, patches *found) {
    const lanes last = splat((float)sector->columns - 1);
    lanes left = mul(sub(screen->left, splat(sector->left)), splat(sector->column_scale));
    lanes right = mul(sub(screen->right, splat(sector->left)), splat(sector->column_scale));
    mask inside = both(at_most(splat(0), right), at_most(left, add(last, splat(1))));
    inside = both(inside, both(at_most(screen->bottom, splat(sector->highest_slope)),
                               at_most(splat(sector->lowest_slope), screen->top)));
    left = clamp(left, splat(0), last);
    store_int(found->first, round_down(left));
    store_int(found->end, add_int(round_down(clamp(right, left, last)), splat_int(1)));
    store(found->bottom, screen->bottom);
    store(found->top, least(screen->top, splat(sector->highest_slope)));
    return bits_of(both(inside, at_most(screen->nearest, box->high[DEPTH])));
}

// The boxes of a run that may be in view, grown by their rounding and packed side by side.
typedef struct candidates {
    uint32_t sides[6][HD_QUERY_RUN + LANES]; // floats, as bits
    uint32_t places[HD_QUERY_RUN + LANES];   // in the run
    uint32_t count;
} candidates;

// Grows the boxes as the walk grows its own. Returns the lanes that hold a real box.
LANES_INLINE uint32_t grow_boxes(const hd_frustum *frustum, box_lanes *box) {
    lanes reach = add(reach_of(box), splat(1));
    mask sound = below(reach, splat(farthest_query_metres));
    if (frustum->orthographic) reach = mul_add(reach, splat(4), splat((float)frustum->near_reach));
    lanes margin = mul(reach, splat(BOX_MARGIN));
    for (int axis = 0; axis < 3; axis++) {
        sound = both(sound, at_most(box->low[axis], box->high[axis])); // false for NaN
        box->low[axis] = sub(box->low[axis], margin);
        box->high[axis] = add(box->high[axis], margin);
    }
    return bits_of(sound);
}

// As hd_box_in_fringe().
LANES_INLINE uint32_t lanes_in_fringe(const hd_eye_record *eye, const box_lanes *box) {
    uint32_t near = bits_of(at_most(least_clearance(eye->fringe_end, box), splat(0))), beside = 0;
    for (int i = 0; near && i < 4; i++)
        beside |= bits_of(at_most(least_clearance(eye->sector_sides[i], box), splat(0)));
    return near & beside;
}

static void find_candidates(const hd_eye_record *eye, const hd_query_run *run, candidates *found,
                            bool *shown) {
    uint32_t count = 0;
    for (uint32_t first = 0; first < run->count; first += LANES) {
        box_lanes box;
        for (int axis = 0; axis < 3; axis++) {
            box.low[axis] = load(run->sides[axis] + first);
            box.high[axis] = load(run->sides[3 + axis] + first);
        }
        uint32_t present = first_lanes(run->count - first);
        uint32_t sound = grow_boxes(&eye->frustum, &box);
        for (uint32_t odd = present & ~sound; odd; odd &= odd - 1)
            shown[first + hd_lowest_bit(odd)] = true;

        lanes outside = splat(0);
        for (uint32_t i = 0; i < eye->frustum.plane_count; i++)
            outside = greatest(outside, least_clearance(eye->planes[i], &box));
        uint32_t inside = present & sound & bits_of(at_most(outside, splat(0)));
        if (!inside) continue;
        if (eye->frustum.fringe_depth > 0) {
            for (uint32_t rest = inside & lanes_in_fringe(eye, &box); rest; rest &= rest - 1)
                shown[first + hd_lowest_bit(rest)] = true;
        }
        for (int axis = 0; axis < 3; axis++) {
            store_packed(found->sides[axis] + count, as_int(box.low[axis]), inside);
            store_packed(found->sides[3 + axis] + count, as_int(box.high[axis]), inside);
        }
        store_packed(found->places + count, add_int(splat_int(first), round_down(lane_numbers())),
                     inside);
        count += hd_count_bits(inside);
    }
    for (int side = 0; side < 6; side++) store_int(found->sides[side] + count, splat_int(0));
    found->count = count;
}

LANES_INLINE box_lanes load_candidates(const hd_sector *sector, const candidates *all,
                                       uint32_t first) {
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        lanes low = load_recorded(all->sides[sector->axis[i]] + first);
        lanes high = load_recorded(all->sides[3 + sector->axis[i]] + first);
        bool flipped = i == DEPTH && sector->sign < 0;
        box.low[i] = flipped ? negate(high) : low;
        box.high[i] = flipped ? negate(low) : high;
    }
    return box;
}

// Whether a record's surfaces hide all of a box that the ground of one of its snapshots leaves.
static bool recorded_surfaces_hide(const hd_sector_record *record, uint32_t snapshot, patch part,
                                   hd_cell_rect rect) {
    const hd_depth_buffer *buffer = &record->surfaces;
    float ground =
        (least_recorded_ground(record, snapshot, part) - buffer->bottom) * buffer->scale[1];
    rect.rows[0] = (uint16_t)hd_clamp(ground - 0.001F, rect.rows[0], rect.rows[1]);
    return cells_hide(buffer, rect);
}

static void show_in_sector(const hd_sector_record *record, const candidates *all, bool *shown) {
    const hd_sector *sector = &record->sector;
    for (uint32_t first = 0; first < all->count; first += LANES) {
        box_lanes box = load_candidates(sector, all, first);
        screen_bounds screen = project_on(sector, &box);
        patches parts;
        uint32_t inside = find_patches(sector, &box, &screen, &parts);
        inside &= first_lanes(all->count - first);
        if (!inside) continue;

        uint32_t layers[LANES], showing = 0;
        store_int(layers, layers_from(sector, 0, screen.nearest));
        for (; inside; inside &= inside - 1) {
            uint32_t lane = hd_lowest_bit(inside);
            uint32_t snapshot = record->snapshot_of_layer[layers[lane]];
            showing |= (uint32_t)!snapshot_hides(record, snapshot, patch_in(&parts, lane)) << lane;
        }
        if (showing && record->beam_count) {
            showing &=
                ~inside_beams(recorded_beams(record), record->beam_count, &box,
                              load_int(parts.first), load_int(parts.end), load(parts.top), showing);
        }
        cell_rects rects;
        if (showing && record->surfaces.in_use)
            find_cell_rects(&record->surfaces, sector, &screen, &rects);
        for (; showing; showing &= showing - 1) {
            uint32_t lane = hd_lowest_bit(showing);
            if (record->surfaces.in_use &&
                recorded_surfaces_hide(record, record->snapshot_of_layer[layers[lane]],
                                       patch_in(&parts, lane), cell_rect_in(&rects, lane)))
                continue;
            shown[all->places[first + lane]] = true;
        }
    }
}

static void show_boxes(const hd_eye_record *eye, const hd_query_run *run, bool *shown) {
    candidates found;
    find_candidates(eye, run, &found, shown);
    for (uint32_t i = 0; found.count && i < eye->sector_count; i++)
        show_in_sector(&eye->sectors[i], &found, shown);
}

#endif
