// Asking a depth buffer what it hides. Walks and queries share this.
#ifndef HD_CULL_KERNEL_SURFACES_CELLS_H
#define HD_CULL_KERNEL_SURFACES_CELLS_H

#include "cull/kernel/projection.h"
#include "cull/lanes/shorts.h"

// Eight hd_cell_rects.
typedef struct cell_rects {
    uint32_t columns[2][LANES], rows[2][LANES], nearness[LANES];
} cell_rects;

// The cells that each box touches, in the sector. Boxes have grown by more than these sums round.
// Returns those that stay within the buffer.
LANES_INLINE uint32_t find_cell_rects(const hd_depth_buffer *buffer, const hd_sector *sector,
                                      const screen_bounds *screen, cell_rects *rects) {
    const lanes sides[2][2] = {{screen->left, screen->right},
                               {greatest(screen->bottom, splat(sector->lowest_slope)),
                                least(screen->top, splat(sector->highest_slope))}};
    const lanes last_column = splat((float)(buffer->strips * HD_STRIP_COLUMNS - 1));
    lanes rows[2];
    for (int i = 0; i < 2; i++) {
        lanes column = mul(sub(sides[0][i], splat(buffer->left)), splat(buffer->scale[0]));
        rows[i] = mul(sub(sides[1][i], splat(buffer->bottom)), splat(buffer->scale[1]));
        store_int(rects->columns[i], round_down(clamp(column, splat(0), last_column)));
        store_int(rects->rows[i],
                  round_down(clamp(rows[i], splat(0), splat((float)buffer->rows - 1))));
    }
    lanes nearness = mul(screen->scale[0], splat(HD_NEARNESS_METRES));
    if (sector->orthographic) {
        float start = buffer->nearness[0] + 0x1p-21F * (fabsf(buffer->nearness[0]) + HD_NEAREST);
        nearness = mul_add(screen->nearest, splat(buffer->nearness[1]), splat(start));
    }
    // A steep view reaches past the buffer, and nothing is known there.
    mask inside =
        both(at_most(splat(0), rows[0]), at_most(rows[1], splat((float)buffer->rows + 0.001F)));
    nearness = choose(inside, clamp(nearness, splat(0), splat(HD_NEAREST)), splat(HD_NEAREST));
    store_int(rects->nearness, round_down(nearness));
    return bits_of(inside);
}

static inline hd_cell_rect cell_rect_in(const cell_rects *rects, uint32_t lane) {
    return (hd_cell_rect){{(uint16_t)rects->columns[0][lane], (uint16_t)rects->columns[1][lane]},
                          {(uint16_t)rects->rows[0][lane], (uint16_t)rects->rows[1][lane]},
                          (int16_t)rects->nearness[lane]};
}

static inline const int16_t *cell_at(const hd_depth_buffer *buffer, uint32_t column, uint32_t row) {
    return buffer->cells + (size_t)(column / SHORTS) * buffer->strip_size + (size_t)row * SHORTS +
           column % SHORTS;
}

// Those of a strip's columns that are in a rectangle.
LANES_INLINE shorts columns_in_rect(hd_cell_rect rect, uint32_t strip) {
    shorts column = add_shorts(short_numbers(), splat_shorts((int16_t)(strip * SHORTS)));
    return unless(above_shorts(splat_shorts((int16_t)rect.columns[0]), column),
                  above_shorts(splat_shorts((int16_t)(rect.columns[1] + 1)), column));
}

// The same as a bit for each.
static inline uint32_t lanes_in_rect(hd_cell_rect rect, uint32_t strip) {
    uint32_t first = strip * SHORTS, from = hd_maxu(rect.columns[0], first) - first;
    return (2U << hd_minu(rect.columns[1] - first, SHORTS - 1)) - (1U << from);
}

// The least in each column of a strip, over the four rows from `top` down, but none under `bottom`.
LANES_INLINE shorts least_of_four(const int16_t *strip, int32_t bottom, int32_t top) {
    shorts least = load_shorts(strip + (ptrdiff_t)top * SHORTS);
    for (int32_t down = 1; down < 4; down++) {
        int32_t row = top - down > bottom ? top - down : bottom;
        least = least_shorts(least, load_shorts(strip + (ptrdiff_t)row * SHORTS));
    }
    return least;
}

// What each column of a strip must hold to hide a rectangle that is not at HD_NEAREST.
LANES_INLINE shorts needed_for_rect(hd_cell_rect rect, uint32_t strip) {
    return where(columns_in_rect(rect, strip), splat_shorts((int16_t)(rect.nearness + 1)));
}

// A row at or over the highest in which a strip leaves a rectangle open, or else -1. Most
// rectangles that show do so at their top.
LANES_INLINE int32_t top_of_opening(const hd_depth_buffer *buffer, uint32_t strip,
                                    hd_cell_rect rect) {
    int32_t top = rect.rows[1];
    if (rect.nearness == HD_NEAREST) return top;
    const int16_t *cells = cell_at(buffer, strip * SHORTS, 0);
    const shorts needed = needed_for_rect(rect, strip);
    do {
        if (any_of_shorts(above_shorts(needed, least_of_four(cells, rect.rows[0], top))))
            return top;
        top -= 4;
    } while (top >= rect.rows[0]);
    return -1;
}

