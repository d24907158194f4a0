// Snapshots of the horizon: taking them during a walk, and asking one what it hides. Nothing else
// knows how a snapshot is laid out, and nothing else in a query knows what a horizon holds.
//
//     ground   a slope for each column, and a vector of padding
//     spans    for each eight columns, and once more: where in the room their spans start
//              then each span that floats: eight bottoms and eight tops
//
// The room holds floats as their bits.
#ifndef HD_CULL_KERNEL_QUERIES_SNAPSHOTS_H
#define HD_CULL_KERNEL_QUERIES_SNAPSHOTS_H

#include "cull/kernel/horizon/horizon.h"
#include "cull/kernel/walk.h"

LANES_INLINE lanes load_recorded(const uint32_t *from) {
    return as_float(load_int(from));
}

// Writes a snapshot at the end of what is used, and returns the place after it.
static uint32_t write_snapshot(hd_horizon *horizon, const hd_sector_record *record,
                               hd_snapshot *snapshot) {
    uint32_t *room = record->room, columns = record->sector.columns, groups = columns / LANES;
    uint32_t *ground = room + record->used, starts = record->used + columns + LANES;
    *snapshot = (hd_snapshot){.ground = record->used};
    store_int(ground + columns, splat_int(0));
    if (!horizon_record_ground(horizon, ground)) return starts;
    uint32_t end = starts + groups + 1;
    for (uint32_t group = 0; group < groups; group++) {
        room[starts + group] = end - starts;
        end += SPAN_WORDS * horizon_record_spans(horizon, group * LANES, ground, room + end);
    }
    room[starts + groups] = end - starts;
    if (end == starts + groups + 1) return starts;
    snapshot->spans = starts;
    return end;
}

// Layers up to `end` that have no snapshot yet get the latest.
static void extend_snapshot(hd_sector_record *record, uint32_t end) {
    for (uint32_t layer = record->layers_known; layer < end; layer++)
        record->snapshot_of_layer[layer] = (uint16_t)(record->snapshot_count - 1);
    record->layers_known = end;
}

// Keeps the horizon for `layer` and those beyond, if it has changed and the room up to `limit` is
// enough for the largest snapshot.
static void take_snapshot(const walk *w, uint32_t layer, uint32_t limit) {
    hd_sector_record *record = w->record;
    uint32_t groups = record->sector.columns / LANES;
    if (horizon_is_recorded(w->horizon)) return;
    if (record->used + (groups + 1) * (LANES + 1 + MOST_RECORDED_SPANS * SPAN_WORDS) > limit)
        return;
    hd_snapshot *snapshot = &record->snapshots[record->snapshot_count];
    record->used = write_snapshot(w->horizon, record, snapshot);
    extend_snapshot(record, layer);
    double depth = hd_layer_depth(&record->sector, layer);
    snapshot->depth = hd_float_over(depth);
    uint32_t overlooked = overlooked_snapshots * record->layer_step;
    snapshot->much_nearer = layer >= overlooked ? record->snapshot_of_layer[layer - overlooked] : 0;
    record->snapshot_count++;
}

// While the horizon is still empty.
static void start_record(const walk *w) {
    hd_sector_record *record = w->record;
    record->used = (uint32_t)(HD_MAX_EXACT_BEAMS * sizeof(hd_exact_beam) / sizeof *record->room);
    take_snapshot(w, 0, record->room_size);
}

static inline bool snapshot_is_due(const walk *w) {
    return w->record && (w->layer & (w->record->layer_step - 1)) == 0;
}

// The room is handed out layer by layer, so that near snapshots leave some for far ones.
static void record_layer(const walk *w) {
    uint64_t room = w->record->room_size;
    take_snapshot(w, w->layer, (uint32_t)(room * w->layer / w->sector.layer_count));
}

// When the walk has left its last layer.
static void finish_record(const walk *w) {
    if (w->layer > 0) {
        // A second look may have taken the horizon on into that layer.
        bool is_inside = w->depth > hd_layer_depth(&w->sector, w->layer - 1);
        take_snapshot(w, w->layer - !is_inside, w->record->room_size);
    }
    extend_snapshot(w->record, w->sector.layer_count);
    w->record->surfaces = w->drawing.buffer;
}

// The largest exact beams of the whole walk.
static inline hd_exact_beam *recorded_beams(const hd_sector_record *record) {
    return (hd_exact_beam *)(void *)record->room;
}

// A run of columns, and the slopes in them.
typedef struct patch {
    uint32_t first, end;
    float bottom, top;
} patch;

// Those of eight columns in which the ground or a span covers the slopes of a patch.
LANES_INLINE uint32_t covered_columns(const uint32_t *ground, const uint32_t *starts,
                                      uint32_t group, patch part) {
    const lanes bottom = splat(part.bottom), top = splat(part.top);
    mask hidden = at_most(top, load_recorded(ground + (size_t)group * LANES));
    for (uint32_t at = starts ? starts[group] : 0; starts && at < starts[group + 1];
         at += SPAN_WORDS) {
        hidden = either(hidden, both(at_most(load_recorded(starts + at), bottom),
                                     at_most(top, load_recorded(starts + at + LANES))));
    }
    return bits_of(hidden);
}

static bool recorded_spans_hide(const uint32_t *ground, const uint32_t *starts, patch part) {
    for (uint32_t group = part.first / LANES; group * LANES < part.end; group++) {
        if (lanes_between(group * LANES, part.first, part.end - 1) &
            ~covered_columns(ground, starts, group, part))
            return false;
    }
    return true;
}

// Whether any one of a patch's columns hides its slopes.
LANES_INLINE bool snapshot_hides_some(const hd_sector_record *record, uint32_t index, patch part) {
    const hd_snapshot *snapshot = &record->snapshots[index];
    const uint32_t *starts = snapshot->spans ? record->room + snapshot->spans : NULL;
    uint32_t covered = 0;
    for (uint32_t group = part.first / LANES; group * LANES < part.end; group++) {
        covered |= lanes_between(group * LANES, part.first, part.end - 1) &
                   covered_columns(record->room + snapshot->ground, starts, group, part);
    }
    return covered != 0;
}

// The lowest that the ground stands in a patch's columns. It stops at the first that is under it.
static float least_recorded_ground(const hd_sector_record *record, uint32_t index, patch part) {
    const uint32_t *ground = record->room + record->snapshots[index].ground;
    float least = HD_UNBOUNDED, slope;
    for (uint32_t column = part.first; column < part.end && least > part.bottom; column++) {
        memcpy(&slope, ground + column, sizeof slope);
        least = hd_minf(least, slope);
    }
    return least;
}

LANES_INLINE bool snapshot_hides(const hd_sector_record *record, uint32_t index, patch part) {
    const hd_snapshot *snapshot = &record->snapshots[index];
    const uint32_t *ground = record->room + snapshot->ground;
    // The first column, from `part.first` on, whose ground is too low.
    uint32_t open;
    do {
        open = bits_of(below(load_recorded(ground + part.first), splat(part.top)));
        part.first += hd_lowest_bit(open | 1U << LANES);
    } while (part.first < part.end && !open);
    if (!snapshot->spans) return part.first >= part.end;
    return part.first >= part.end ||
           recorded_spans_hide(ground, record->room + snapshot->spans, part);
}

#endif
