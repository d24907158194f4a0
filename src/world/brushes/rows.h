// Rows: boxes of one cross-section that stand end to end, as the panels of a building kit do.
//
// A frame casts one beam for a row in place of one for each box, so the row hides what a whole wall
// would, and costs no more. Rows that lie side by side, or one on another, make a row in turn. A
// row may run through a stouter box, such as a pillar or a floor.
//
// Rows follow from a tree's brushes, and are not saved. They know nothing of what is switched off:
// a frame takes the stretch of a row whose members all hide.
#ifndef HD_WORLD_BRUSHES_ROWS_H
#define HD_WORLD_BRUSHES_ROWS_H

#include "base/list.h"
#include "geometry/vector.h"
#include "world/brushes/brush.h"

// A box that may be turned and sheared.
typedef struct hd_oriented_box {
    hd_vector centre, half[3];
    double error; // no point of it is farther than this outside what it stands for
} hd_oriented_box;

typedef struct hd_row_member {
    double from, to; // along its row, whose ends are at -1 and 1
    uint32_t row;
    uint32_t part; // the slot that owns the box, or the row that it is
    bool is_row;
} hd_row_member;

typedef struct hd_brush_row {
    hd_oriented_box box; // it runs along `half[0]`
    double gap;          // no member is farther than this from the next, in metres
    uint32_t first, end; // its members, in order
    uint32_t member;     // what it is in the row that stands for it, or HD_NONE
} hd_brush_row;

// The three arrays are one block, at `rows`. All are null if there is no row.
typedef struct hd_brush_rows {
    hd_brush_row *rows;
    hd_row_member *members;
    uint32_t *member_of_brush; // in the row that stands for it, or HD_NONE
} hd_brush_rows;

// Slot i has the `brushes` from `first_brush[i]` up to the next slot's, each of them up to `drift`
// out of place. The result is from `allocator`. Fails only for lack of memory.
hd_status hd_find_brush_rows(const hd_allocator *allocator, const hd_allocator *scratch,
                             const hd_placed_brush *brushes, const uint32_t *first_brush,
                             uint32_t slot_count, double drift, hd_brush_rows *rows);

#endif
