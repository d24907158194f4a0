// Finding the upright, round cylinder in a placed brush.
#ifndef HD_WORLD_BRUSHES_TRUNK_H
#define HD_WORLD_BRUSHES_TRUNK_H

#include "world/space.h"
#include "world/tile.h"

// How far a cylinder may lean or be oval, as a part of its size, and still be kept as a trunk. The
// trunk is smaller by as much. Transforms that were once floats need about a tenth of this.
#define HD_TRUNK_TOLERANCE 1e-3

static inline double hd_length_of_pair(double x, double y) {
    return sqrt(x * x + y * y);
}

// If `brush` is a cylinder that stands upright and round, writes a trunk that lies inside it.
static inline bool hd_trunk_within(const hd_exact_brush *brush, const double origin[3],
                                   hd_trunk *trunk) {
    if (!brush->shape->cylinder) return false;
    const double(*rows)[4] = brush->placement.rows;
    // Seen from above, the base is an ellipse whose half axes are the sum and the difference of
    // these.
    double turning = hd_length_of_pair(rows[0][0] + rows[1][1], rows[1][0] - rows[0][1]) / 2;
    double mirroring = hd_length_of_pair(rows[0][0] - rows[1][1], rows[1][0] + rows[0][1]) / 2;
    double radius = fabs(turning - mirroring) - hd_length_of_pair(rows[0][2], rows[1][2]);
    double slant = hd_length_of_pair(rows[2][0], rows[2][1]);
    if (radius < (turning + mirroring) * (1 - HD_TRUNK_TOLERANCE)) return false;
    if (slant > fabs(rows[2][2]) * HD_TRUNK_TOLERANCE) return false;

    double x = rows[0][3] - origin[0];
    double y = rows[1][3] - origin[1];
    double base = rows[2][3] - origin[2];
    hd_trunk inner = {.x = (float)x,
                      .y = (float)y,
                      .bottom = hd_float_over(base + hd_min(rows[2][2], 0) + slant),
                      .top = hd_float_under(base + hd_max(rows[2][2], 0) - slant)};
    // The most that rounding can have moved the axis. Measuring it is not safe: GCC 12 can fold a
    // trip through a float and back to nothing.
    inner.radius = hd_float_under(radius - hd_length_of_pair(x, y) * 0x1p-24);
    if (inner.radius <= 0 || inner.top <= inner.bottom) return false;
    *trunk = inner;
    return true;
}

#endif
