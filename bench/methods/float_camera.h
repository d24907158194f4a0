// A camera in single precision and relative to a scene's centre, for the methods other than
// Hulldown.
#ifndef HD_BENCH_FLOAT_CAMERA_H
#define HD_BENCH_FLOAT_CAMERA_H

#include "rasteriser_plugin.h"
#include "support/oracle/lens.h"

#define NEAR_METRES 0.25F // the near plane of every camera here

enum {
    FRUSTUM_PLANES = 5
};

typedef struct float_camera {
    float planes[FRUSTUM_PLANES][4]; // the sides and the near plane; unit normals point inward
    float eye[3];
    float near_reach;       // from the eye to a corner of the near face
    float x[3], y[3], w[3]; // rows to clip space, for a point less `eye`
    float rays[3][3]; // the inverse: from (x, y, 1) on the screen to a direction with a w of 1
} float_camera;

// `camera` has its eye as its origin, and a perspective projection.
float_camera float_camera_of(const hd_camera *camera, const double centre[3]);

// Unlike fminf and fmaxf, these compile to one instruction.
static inline float min_float(float a, float b) {
    return a < b ? a : b;
}

static inline float max_float(float a, float b) {
    return a > b ? a : b;
}

// Takes a point less the eye to clip space.
static inline hd_bench_vertex float_camera_clip(const float_camera *from, float x, float y,
                                                float z) {
    return (hd_bench_vertex){from->x[0] * x + from->x[1] * y + from->x[2] * z,
                             from->y[0] * x + from->y[1] * y + from->y[2] * z, 0,
                             from->w[0] * x + from->w[1] * y + from->w[2] * z};
}

#endif
