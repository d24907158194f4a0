// Gaps for the terrain's openings: holes, missing samples and tiles, and what the near plane cuts.
//
// A hole's cell still has its corners. A line of sight can get under the sheet there only inside
// the cell's box, so its gap is that box as it looks. A void has no such bottom, and its gap takes
// in all under its rim. The search goes down the pyramid through the blocks that show, until they
// look narrow or are single cells.
#ifndef HD_CULL_KERNEL_TERRAIN_RIMS_H
#define HD_CULL_KERNEL_TERRAIN_RIMS_H

#include "cull/kernel/terrain/blocks.h"
#include "cull/kernel/terrain/line.h"

// Up to eight blocks of one row, with a bit in `lanes` for each from `first` on.
typedef struct rim_group {
    uint32_t level, row, first, lanes;
} rim_group;

// Opens gaps for the boxes of `lanes`.
static void open_gaps(walk *w, const screen_rects *rects, uint32_t lanes) {
    uint32_t first[LANES], end[LANES], coarseness = w->tuning->terrain_coarseness;
    float bottom[LANES], top[LANES], *over = w->worker->sweep.over;
    store_int(first, rects->runs.first);
    store_int(end, rects->runs.end);
    store(bottom, rects->bottom);
    store(top, rects->top);
    for (; lanes; lanes &= lanes - 1) {
        uint32_t lane = hd_lowest_bit(lanes);
        // Tests cut boxes off at the top of the view, and so a gap must reach past it.
        if (top[lane] >= w->sector.highest_slope) top[lane] = HD_UNBOUNDED;
        horizon_open_gap(w->horizon, first[lane], end[lane], bottom[lane], top[lane]);
        for (uint32_t i = first[lane] >> coarseness; i <= (end[lane] - 1) >> coarseness; i++)
            over[i] = hd_maxf(over[i], top[lane]);
    }
    w->sweep.two_sided = false;
    w->sweep.doubtful = true;
}

// Those of eight boxes that are openings and show. `rims` and `voids` are as the blocks' flags.
LANES_INLINE uint32_t openings_showing(const walk *w, box_lanes *box, uint32_t present,
                                       uint32_t rims, uint32_t voids, box_test *test) {
    grow_openings(w, rims, voids, box);
    if (w->sweep.clipped) rims |= lanes_clipped(w, box);
    screen_bounds screen = project(w, box);
    begin_box_test(w, box, &screen, 0, present & rims, test);
    uint32_t over =
        horizon_tops_showing(w->horizon, &test->rects.runs, test->rects.top, test->in_view);
    return over | horizon_in_gaps(w->horizon, &test->rects, test->in_view & ~over);
}

// Cut cells that have all their corners wait here, to fill the lanes and to come from memory.
typedef struct hole_batch {
    const hd_ground *grounds[LANES];
    uint32_t x[LANES], y[LANES];
    uint32_t count;
} hole_batch;

LANES_INLINE box_lanes load_holes(const walk *w, const hole_batch *holes) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    const double *eye = w->frame->frustum.eye;
    const uint32_t mask = (1U << grid->tile_shift) - 1;
    float corners[2][3][LANES] = {0};
    for (uint32_t lane = 0; lane < holes->count; lane++) {
        uint32_t x = holes->x[lane], y = holes->y[lane];
        double h[2][2];
        hd_ground_corners(holes->grounds[lane], grid, x & mask, y & mask, h);
        double low = hd_min(hd_min(h[0][0], h[0][1]), hd_min(h[1][0], h[1][1]));
        double high = hd_max(hd_max(h[0][0], h[0][1]), hd_max(h[1][0], h[1][1]));
        double rounding = 0x1p-22 * hd_max(-low, high); // of a 16-bit sample, as it is scaled
        hd_box box = hd_grid_box_in_world(
            grid, (hd_box){{x, y, low - rounding}, {x + 1, y + 1, high + rounding}});
        for (int i = 0; i < 3; i++) {
            corners[0][i][lane] = (float)(box.min[i] - eye[i]);
            corners[1][i][lane] = (float)(box.max[i] - eye[i]);
        }
    }
    return load_float_boxes(w, corners);
}

static void open_holes(walk *w, hole_batch *holes) {
    box_lanes box = load_holes(w, holes);
    lanes stray = mul_add(reach_of(&box), splat(w->tuning->terrain_error_radians),
                          splat(w->tuning->terrain_error_metres));
    box.low[RISE] = sub(box.low[RISE], stray);
    box.high[RISE] = add(box.high[RISE], stray);
    box_test test;
    uint32_t open = openings_showing(w, &box, first_lanes(holes->count), ALL_LANES, 0, &test);
    if (open) open_gaps(w, &test.rects, open);
    holes->count = 0;
}

static inline void add_hole(walk *w, const hd_ground *ground, uint32_t x, uint32_t y,
                            hole_batch *holes) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    const uint32_t mask = (1U << grid->tile_shift) - 1;
    for (uint32_t i = 0; i < 2; i++)
        prefetch((const char *)hd_ground_row(ground, grid, (y & mask) + i) +
                 (x & mask) * hd_sample_size(grid));
    holes->grounds[holes->count] = ground;
    holes->x[holes->count] = x;
    holes->y[holes->count] = y;
    if (++holes->count == LANES) open_holes(w, holes);
}

