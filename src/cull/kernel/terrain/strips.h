// Which of the terrain may be seen: rows of the pyramid's blocks, tested eight at a time.
//
// A **strip** is a run of blocks across the sector. The walk starts with the one block that holds
// all the terrain. A strip that is too thick for its distance gives way to the two rows under those
// of its blocks that show, so hidden country is dropped whole. One that is thin enough marks its
// tiles, and tells the sweep which stretch of which lines is worth reading.
#ifndef HD_CULL_KERNEL_TERRAIN_STRIPS_H
#define HD_CULL_KERNEL_TERRAIN_STRIPS_H

#include "cull/kernel/occlusion.h"
#include "cull/kernel/terrain/blocks.h"

// What the test of a strip finds, in blocks.
typedef struct strip_runs {
    hd_index_run live, rims, gaps, crests[HD_CRESTS];
} strip_runs;

static inline void extend_run(hd_index_run *run, uint32_t first, uint32_t bits) {
    if (!bits) return;
    if (!run->end) run->first = first + hd_lowest_bit(bits);
    run->end = first + hd_highest_bit(bits) + 1;
}

static inline hd_index_run join_runs(hd_index_run a, hd_index_run b) {
    if (!a.end || !b.end) return a.end ? a : b;
    return (hd_index_run){hd_minu(a.first, b.first), hd_maxu(a.end, b.end)};
}

// Tests a strip's blocks. If it `is_thin`, marks those that show, and finds the crests that stand
// more than `least_crest` out.
static strip_runs test_blocks(walk *w, const placed_strip *placed, bool is_thin,
                              float least_crest) {
    const hd_strip strip = placed->strip;
    const terrain_sweep *sweep = &w->sweep;
    const uint32_t all_planes = (1U << w->plane_count) - 1;
    // Ground that the other planes leave out may still hide what they do not.
    const hd_frustum *frustum = &w->frame->frustum;
    const bool ends = frustum->plane_count > HD_FAR_PLANE && !isinf(frustum->near_reach);
    const uint32_t planes = sweep->hides ? (uint32_t)ends << HD_FAR_PLANE : all_planes;
    strip_runs runs = {0};
    for (uint32_t first = strip.blocks.first; first < strip.blocks.end; first += LANES) {
        const uint8_t *flags = placed->blocks->flags + placed->index + first;
        uint32_t solid = lanes_flagged(flags, HD_BLOCK_SOLID);
        uint32_t rims = lanes_flagged(flags, HD_BLOCK_RIM);
        box_lanes box = load_blocks(w, placed, first);
        if (sweep->hides && (rims || sweep->clipped))
            grow_openings(w, rims, lanes_flagged(flags, HD_BLOCK_VOID), &box);
        screen_bounds screen = project(w, &box);
        box_test test;
        begin_box_test(w, &box, &screen, planes,
                       (solid | rims) & first_lanes(strip.blocks.end - first), &test);
        // Only lines of sight that show can go through a block's openings, or be stopped by it.
        uint32_t over =
            horizon_tops_showing(w->horizon, &test.rects.runs, test.rects.top, test.in_view);
        uint32_t in_gaps =
            horizon_in_gaps(w->horizon, &test.rects, test.in_view & (is_thin ? ALL_LANES : ~over));
        uint32_t showing = over | in_gaps, live = showing;
        if (sweep->clipped) rims |= lanes_clipped(w, &box);
        extend_run(&runs.live, first, live);
        if (!is_thin || !live) continue;

        extend_run(&runs.rims, first, rims & live);
        extend_run(&runs.gaps, first, in_gaps);
        for (int i = 0; i < HD_CRESTS; i++) {
            lanes crests = load_u16(placed->blocks->crest[i] + placed->index + first);
            extend_run(&runs.crests[i], first, over & bits_of(below(splat(least_crest), crests)));
        }
        showing &= solid & lanes_within(w, &box, all_planes & ~planes);
        if (showing && has_more_than_ground(w))
            showing = lanes_past_occluders(w, &box, &test, showing);
        hd_mark_blocks(&w->frame->world->terrain, &w->worker->ground, strip.level, strip_axis(w),
                       strip.row, first, showing);
    }
    return runs;
}

