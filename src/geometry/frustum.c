#include "geometry/frustum.h"

static hd_plane row_of(const hd_camera *camera, hd_vector origin, int row) {
    double sum[4] = {0};
    for (int column = 0; column < 4; column++) {
        for (int k = 0; k < 4; k++) {
            sum[column] += (double)camera->projection[4 * k + row] * camera->view[4 * column + k];
        }
    }
    hd_vector normal = hd_vector_of(sum), shift = hd_sub(origin, hd_vector_of(camera->origin));
    return (hd_plane){normal, -sum[3] - hd_dot(normal, shift)};
}

hd_clip_matrix hd_clip_matrix_of(const hd_camera *camera, hd_vector origin) {
    return (hd_clip_matrix){row_of(camera, origin, 0), row_of(camera, origin, 1),
                            row_of(camera, origin, 2), row_of(camera, origin, 3)};
}

// In front of it, w + sign * row is positive.
static hd_plane bound(hd_plane w, double sign, hd_plane row) {
    return (hd_plane){hd_add_scaled(w.normal, row.normal, sign), w.offset + sign * row.offset};
}

void hd_clip_planes(const hd_clip_matrix *clip, hd_depth depth, hd_plane planes[HD_CLIP_PLANES]) {
    bool from_zero = depth == HD_DEPTH_ZERO_TO_ONE || depth == HD_DEPTH_ONE_TO_ZERO;
    bool reversed = depth == HD_DEPTH_ONE_TO_ZERO || depth == HD_DEPTH_ONE_TO_MINUS_ONE;
    planes[HD_CLIP_LEFT] = bound(clip->w, 1, clip->x);
    planes[HD_CLIP_BOTTOM] = bound(clip->w, 1, clip->y);
    planes[HD_CLIP_RIGHT] = bound(clip->w, -1, clip->x);
    planes[HD_CLIP_TOP] = bound(clip->w, -1, clip->y);
    planes[reversed ? HD_CLIP_FAR : HD_CLIP_NEAR] =
        from_zero ? clip->z : bound(clip->w, 1, clip->z);
    planes[reversed ? HD_CLIP_NEAR : HD_CLIP_FAR] = bound(clip->w, -1, clip->z);
}