// Adds the cut cells in some columns and rows of one tile, which misses no sample there.
static void add_holes(walk *w, const hd_ground *ground, hd_index_run xs, hd_index_run ys,
                      hole_batch *holes) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    const uint32_t mask = (1U << grid->tile_shift) - 1;
    for (uint32_t y = ys.first; y < ys.end; y++) {
        for (uint32_t x = xs.first, count; x < xs.end; x += count) {
            uint32_t cell = hd_ground_cell(grid, x & mask, y & mask);
            count = hd_minu(xs.end - x, 64 - cell % 64);
            uint64_t cut =
                hd_ground_cuts(ground)[cell / 64] >> cell % 64 & UINT64_MAX >> (64 - count);
            for (; cut; cut &= cut - 1) add_hole(w, ground, x + hd_lowest_bit(cut), y, holes);
        }
    }
}

// Searches eight cells of one row, from `first` on.
static void search_cells(walk *w, uint32_t row, uint32_t first, uint32_t wanted, uint32_t cut) {
    const hd_world *world = w->frame->world;
    const hd_terrain_grid *grid = &world->terrain;
    int axis = strip_axis(w);
    float lines[2][2 * LANES];
    for (uint32_t i = 0; i < 2; i++)
        hd_read_line(&world->pyramid, grid, axis, row + i, first, 1, LANES + 1, lines[i]);
    lanes low = splat(HD_NO_HEIGHT), high = splat(-HD_NO_HEIGHT);
    uint32_t whole = ALL_LANES;
    for (int i = 0; i < 4; i++) {
        lanes corner = load(lines[i / 2] + i % 2);
        mask present = at_most(corner, corner); // false for NaN
        low = least(low, choose(present, corner, low));
        high = greatest(high, choose(present, corner, high));
        whole &= bits_of(present);
    }
    wanted &= bits_of(at_most(low, high)) & first_lanes(grid->cells[1 - axis] - first);
    uint32_t voids = wanted & ~whole;
    if (!(w->sweep.clipped ? wanted : wanted & (cut | voids))) return;
    placed_strip placed = place_strip(w, (hd_strip){.row = row});
    box_lanes box = place_blocks(w, &placed, first, low, high);
    box_test test;
    uint32_t open = openings_showing(w, &box, wanted, cut | voids, voids, &test);
    if (open) open_gaps(w, &test.rects, open);
}

// A bit for each of up to eight cells of one tile that is cut, or that lies in no tile.
static inline uint32_t cut_cells(const hd_terrain_grid *grid, const hd_ground *ground, int axis,
                                 uint32_t row, uint32_t first, uint32_t count) {
    if (!ground) return ALL_LANES;
    uint32_t mask = (1U << grid->tile_shift) - 1, cut = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t along = row & mask, across = (first + i) & mask;
        uint32_t cell = hd_ground_cell(grid, axis ? across : along, axis ? along : across);
        cut |= (uint32_t)hd_bit(hd_ground_cuts(ground), cell) << i;
    }
    return cut;
}

// The patch that holds a cell, by its place along and across the strips.
static inline const hd_ground *ground_of_cell(const walk *w, uint32_t along, uint32_t across) {
    const hd_world *world = w->frame->world;
    const uint32_t shift = world->terrain.tile_shift;
    int axis = strip_axis(w);
    return hd_ground_at(&world->pyramid, &world->terrain, (axis ? across : along) >> shift,
                        (axis ? along : across) >> shift);
}

// Asks for the cuts in a group of the smallest blocks, so that they come while it is tested.
LANES_INLINE void prefetch_cuts(const walk *w, rim_group group, uint32_t lanes) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    const uint32_t mask = (1U << grid->tile_shift) - 1, along = group.row << group.level;
    for (; lanes; lanes &= lanes - 1) {
        uint32_t across = (group.first + hd_lowest_bit(lanes)) << group.level;
        const hd_ground *ground = ground_of_cell(w, along, across);
        uint32_t y = (strip_axis(w) ? along : across) & mask;
        if (ground) prefetch(hd_ground_cuts(ground) + hd_ground_cell(grid, 0, y) / 64);
    }
}

// Searches the cells of one of the smallest blocks that lie in a run of rows.
static void search_block_cells(walk *w, uint32_t level, hd_index_run rows, uint32_t block,
                               bool has_voids, hole_batch *holes) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    int axis = strip_axis(w);
    uint32_t first = block << level, end = hd_minu((block + 1) << level, grid->cells[1 - axis]);
    const hd_ground *ground = ground_of_cell(w, rows.first, first);
    if (!has_voids && !w->sweep.clipped) {
        hd_index_run cells = {first, end};
        add_holes(w, ground, axis ? cells : rows, axis ? rows : cells, holes);
        return;
    }
    for (uint32_t row = rows.first; row < rows.end; row++) {
        for (uint32_t at = first; at < end; at += LANES) {
            uint32_t count = hd_minu(end - at, LANES);
            uint32_t cut = cut_cells(grid, ground, axis, row, at, count);
            search_cells(w, row, at, first_lanes(count), cut);
        }
    }
}