// The greatest power of two, up to `most`, that is no more cells than `metres`. At least 1.
static inline uint32_t stride_within(const walk *w, double metres, uint32_t most) {
    double cells = hd_clamp(metres * w->sweep.lines_per_metre, 1, most);
    return 1U << hd_highest_bit((uint32_t)cells);
}

static inline hd_index_run cells_of(hd_index_run blocks, uint32_t level) {
    return (hd_index_run){blocks.first << level, blocks.end << level};
}

static inline hd_tested_strip *tested_strip(const walk *w, uint32_t number) {
    return &w->worker->sweep.tested[number % HD_MAX_TESTED_STRIPS];
}

static void queue_lines(walk *w, const placed_strip *placed, const strip_runs *runs,
                        double distance, uint32_t drawn_level) {
    terrain_sweep *sweep = &w->sweep;
    uint32_t level = placed->strip.level;
    double closest = w->tuning->line_spacing * distance *
                     hd_clamp(distance / full_spacing_metres, finest_spacing, 1);
    if (w->sector.orthographic) closest = 2 * w->column_width;
    hd_tested_strip strip = {.near_line = placed->near_line,
                             .far_line = placed->far_line,
                             .level = level,
                             .usual_stride =
                                 stride_within(w, distance * w->tuning->strip_depth, 1U << level),
                             .live = cells_of(runs->live, level),
                             .rims = cells_of(runs->rims, level),
                             .gaps = cells_of(runs->gaps, level),
                             .drawn_level = drawn_level,
                             .searched_to = placed->near_line};
    // Only the borders of the renderer's cells are sure to be drawn as lines.
    strip.usual_stride = hd_maxu(strip.usual_stride, 1U << drawn_level);
    // A line that is needed for a fine crest is of little use without the coarser ones round it.
    uint32_t needed = strip.usual_stride;
    hd_index_run finer = {0, 0};
    for (uint32_t i = HD_CRESTS; i-- > 0;) {
        finer = strip.crests[i] = join_runs(finer, cells_of(runs->crests[i], level));
        if (finer.end) needed = hd_minu(needed, i + 1 < HD_CRESTS ? 1U << level >> (i + 1) : 1);
    }
    strip.least_stride = hd_maxu(needed, stride_within(w, closest, strip.usual_stride));
    strip.least_stride = hd_maxu(strip.least_stride, 1U << drawn_level);

    if (sweep->tested_count - sweep->swept_count < HD_MAX_TESTED_STRIPS) {
        *tested_strip(w, sweep->tested_count++) = strip;
        return;
    }
    hd_tested_strip *last = tested_strip(w, sweep->tested_count - 1);
    last->far_line = strip.far_line;
    last->live = join_runs(last->live, strip.live);
    last->rims = join_runs(last->rims, strip.rims);
    last->level = hd_maxu(last->level, level);
    last->drawn_level = hd_maxu(last->drawn_level, drawn_level);
    last->usual_stride = hd_maxu(last->usual_stride, 1U << drawn_level);
    last->least_stride = hd_maxu(last->least_stride, 1U << drawn_level);
}

// About how far from the eye a strip is. Only the choice of levels and lines rests on it.
static inline double distance_of(const walk *w, const placed_strip *placed) {
    if (w->sector.orthographic) return w->apparent_distance;
    return hd_max(hd_max(placed->near, -placed->far), w->sweep.least_distance);
}

