// The depth image: from the camera's matrices to a grid of pixels, which the kernel fills.
#include "base/float_state.h"
#include "cull/queries/last_cull.h"

#include <hulldown/queries.h>

enum {
    LONGEST_SIDE = 16384
};

// Depths grow by this part of their terms: more than the kernel's roundings, and a renderer's.
static const double depth_margin = 0x1p-21;

static hd_pixel_grid grid_of(const hd_frustum *frustum, const hd_depth_image *image) {
    // A step along each of these moves one of x / w, y / w and the distance by 1, and no other.
    hd_plane x = frustum->clip.x, y = frustum->clip.y, z = frustum->clip.z, w = frustum->clip.w;
    double scale = frustum->orthographic ? -w.offset : hd_length(w.normal);
    double volume = hd_dot(hd_cross(x.normal, y.normal), frustum->forward);
    hd_vector right = hd_scale(hd_cross(y.normal, frustum->forward), scale / volume);
    hd_vector up = hd_scale(hd_cross(frustum->forward, x.normal), scale / volume);
    hd_vector ahead = hd_scale(hd_cross(x.normal, y.normal), 1 / volume);
    if (image->flip_rows) up = hd_scale(up, -1);

    hd_pixel_grid grid = {.width = image->width,
                          .height = image->height,
                          .across = hd_scale(right, 2.0 / image->width),
                          .down = hd_scale(up, 2.0 / image->height),
                          .sign = frustum->depth >= HD_DEPTH_ONE_TO_ZERO ? -1 : 1};
    grid.first = hd_sub(hd_scale(hd_add(grid.across, grid.down), 0.5), hd_add(right, up));
    if (!frustum->orthographic) grid.first = hd_add(grid.first, ahead);
    grid.nearest = frustum->depth == HD_DEPTH_ZERO_TO_ONE ? 0 : -1;
    grid.farthest = frustum->depth == HD_DEPTH_ONE_TO_ZERO ? 0 : 1;

    // Under an oblique near plane, depth changes across a pixel too.
    hd_vector climb = hd_scale(z.normal, grid.sign / scale);
    double offset = -grid.sign * z.offset / scale;
    grid.depth[0] = hd_dot(climb, grid.first) + (frustum->orthographic ? offset : 0);
    grid.depth[1] = hd_dot(climb, grid.across);
    grid.depth[2] = hd_dot(climb, grid.down);
    double terms = fabs(grid.depth[0]) + fabs(grid.depth[1]) * image->width +
                   fabs(grid.depth[2]) * image->height;
    grid.depth[0] += (fabs(grid.depth[1]) + fabs(grid.depth[2])) / 2 + depth_margin * terms;
    grid.by_distance = frustum->orthographic ? hd_dot(climb, ahead) : offset;
    return grid;
}

static hd_status check_side(const char *name, uint32_t pixels, hd_error *error) {
    if (pixels >= 1 && pixels <= LONGEST_SIDE) return HD_OK;
    return HD_FAIL(error, pixels ? HD_ERROR_LIMIT : HD_ERROR_ARGUMENT,
                   "image.%s is %u; expected 1 to %d", name, pixels, LONGEST_SIDE);
}

static hd_status draw(const hd_view *view, const hd_depth_image *image, float *depths) {
    HD_TRY(hd_check_last_cull(view, image->error));
    HD_TRY(check_side("width", image->width, image->error));
    HD_TRY(check_side("height", image->height, image->error));
    if (!depths) return HD_FAIL(image->error, HD_ERROR_ARGUMENT, "depths is null");
    if (image->right_eye && view->record->eye_count < 2) {
        return HD_FAIL(image->error, HD_ERROR_ARGUMENT,
                       "image.right_eye is set, but the last cull had one camera");
    }
    if (!hd_is_one_eye(hd_region_of(&view->settings))) {
        return HD_FAIL(
            image->error, HD_ERROR_ARGUMENT,
            "the view has an eye_radius or an eye_turn, and a depth image is of one eye");
    }
    const hd_eye_record *eye = &view->record->eyes[image->right_eye];
    hd_pixel_grid grid = grid_of(&eye->frustum, image);
    view->kernel->draw_depths(eye, &grid, depths);
    return HD_OK;
}

hd_status hd_query_depths(const hd_view *view, const hd_depth_image *image, float *depths) {
    if (!image) return HD_ERROR_ARGUMENT;
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, draw(view, image, depths));
}
