// Casting one beam for a row of boxes: see world/brushes/rows.h.
#ifndef HD_CULL_BRUSHES_ROW_CAST_H
#define HD_CULL_BRUSHES_ROW_CAST_H

#include "cull/brushes/occluder.h"
#include "cull/rules.h"

enum {
    HD_REMEMBERED_ROWS = 256
};

// The stretches of rows that have cast in a sector, by the row's number. One that is forgotten
// merely casts again.
typedef struct hd_cast_rows {
    struct hd_cast_stretch {
        const hd_object_tree *objects; // null for none
        uint32_t first, end;           // members
    } stretches[HD_REMEMBERED_ROWS];
} hd_cast_rows;

// What a frame asks of the rows of one tree.
typedef struct hd_row_query {
    const hd_object_tree *objects;
    const hd_frustum *frustum;
    const hd_rules *rules;
    float weld_metres;
} hd_row_query;

typedef enum hd_row_verdict {
    HD_CASTS_ALONE,
    HD_CASTS_IN_ROW,
    HD_HAS_CAST
} hd_row_verdict;

// For a brush that may hide, and that is a `member` of a row. HD_CASTS_IN_ROW fills `posed` with
// the longest stretch round it whose members may all hide too, and notes that in `cast`.
hd_row_verdict hd_cast_row(const hd_row_query *query, uint32_t member, hd_cast_rows *cast,
                           hd_posed_brush *posed);

#endif
