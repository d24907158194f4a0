// Which of the terrain may be seen: rows of the pyramid's blocks, tested eight at a time.
//
// A **strip** is a run of blocks across the sector. The walk starts with the one block that holds
// all the terrain. A strip that is too thick for its distance gives way to the two rows under those
// of its blocks that show, so hidden country is dropped whole. One that is thin enough marks its
// tiles, and tells the sweep which stretch of which lines is worth reading.
#ifndef HD_CULL_KERNEL_TERRAIN_STRIPS_H
#define HD_CULL_KERNEL_TERRAIN_STRIPS_H

#include "cull/kernel/boxes.h"

// A strip from the eye. Its rows advance along the depth axis, or along y on a level face.
typedef struct placed_strip {
    hd_strip strip;
    int32_t near_line, far_line;
    float near, far;         // along the rows' axis, the way that they advance
    double start, size, end; // across: where block 0 starts, each one's width, the terrain's edge
    float eye;               // over the terrain's origin
    float margin;            // for rounding that does not grow with a block's distance
    const hd_blocks *blocks;
    size_t index; // of block 0
} placed_strip;

// What the test of a strip finds, in blocks.
typedef struct strip_runs {
    hd_index_run live, rims, crests[HD_CRESTS];
} strip_runs;

static inline int strip_axis(const walk *w) {
    return hd_sector_is_upright(&w->sector) ? w->sector.axis[DEPTH] : 1;
}

static inline bool strips_go_forward(const walk *w) {
    return !hd_sector_is_upright(&w->sector) || w->sector.sign > 0;
}

static inline double line_depth(const walk *w, int32_t line) {
    return w->sweep.first_depth + line * w->sweep.depth_step;
}

static inline int32_t strip_edge(const walk *w, hd_strip strip, bool far) {
    uint32_t line = (strip.row + (far == strips_go_forward(w))) << strip.level;
    return (int32_t)hd_minu(line, w->frame->world->terrain.cells[strip_axis(w)]);
}

static inline placed_strip place_strip(const walk *w, hd_strip strip) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    const hd_frustum *frustum = &w->frame->frustum;
    int axis = strip_axis(w), across = 1 - axis;
    placed_strip placed = {.strip = strip,
                           .near_line = strip_edge(w, strip, false),
                           .far_line = strip_edge(w, strip, true),
                           .start = grid->origin[across] - frustum->eye[across],
                           .size = grid->cell[across] * (1U << strip.level),
                           .eye = (float)(frustum->eye[2] - grid->origin[2]),
                           .blocks = &w->frame->world->pyramid.blocks[axis][strip.level]};
    placed.near = (float)line_depth(w, placed.near_line);
    placed.far = (float)line_depth(w, placed.far_line);
    placed.end = placed.start + grid->cell[across] * grid->cells[across];
    placed.index = (size_t)strip.row * placed.blocks->across;
    double reach = 1 + fabsf(placed.eye) / 4 + 2 * placed.size;
    placed.margin = BOX_MARGIN * (float)(reach + (frustum->orthographic ? frustum->near_reach : 0));
    return placed;
}

// Eight blocks from `first` on, grown for rounding and for how far the drawn terrain may stray.
LANES_INLINE box_lanes load_blocks(const walk *w, const placed_strip *placed, uint32_t first) {
    lanes size = splat((float)placed->size), eye = splat(placed->eye);
    lanes left =
        mul_add(lane_numbers(), size, splat((float)(placed->start + first * placed->size)));
    lanes right = least(add(left, size), splat((float)placed->end));
    lanes low = sub(load(placed->blocks->low + placed->index + first), eye);
    lanes high = sub(load(placed->blocks->high + placed->index + first), eye);

    lanes along = splat(hd_maxf(-placed->near, placed->far));
    lanes aside = greatest(negate(left), right);
    lanes rise = greatest(greatest(negate(low), high), splat(0));
    lanes reach = add(add(along, aside), rise);
    // An orthographic bearing is a difference of lengths, as large as the view and up to 4 depths.
    lanes margin =
        mul_add(reach, splat(BOX_MARGIN * (w->sector.orthographic ? 4 : 1)), splat(placed->margin));
    lanes stray = add(margin, mul_add(reach, splat(w->tuning->terrain_error_radians),
                                      splat(w->tuning->terrain_error_metres)));
    box_lanes box = {{sub(splat(placed->near), margin), sub(left, margin), sub(low, stray)},
                     {add(splat(placed->far), margin), add(right, margin), add(high, stray)}};
    if (hd_sector_is_upright(&w->sector)) return box;
    bool down = w->sector.sign < 0;
    return (box_lanes){
        {down ? negate(box.high[RISE]) : box.low[RISE], box.low[ACROSS], box.low[DEPTH]},
        {down ? negate(box.low[RISE]) : box.high[RISE], box.high[ACROSS], box.high[DEPTH]}};
}

