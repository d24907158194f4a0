// The rays of a camera, worked out from its matrices in double precision.
#ifndef HD_ORACLE_LENS_H
#define HD_ORACLE_LENS_H

#include <hulldown/camera.h>

// The points `origin + t * direction` for t from `start` to `end`, in world space.
typedef struct ray {
    double origin[3], direction[3];
    double start, end;
} ray;

// A place on the screen, from -1 to 1 each way.
typedef struct spot {
    double x, y;
} spot;

enum {
    LENS_NEAR = 4,
    LENS_FAR,
    LENS_PLANES
};

// Rows and planes apply to a point less `origin`. A point is in view where no plane is negative.
typedef struct lens {
    double origin[3];
    double x[4], y[4], w[4]; // rows of the matrix to clip space
    double depth[4];         // the row that gives a point's t on its ray
    double planes[LENS_PLANES][4];
    double inverse[3][3]; // of the rows x, y and depth
    bool perspective;
} lens;

// Where a box lies on the screen, and the least t at which a ray can meet it.
typedef struct footprint {
    spot min, max;
    double depth;
} footprint;

lens lens_of(const hd_camera *camera);

// The ray through `at`, from the near plane to the far. It is empty if `start` exceeds `end`.
ray lens_ray(const lens *eye, spot at);

// The centre of a pixel. Pixels count row by row from the corner at (-1, -1).
spot pixel_centre(uint32_t pixel, uint32_t width, uint32_t height);

// The place on the screen that is nearest to the image of `point`. False if it is behind the eye.
bool lens_aim(const lens *eye, const double point[3], spot *at);

// False if `box` is wholly outside one of the planes.
bool lens_footprint(const lens *eye, const hd_box *box, footprint *print);

#endif