// Each of four bits, twice.
static inline uint32_t doubled_bits(uint32_t bits) {
    bits = (bits | bits << 2) & 0x33;
    return 3 * ((bits | bits << 1) & 0x55);
}

// Opens the gaps of some blocks that lie in `rows` of cells, or else returns the lanes whose
// smaller blocks must be searched.
static uint32_t search_rim_group(walk *w, rim_group group, hd_index_run rows, uint32_t drawn_level,
                                 hole_batch *holes) {
    const hd_pyramid *pyramid = &w->frame->world->pyramid;
    const hd_blocks *blocks = &pyramid->blocks[strip_axis(w)][group.level];
    if (group.first >= blocks->across) return 0;
    const uint8_t *flags = blocks->flags + (size_t)group.row * blocks->across + group.first;
    uint32_t rims = lanes_flagged(flags, HD_BLOCK_RIM), voids = lanes_flagged(flags, HD_BLOCK_VOID);
    uint32_t present = group.lanes & first_lanes(blocks->across - group.first);
    present &= w->sweep.clipped ? rims | lanes_flagged(flags, HD_BLOCK_SOLID) : rims;
    if (!present) return 0;
    bool smallest = group.level == pyramid->first_block_level;
    if (smallest) prefetch_cuts(w, group, present);

    placed_strip placed = place_strip(w, (hd_strip){.level = group.level, .row = group.row});
    box_lanes box = load_blocks(w, &placed, group.first);
    box_test test;
    uint32_t open = openings_showing(w, &box, present, rims, voids, &test);
    if (!open) return 0;
    double column_size = w->sweep.column_cells * (w->sector.orthographic ? 1 : placed.near);
    // The renderer may leave out the whole of a coarse cell that has a hole.
    if (1U << group.level < widest_whole_rim * column_size || group.level == drawn_level ||
        (smallest && drawn_level)) {
        open_gaps(w, &test.rects, open);
        return 0;
    }
    uint32_t behind = w->sweep.clipped ? open & lanes_behind_near_plane(w, &box) : 0;
    if (behind) open_gaps(w, &test.rects, behind);
    open &= ~behind;
    if (!smallest) return open;
    rows.first = hd_maxu(rows.first, group.row << group.level);
    rows.end = hd_minu(rows.end, (group.row + 1) << group.level);
    for (; open; open &= open - 1) {
        uint32_t lane = hd_lowest_bit(open);
        search_block_cells(w, group.level, rows, group.first + lane, voids >> lane & 1, holes);
    }
    return 0;
}

// Adds the smaller blocks of a group's `lanes` that lie in `rows` to a stack, and returns its size.
static inline uint32_t push_quarters(const walk *w, rim_group group, uint32_t lanes,
                                     hd_index_run rows, rim_group *stack, uint32_t count) {
    const uint32_t level = group.level - 1;
    const hd_blocks *blocks = &w->frame->world->pyramid.blocks[strip_axis(w)][level];
    for (uint32_t i = 0; i < 4; i++) {
        rim_group part = {level, 2 * group.row + i / 2, 2 * group.first + LANES * (i % 2),
                          doubled_bits(lanes >> 4 * (i % 2) & 15)};
        if (!part.lanes || part.first >= blocks->across || part.row << level >= rows.end ||
            (part.row + 1) << level <= rows.first)
            continue;
        size_t index = (size_t)part.row * blocks->across + part.first;
        prefetch(blocks->flags + index);
        prefetch_bytes(blocks->low + index, LANES * sizeof(float));
        prefetch_bytes(blocks->high + index, LANES * sizeof(float));
        stack[count++] = part;
    }
    return count;
}

// Opens gaps for all that shows of the openings between two of a strip's lines.
static void open_rims(walk *w, const hd_tested_strip *strip, int32_t from, int32_t to) {
    const hd_index_run rows = {hd_minu((uint32_t)from, (uint32_t)to),
                               hd_maxu((uint32_t)from, (uint32_t)to)};
    const uint32_t level = strip->level, end = ((strip->rims.end - 1) >> level) + 1;
    rim_group stack[3 * HD_TERRAIN_LEVELS + 1];
    hole_batch holes = {0};
    for (uint32_t row = rows.first >> level; row << level < rows.end; row++) {
        for (uint32_t first = strip->rims.first >> level; first < end; first += LANES) {
            stack[0] = (rim_group){level, row, first, first_lanes(end - first)};
            for (uint32_t count = 1; count > 0;) {
                rim_group group = stack[--count];
                uint32_t open = search_rim_group(w, group, rows, strip->drawn_level, &holes);
                if (open) count = push_quarters(w, group, open, rows, stack, count);
            }
        }
    }
    if (holes.count) open_holes(w, &holes);
}

#endif