LANES_INLINE bool cells_hide(const hd_depth_buffer *buffer, hd_cell_rect rect) {
    for (uint32_t strip = rect.columns[0] / SHORTS; strip <= rect.columns[1] / SHORTS; strip++) {
        if (top_of_opening(buffer, strip, rect) >= 0) return false;
    }
    return true;
}

// Eight boxes and their screen bounds, to be read one at a time.
typedef struct sector_boxes {
    float low[3][LANES], high[3][LANES];
    float nearest[LANES], bottom[LANES], top[LANES];
} sector_boxes;

typedef struct sector_box {
    const sector_boxes *all;
    uint32_t lane;
} sector_box;

LANES_INLINE void store_boxes(sector_boxes *to, const box_lanes *box, const screen_bounds *screen) {
    for (int i = 0; i < 3; i++) {
        store(to->low[i], box->low[i]);
        store(to->high[i], box->high[i]);
    }
    store(to->nearest, screen->nearest);
    store(to->bottom, screen->bottom);
    store(to->top, screen->top);
}

// What one box covers of eight columns of cells.
typedef struct column_outline {
    lanes bottom, top; // slopes
    lanes nearness;
    mask present;
} column_outline;

// A line of sight at the bearing b is within a box's sides only at depths from one side over b to
// the other over b. So the columns that see its flank see it farther off, and so less tall.
LANES_INLINE column_outline outline_of(const hd_depth_buffer *buffer, const hd_sector *sector,
                                       const sector_box *box, uint32_t first_column) {
    const sector_boxes *all = box->all;
    const uint32_t lane = box->lane;
    column_outline outline = {splat(all->bottom[lane]), splat(all->top[lane]), splat(HD_NEAREST),
                              lanes_with_bits(ALL_LANES)};
    if (sector->orthographic) return outline;
    // Columns are widened by more than their bearings round.
    const float width = 1 / buffer->scale[0], slack = 0x1p-21F;
    lanes left = mul_add(add(lane_numbers(), splat((float)first_column)), splat(width),
                         splat(buffer->left - slack));
    lanes right = add(left, splat(width + 2 * slack));
    // Inverse depths. The box has grown by more than these round.
    lanes nearest = splat(1 / all->nearest[lane]),
          farthest = splat(1 / hd_maxf(all->high[DEPTH][lane], 1e-9F));
    const float low = all->low[ACROSS][lane], high = all->high[ACROSS][lane];
    if (low > 1e-9F) {
        nearest = least(nearest, mul(right, splat(1 / low)));
        farthest = greatest(farthest, mul(left, splat(1 / high)));
    } else if (high < -1e-9F) {
        nearest = least(nearest, mul(left, splat(1 / high)));
        farthest = greatest(farthest, mul(right, splat(1 / low)));
    }
    const lanes base = splat(all->low[RISE][lane]), summit = splat(all->high[RISE][lane]);
    outline.bottom = least(mul(base, nearest), mul(base, farthest));
    outline.top = greatest(mul(summit, nearest), mul(summit, farthest));
    outline.nearness = mul(nearest, splat(HD_NEARNESS_METRES));
    return outline;
}

// What a box asks of each column of a strip: its rows, and the nearness that hides it in them.
typedef struct strip_demand {
    shorts bottom, top, needed;
} strip_demand;

// For the part of a rectangle that is in an outline of the strip's two halves. False if some of
// that is too near to hide.
LANES_INLINE bool find_demand(const hd_depth_buffer *buffer, const column_outline halves[2],
                              hd_cell_rect rect, uint32_t strip, strip_demand *demand) {
    int_lanes rows[2][2], nearness[2];
    for (int half = 0; half < 2; half++) {
        for (int i = 0; i < 2; i++) {
            lanes row = mul(sub(i ? halves[half].top : halves[half].bottom, splat(buffer->bottom)),
                            splat(buffer->scale[1]));
            rows[i][half] = round_down(
                clamp(add(row, splat(i ? 0.001F : -0.001F)), splat(0), splat(HD_MAX_ROWS)));
        }
        // One more than this is needed, and a column that is absent needs nothing.
        lanes most = clamp(halves[half].nearness, splat(0), splat(rect.nearness));
        nearness[half] = round_down(
            choose(halves[half].present, least(add(most, splat(1)), splat(HD_NEAREST)), splat(0)));
        if (bits_of(both(halves[half].present, at_most(splat(HD_NEAREST), most))) &
            lanes_in_rect(rect, strip) >> half * LANES)
            return false;
    }
    demand->bottom = narrow(rows[0][0], rows[0][1]);
    demand->top = narrow(rows[1][0], rows[1][1]);
    demand->needed = where(columns_in_rect(rect, strip), narrow(nearness[0], nearness[1]));
    return true;
}

// The nearness of the farthest cell in a rectangle.
static inline int least_nearness(const hd_depth_buffer *buffer, hd_cell_rect rect) {
    int least = HD_NEAREST;
    for (uint32_t column = rect.columns[0]; column <= rect.columns[1]; column++) {
        const int16_t *cells = cell_at(buffer, column, 0);
        for (size_t row = rect.rows[0]; row <= rect.rows[1]; row++)
            least = cells[row * SHORTS] < least ? cells[row * SHORTS] : least;
    }
    return least;
}

#endif
