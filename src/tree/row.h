// The clusters that have yet to be paired, in the order of a curve through space.
#ifndef HD_TREE_ROW_H
#define HD_TREE_ROW_H

#include <stdint.h>

enum {
    // How far to each side a cluster looks for its nearest neighbour. In a forest 8 gives a total
    // cost 2% above the all-pairs answer, and 32 gives 1% for twice the time.
    HD_ROW_WINDOW = 8,
    // In a row this short, every cluster looks at every other.
    HD_SHORT_ROW = 64,
};

// Each array is indexed by place in the row.
typedef struct hd_row {
    uint32_t *cluster;
    float *sphere[4];  // by component
    uint32_t *nearest; // the place of the cheapest join found
    float *cost;       // of that join
    float *scratch;
    uint32_t count;
} hd_row;

static inline uint32_t hd_row_window(const hd_row *row) {
    return row->count <= HD_SHORT_ROW ? row->count - 1 : HD_ROW_WINDOW;
}

// Fills `nearest` and `cost` by the radius of the enclosing sphere, in a row of two or more.
void hd_choose_by_sphere(hd_row *row);

#endif
