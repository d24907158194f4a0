#include "tree/grid.h"

#include <math.h>

// In metres. Finer would serve no renderer, and would let a count of steps overflow.
#define LEAST_STEP 0x1p-20

static int64_t steps_below(double steps) {
    int64_t whole = (int64_t)steps;
    return whole - ((double)whole > steps);
}

hd_grid hd_grid_around(const double min[3], const double max[3]) {
    hd_grid grid;
    for (int axis = 0; axis < 3; axis++) {
        float start = (float)min[axis];
        if (start > min[axis]) start = nextafterf(start, -INFINITY);
        // Rounding a float down to a multiple of a power of two gives a float again.
        double step = LEAST_STEP / 2;
        double low;
        do {
            step *= 2;
            low = (double)steps_below(start / step) * step;
        } while (low + HD_GRID_STEPS * step < max[axis]);
        grid.low[axis] = (float)low;
        grid.step[axis] = (float)step;
    }
    return grid;
}

hd_grid_box hd_grid_enclose(const hd_grid *grid, const double min[3], const double max[3]) {
    hd_grid_box box;
    for (int axis = 0; axis < 3; axis++) {
        double steps_per_metre = 1 / grid->step[axis];
        int64_t low = (int64_t)(grid->low[axis] * steps_per_metre);
        box.corner[0][axis] = (uint16_t)(steps_below(min[axis] * steps_per_metre) - low);
        box.corner[1][axis] = (uint16_t)(-steps_below(-max[axis] * steps_per_metre) - low);
    }
    return box;
}
