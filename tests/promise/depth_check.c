#include "depth_check.h"

#include <math.h>

// Stands for the end of a ray that has none.
static const double endless = 1e15;

static void multiply(const float matrix[16], const double from[4], double to[4]) {
    for (int row = 0; row < 4; row++) {
        to[row] = 0;
        for (int column = 0; column < 4; column++)
            to[row] += matrix[4 * column + row] * from[column];
    }
}

// 1 if the camera's depths grow with distance, or else -1.
static double sign_of(const hd_camera *camera) {
    return camera->depth >= HD_DEPTH_ONE_TO_ZERO ? -1 : 1;
}

// The depth of a point of a ray, times sign_of().
static double depth_along(const hd_camera *camera, const ray *line, double t) {
    t = fmin(fmin(t, line->end), endless);
    double point[4] = {0, 0, 0, 1}, seen[4], clip[4];
    for (int i = 0; i < 3; i++)
        point[i] = line->origin[i] - camera->origin[i] + t * line->direction[i];
    multiply(camera->view, point, seen);
    multiply(camera->projection, seen, clip);
    return fmin(sign_of(camera) * clip[2] / clip[3], camera->depth == HD_DEPTH_ONE_TO_ZERO ? 0 : 1);
}

void check_pixel(depth_check *check, oracle *truth, uint32_t pixel) {
    const hd_depth_image *image = check->image;
    const uint32_t side = check->rays_a_side, column = pixel % image->width;
    const uint32_t row = pixel / image->width;
    const lens eye = lens_of(check->camera);
    const double given = sign_of(check->camera) * check->depths[pixel];
    bool closed = true, loose = true;
    for (uint32_t i = 0; i < side * side; i++) {
        const uint32_t across = i % side, up = i / side;
        spot at = {(column + across / (side - 1.0)) * 2 / image->width - 1,
                   (row + up / (side - 1.0)) * 2 / image->height - 1};
        if (image->flip_rows) at.y = -at.y;
        ray line = lens_ray(&eye, at);
        uint32_t tile;
        double stop = line.start < line.end ? oracle_trace(truth, &line, &tile) : NAN;
        closed &= stop < line.end;
        if (isnan(stop)) continue;
        if (!(depth_along(check->camera, &line, stop) <= given)) {
            check->wrong++;
            check->last_wrong = at;
        }
        loose &= depth_along(check->camera, &line, 2 * stop - line.start) < given;
    }
    check->closed += closed;
    check->loose += closed && loose;
}
