// Ordering points along a curve that fills their space, so that neighbours in the order are
// neighbours in space.
#ifndef HD_TREE_CURVE_H
#define HD_TREE_CURVE_H

#include <stdint.h>

typedef struct hd_curve_point {
    float at[3];
    uint32_t item;
} hd_curve_point;

// Sorts `count` points, at least one. `spare` is room for as many more.
void hd_sort_along_curve(hd_curve_point *points, hd_curve_point *spare, uint32_t count);

#endif
