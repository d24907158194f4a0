// The pyramid's blocks as boxes in a sector, eight of a row at a time.
#ifndef HD_CULL_KERNEL_TERRAIN_BLOCKS_H
#define HD_CULL_KERNEL_TERRAIN_BLOCKS_H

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

// Eight blocks from `first` on, between two heights over the terrain's origin. They grow for
// rounding, and for how far the drawn terrain may stray.
LANES_INLINE box_lanes place_blocks(const walk *w, const placed_strip *placed, uint32_t first,
                                    lanes low, lanes high) {
    lanes size = splat((float)placed->size), eye = splat(placed->eye);
    lanes left =
        mul_add(lane_numbers(), size, splat((float)(placed->start + first * placed->size)));
    lanes right = least(add(left, size), splat((float)placed->end));
    low = sub(low, eye);
    high = sub(high, eye);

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

LANES_INLINE box_lanes load_blocks(const walk *w, const placed_strip *placed, uint32_t first) {
    size_t index = placed->index + first;
    return place_blocks(w, placed, first, load(placed->blocks->low + index),
                        load(placed->blocks->high + index));
}

// Makes boxes of openings, on an upright face, hold every line of sight that could use them. One
// that has crossed a void may pass any distance under its far rim, and there be within the far
// plane though the rim is not. So the boxes of `voids` reach to the bottom of the view.
//
// In a reflection, those of all `openings` do. The real eye may look down through a hole at water
// that lies under the ground, and the mirrored line of sight is then under that hole.
LANES_INLINE void grow_openings(const walk *w, uint32_t openings, uint32_t voids, box_lanes *box) {
    const hd_sector *sector = &w->sector;
    if (w->sweep.reflected) voids |= openings;
    if (w->tuning->eye_radius > 0) {
        for (int axis = 0; axis < 3; axis++) {
            // A test draws the top and the bottom in by the radius again.
            lanes by = splat(w->tuning->eye_radius * (axis == RISE ? 2.001F : 1.001F));
            box->low[axis] = sub(box->low[axis], by);
            box->high[axis] = add(box->high[axis], by);
        }
    }
    if (!voids) return;
    lanes slope =
        splat(sector->orthographic ? sector->lean[1] : hd_maxf(sector->lowest_slope, -1e9F));
    lanes bottom = least(mul(box->low[DEPTH], slope), mul(box->high[DEPTH], slope));
    if (sector->orthographic) bottom = add(bottom, splat(sector->lowest_slope));
    bottom = sub(bottom,
                 mul_add(magnitude(bottom), splat(BOX_MARGIN), splat(1 + w->tuning->eye_radius)));
    box->low[RISE] = choose(lanes_with_bits(voids), least(box->low[RISE], bottom), box->low[RISE]);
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

// And those that lie wholly behind it.
LANES_INLINE uint32_t lanes_behind_near_plane(const walk *w, const box_lanes *box) {
    const float *in = w->sweep.near_plane, out[4] = {-in[0], -in[1], -in[2], -in[3]};
    return bits_of(below(splat(0), least_clearance(out, box)));
}

#endif
