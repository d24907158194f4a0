// A camera in single precision and relative to a stage's centre, for the methods other than
// Hulldown.
#ifndef HD_BENCH_VANTAGE_H
#define HD_BENCH_VANTAGE_H

#include "support/oracle/lens.h"

enum {
    VANTAGE_PLANES = 5
};

typedef struct vantage {
    float planes[VANTAGE_PLANES][4]; // the sides and the near plane; unit normals point inward
    float eye[3];
    float x[3], y[3], w[3]; // rows to clip space, for a point less `eye`
} vantage;

// `camera` has its eye as its origin, and a perspective projection.
vantage vantage_of(const hd_camera *camera, const double centre[3]);

#endif
