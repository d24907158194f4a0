#include "cull/lamps/receiver_cube.h"

#include "world/space.h"

// More than the rounding of a place among the cells, so that what lies on a border is on both
// sides.
static const double cell_overlap = 1e-6;

// The part of a box that falls on one face.
typedef struct footprint {
    int first[2], last[2];
    float nearest, farthest; // rounded outward, and above zero
} footprint;

static int cell_at(double bearing, double overlap) {
    return (int)hd_clamp((bearing + 1) * HD_CUBE_CELLS / 2 + overlap, 0, HD_CUBE_CELLS - 1);
}

// False if none does.
static bool find_footprint(const hd_box *box, int face, footprint *print) {
    const double least_depth = 1e-9;
    const int axis = face / 2, across[2] = {(axis + 1) % 3, (axis + 2) % 3};
    double nearest = face % 2 ? -box->max[axis] : box->min[axis];
    double farthest = face % 2 ? -box->min[axis] : box->max[axis];
    for (int i = 0; i < 2; i++)
        nearest = hd_max(nearest, hd_max(box->min[across[i]], -box->max[across[i]]));
    if (nearest > farthest || farthest < 0) return false;
    nearest = hd_max(nearest, least_depth);
    farthest = hd_max(farthest, least_depth);
    const double to_near = 1 / nearest, to_far = 1 / farthest;
    for (int i = 0; i < 2; i++) {
        double low = box->min[across[i]], high = box->max[across[i]];
        print->first[i] = cell_at(hd_min(low * to_near, low * to_far), -cell_overlap);
        print->last[i] = cell_at(hd_max(high * to_near, high * to_far), cell_overlap);
    }
    print->nearest = hd_float_under(nearest);
    print->farthest = hd_float_over(farthest);
    return true;
}

void hd_add_receiver(hd_receiver_cube *cube, const hd_box *box) {
    footprint print;
    for (int face = 0; face < 6; face++) {
        if (!find_footprint(box, face, &print)) continue;
        for (int y = print.first[1]; y <= print.last[1]; y++) {
            float *row = cube->deepest[face][y];
            for (int x = print.first[0]; x <= print.last[0]; x++)
                row[x] = hd_maxf(row[x], print.farthest);
        }
    }
}

// Whether a cell under a box reaches to its near side, or else whether one stops short of its far.
static bool has_cell(const hd_receiver_cube *cube, const hd_box *box, bool reaching) {
    footprint print;
    for (int face = 0; face < 6; face++) {
        if (!find_footprint(box, face, &print)) continue;
        const float depth = reaching ? print.nearest : print.farthest;
        for (int y = print.first[1]; y <= print.last[1]; y++) {
            for (int x = print.first[0]; x <= print.last[0]; x++) {
                if ((cube->deepest[face][y][x] >= depth) == reaching) return true;
            }
        }
    }
    return false;
}

bool hd_cube_holds(const hd_receiver_cube *cube, const hd_box *box) {
    return !has_cell(cube, box, false);
}

bool hd_may_shade(const hd_receiver_cube *cube, const hd_box *box) {
    return has_cell(cube, box, true);
}