// A bit for each of eight blocks that has a flag.
static inline uint32_t lanes_flagged(const uint8_t *flags, uint32_t flag) {
    uint64_t bytes = 0;
    for (int lane = 0; lane < LANES; lane++) bytes |= (uint64_t)flags[lane] << 8 * lane;
    return (uint32_t)((bytes / flag & 0x0101010101010101U) * 0x0102040810204080U >> 56);
}

LANES_INLINE uint32_t lanes_within(const walk *w, const box_lanes *box, uint32_t planes) {
    lanes outside = splat(0);
    for (; planes; planes &= planes - 1)
        outside = greatest(outside, least_clearance(w->planes[hd_lowest_bit(planes)], box));
    return bits_of(at_most(outside, splat(0)));
}

// Those that reach behind the near plane, where they hide nothing.
LANES_INLINE uint32_t lanes_clipped(const walk *w, const box_lanes *box) {
    return bits_of(at_most(least_clearance(w->sweep.near_plane, box), splat(0)));
}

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
        screen_bounds screen = project(w, &box);
        box_test test;
        begin_box_test(w, &box, &screen, planes,
                       (solid | rims) & first_lanes(strip.blocks.end - first), &test);
        lanes ground;
        uint32_t showing = lanes_over_ground(w, &test, &ground), live = showing;
        // Until every line of sight is known to be over the sheet, hidden ground may show it.
        // While both sides hide, ground within the band has nothing to add.
        if (!sweep->settled) {
            uint32_t under_view = bits_of(at_most(test.rects.top, splat(w->sector.lowest_slope)));
            live = test.in_view & (sweep->two_sided ? showing | under_view | rims : ALL_LANES);
        }
        if (sweep->clipped) rims |= lanes_clipped(w, &box);
        // A line of sight under the floor may pass under a hidden rim.
        if (horizon_has_floor(w->horizon)) live |= rims & test.in_view;
        extend_run(&runs.live, first, live);
        if (!is_thin || !live) continue;

        extend_run(&runs.rims, first, rims & live);
        for (int i = 0; i < HD_CRESTS; i++) {
            lanes crests = load_u16(placed->blocks->crest[i] + placed->index + first);
            extend_run(&runs.crests[i], first, live & bits_of(below(splat(least_crest), crests)));
        }
        showing &= solid & lanes_within(w, &box, all_planes & ~planes);
        if (showing && has_more_than_ground(w))
            showing = lanes_past_brushes(w, &box, &test, showing);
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
                        double distance) {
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
                             .rims = cells_of(runs->rims, level)};
    // A line that is needed for a fine crest is of little use without the coarser ones round it.
    uint32_t needed = strip.usual_stride;
    hd_index_run finer = {0, 0};
    for (uint32_t i = HD_CRESTS; i-- > 0;) {
        finer = strip.crests[i] = join_runs(finer, cells_of(runs->crests[i], level));
        if (finer.end) needed = hd_minu(needed, i + 1 < HD_CRESTS ? 1U << level >> (i + 1) : 1);
    }
    strip.least_stride = hd_maxu(needed, stride_within(w, closest, strip.usual_stride));

    if (sweep->tested_count - sweep->swept_count < HD_MAX_TESTED_STRIPS) {
        *tested_strip(w, sweep->tested_count++) = strip;
        return;
    }
    hd_tested_strip *last = tested_strip(w, sweep->tested_count - 1);
    last->far_line = strip.far_line;
    last->live = join_runs(last->live, strip.live);
    last->rims = join_runs(last->rims, strip.rims);
}

// About how far from the eye a strip is. Only the choice of levels and lines rests on it.
static inline double distance_of(const walk *w, const placed_strip *placed) {
    if (w->sector.orthographic) return w->apparent_distance;
    return hd_max(hd_max(placed->near, -placed->far), w->sweep.least_distance);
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
    bool is_thin = strip.level == world->pyramid.first_block_level ||
                   size <= distance * w->tuning->strip_depth;
    float least_crest = w->sweep.least_crest + (float)distance * w->sweep.crest_for_each_metre;
    strip_runs runs = test_blocks(w, &placed, is_thin, least_crest);
    if (!runs.live.end) return;
    if (is_thin) {
        if (w->sweep.hides) queue_lines(w, &placed, &runs, distance);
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