// The coarsest level at which the renderer may draw any of a strip.
static uint32_t drawn_level_of(const walk *w, const placed_strip *placed) {
    if (w->tuning->terrain_lod_distance == 0) return 0;
    lanes farthest = splat(0);
    for (uint32_t first = placed->strip.blocks.first; first < placed->strip.blocks.end;
         first += LANES) {
        box_lanes box = load_blocks(w, placed, first);
        lanes squared = splat(0);
        for (int axis = 0; axis < 3; axis++) {
            lanes reach = greatest(negate(box.low[axis]), box.high[axis]);
            squared = mul_add(reach, reach, squared);
        }
        uint32_t flagged =
            lanes_flagged(placed->blocks->flags + placed->index + first, HD_BLOCK_SOLID) |
            lanes_flagged(placed->blocks->flags + placed->index + first, HD_BLOCK_RIM);
        mask present = lanes_with_bits(flagged & first_lanes(placed->strip.blocks.end - first));
        farthest = choose(present, greatest(farthest, squared), farthest);
    }
    return hd_drawn_level(w->tuning->terrain_lod_distance, sqrtf(greatest_lane(farthest)));
}

static void push_strip(walk *w, hd_strip strip) {
    const hd_blocks *blocks = &w->frame->world->pyramid.blocks[strip_axis(w)][strip.level];
    strip.blocks.end = hd_minu(strip.blocks.end, blocks->across);
    if (strip.row >= blocks->along) return;
    w->worker->sweep.untested[w->sweep.untested_count++] = strip;
    size_t index = (size_t)strip.row * blocks->across + strip.blocks.first;
    size_t count = strip.blocks.end - strip.blocks.first;
    prefetch_bytes(blocks->low + index, count * sizeof(float));
    prefetch_bytes(blocks->high + index, count * sizeof(float));
    prefetch(blocks->flags + index);
    for (int i = 0; i < HD_CRESTS; i++)
        prefetch_bytes(blocks->crest[i] + index, count * sizeof(uint16_t));
}

static void test_strip(walk *w, hd_strip strip) {
    const hd_world *world = w->frame->world;
    placed_strip placed = place_strip(w, strip);
    double distance = distance_of(w, &placed);
    double size = hd_max(placed.size, fabs(w->sweep.depth_step) * (1U << strip.level));
    // A block holds the drawn terrain only if it is made of whole cells of the renderer's.
    uint32_t drawn_level = hd_minu(drawn_level_of(w, &placed), strip.level);
    bool is_thin = strip.level == hd_maxu(world->pyramid.first_block_level, drawn_level) ||
                   size <= distance * w->tuning->strip_depth;
    float least_crest = w->sweep.least_crest + (float)distance * w->sweep.crest_for_each_metre;
    strip_runs runs = test_blocks(w, &placed, is_thin, least_crest);
    if (!runs.live.end) return;
    if (is_thin) {
        if (w->sweep.hides) queue_lines(w, &placed, &runs, distance, drawn_level);
        return;
    }
    hd_index_run blocks = {2 * runs.live.first, 2 * runs.live.end};
    uint32_t far = strips_go_forward(w);
    push_strip(w, (hd_strip){strip.level - 1, 2 * strip.row + far, blocks});
    push_strip(w, (hd_strip){strip.level - 1, 2 * strip.row + 1 - far, blocks});
}

// Whether the nearest untested strip starts in this layer. On a level face all is tested at once.
static inline bool has_strip_due(const walk *w) {
    if (!w->sweep.untested_count) return false;
    if (!hd_sector_is_upright(&w->sector) || w->layer + 1 >= w->sector.layer_count) return true;
    hd_strip next = w->worker->sweep.untested[w->sweep.untested_count - 1];
    return line_depth(w, strip_edge(w, next, false)) < hd_layer_depth(&w->sector, w->layer + 1);
}

// Box queries and the overlay want the horizon even where the walk has nothing left to test.
static inline bool owes_lines(const walk *w) {
    return (w->record || w->frame->observer) && w->sweep.swept_count != w->sweep.tested_count &&
           w->layer < w->sector.layer_count;
}

// Whether the terrain has work for the walk, in any layer.
static inline bool has_ground_left(const walk *w) {
    return w->sweep.untested_count || owes_lines(w);
}

// Marks the ground that may be seen in this layer.
static void test_ground(walk *w) {
    while (has_strip_due(w)) test_strip(w, w->worker->sweep.untested[--w->sweep.untested_count]);
}

#endif
