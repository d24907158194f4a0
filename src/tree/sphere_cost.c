// The loops here run along the row with no branch, so that compilers vectorise them.
#include "geometry/sphere.h"
#include "tree/row.h"

#include <stddef.h>

// The cost of joining each cluster with the one `stride` places on.
static void price_joins(const hd_row *row, size_t stride, float *restrict costs) {
    const float *x = row->sphere[0];
    const float *y = row->sphere[1];
    const float *z = row->sphere[2];
    const float *radius = row->sphere[3];
    size_t count = row->count - stride;
    for (size_t i = 0; i < count; i++) {
        size_t j = i + stride;
        costs[i] = hd_joined_radius(x[i] - x[j], y[i] - y[j], z[i] - z[j], radius[i], radius[j]);
    }
}

// Offers place i the neighbour `first + i`.
static void offer(const float *restrict costs, uint32_t count, uint32_t first, float *restrict best,
                  uint32_t *restrict nearest) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t better = 0U - (costs[i] < best[i]);
        nearest[i] = (nearest[i] & ~better) | ((first + i) & better);
        best[i] = costs[i] < best[i] ? costs[i] : best[i];
    }
}

// The first offer wins a tie. This one lets equal objects all pair off in one round.
static void start_in_couples(hd_row *row, const float *costs) {
    for (uint32_t i = 0; i < row->count; i++) {
        row->nearest[i] = i ^ 1;
        row->cost[i] = (i ^ 1) < row->count ? costs[i & ~1U] : INFINITY;
    }
}

void hd_choose_by_sphere(hd_row *row) {
    uint32_t window = hd_row_window(row);
    for (uint32_t stride = 1; stride <= window; stride++) {
        price_joins(row, stride, row->scratch);
        if (stride == 1) start_in_couples(row, row->scratch);
        offer(row->scratch, row->count - stride, stride, row->cost, row->nearest);
        offer(row->scratch, row->count - stride, 0, row->cost + stride, row->nearest + stride);
    }
}
