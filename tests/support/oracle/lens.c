#include "lens.h"

#include "vector.h"

#include <string.h>

static void clip_row(const hd_camera *camera, int row, double out[4]) {
    for (int column = 0; column < 4; column++) {
        out[column] = 0;
        for (int k = 0; k < 4; k++)
            out[column] += (double)camera->projection[4 * k + row] * camera->view[4 * column + k];
    }
}

lens lens_of(const hd_camera *camera) {
    static const double ends[][2] = {[HD_DEPTH_MINUS_ONE_TO_ONE] = {-1, 1},
                                     [HD_DEPTH_ZERO_TO_ONE] = {0, 1},
                                     [HD_DEPTH_ONE_TO_ZERO] = {1, 0},
                                     [HD_DEPTH_ONE_TO_MINUS_ONE] = {1, -1}};
    double near_z = ends[camera->depth][0], far_z = ends[camera->depth][1];
    double sign = far_z > near_z ? 1 : -1, z[4];

    lens eye;
    memcpy(eye.origin, camera->origin, sizeof eye.origin);
    clip_row(camera, 0, eye.x);
    clip_row(camera, 1, eye.y);
    clip_row(camera, 2, z);
    clip_row(camera, 3, eye.w);
    for (int i = 0; i < 4; i++) {
        eye.planes[0][i] = eye.w[i] + eye.x[i];
        eye.planes[1][i] = eye.w[i] - eye.x[i];
        eye.planes[2][i] = eye.w[i] + eye.y[i];
        eye.planes[3][i] = eye.w[i] - eye.y[i];
        eye.planes[LENS_NEAR][i] = sign * (z[i] - near_z * eye.w[i]);
        eye.planes[LENS_FAR][i] = sign * (far_z * eye.w[i] - z[i]);
    }
    eye.perspective = dot3(eye.w, eye.w) > 0;
    memcpy(eye.depth, eye.perspective ? eye.w : eye.planes[LENS_NEAR], sizeof eye.depth);
    invert3(eye.x, eye.y, eye.depth, eye.inverse);
    return eye;
}

ray lens_ray(const lens *eye, spot at) {
    // On the ray, the rows x, y and depth give `base + t * step`.
    double base[3] = {-eye->x[3], -eye->y[3], -eye->depth[3]}, step[3] = {0, 0, 1};
    double *scaled = eye->perspective ? step : base, w = eye->perspective ? 1 : eye->w[3];
    scaled[0] += at.x * w;
    scaled[1] += at.y * w;

    ray line = {.start = 0, .end = INFINITY};
    for (int i = 0; i < 3; i++) {
        line.origin[i] = dot3(eye->inverse[i], base);
        line.direction[i] = dot3(eye->inverse[i], step);
    }
    for (int i = LENS_NEAR; i <= LENS_FAR; i++) {
        double height = affine3(eye->planes[i], line.origin);
        double rise = dot3(eye->planes[i], line.direction);
        if (rise > 0) line.start = greater(line.start, -height / rise);
        if (rise < 0) line.end = lesser(line.end, -height / rise);
        if (rise == 0 && height < 0) line.end = -1;
    }
    for (int i = 0; i < 3; i++) line.origin[i] += eye->origin[i];
    return line;
}

spot pixel_centre(uint32_t pixel, uint32_t width, uint32_t height) {
    uint32_t column = pixel % width, row = pixel / width;
    return (spot){(2.0 * column + 1) / width - 1, (2.0 * row + 1) / height - 1};
}

bool lens_aim(const lens *eye, const double point[3], spot *at) {
    double relative[3];
    subtract3(point, eye->origin, relative);
    double w = affine3(eye->w, relative);
    if (w <= 0) return false;
    at->x = greater(-1, lesser(1, affine3(eye->x, relative) / w));
    at->y = greater(-1, lesser(1, affine3(eye->y, relative) / w));
    return true;
}

// The greatest value that `row` takes in `box`, for a `sign` of 1, or the least for -1.
static double extreme(const lens *eye, const double row[4], const hd_box *box, double sign) {
    double value = row[3];
    for (int i = 0; i < 3; i++)
        value += row[i] * ((sign * row[i] > 0 ? box->max[i] : box->min[i]) - eye->origin[i]);
    return value;
}

bool lens_footprint(const lens *eye, const hd_box *box, footprint *print) {
    for (int i = 0; i < LENS_PLANES; i++)
        if (extreme(eye, eye->planes[i], box, 1) < 0) return false;

    *print = (footprint){{1, 1}, {-1, -1}, extreme(eye, eye->depth, box, -1)};
    for (unsigned i = 0; i < 8; i++) {
        double corner[3];
        spot at;
        box_corner(box, i, corner);
        if (!lens_aim(eye, corner, &at)) {
            *print = (footprint){{-1, -1}, {1, 1}, 0};
            break;
        }
        print->min = (spot){lesser(print->min.x, at.x), lesser(print->min.y, at.y)};
        print->max = (spot){greater(print->max.x, at.x), greater(print->max.y, at.y)};
    }
    return true;
}
