/// @file
/// Questions about the last cull, for an engine that keeps its own scene.
///
/// The view must have `queries` set, and its world must not have changed since that cull. These
/// calls only read the view and allocate nothing, so any number of threads may make them at once.
/// When one fails, its answers say that everything may be seen.
#ifndef HULLDOWN_QUERIES_H
#define HULLDOWN_QUERIES_H

#include "view.h"

HD_BEGIN_DECLARATIONS

/// A batch of things to ask about. Give exactly one of the four arrays.
typedef struct hd_queries {
    uint32_t count;             ///< The number of boxes or spheres.
    const hd_box *boxes;        ///< Boxes.
    const hd_sphere *spheres;   ///< Spheres.
    const float *float_boxes;   ///< Boxes as six floats: the least corner, then the greatest.
    const float *float_spheres; ///< Spheres as four floats: the centre, then the radius.
    size_t stride;              ///< In bytes, from one to the next. Zero means tightly packed.
    double origin[3];           ///< The world position that they count from.
    hd_error *error;            ///< Optional: receives the cause of a failure.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_queries;

/// A depth image of the last cull's camera.
typedef struct hd_depth_image {
    uint32_t width;  ///< In pixels, from 1 to 16384. The first column is at clip x = -1.
    uint32_t height; ///< In pixels, from 1 to 16384. The first row is at clip y = -1.
    bool flip_rows;  ///< Starts at clip y = 1 instead, as textures do in Direct3D and Metal.
    bool right_eye;  ///< After a stereo cull: the second camera, and not the first.
    hd_error *error; ///< Optional: receives the cause of a failure.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_depth_image;

/// Sets each of the `count` entries of `shown` to whether that box or sphere may be seen, by either
/// eye of a stereo cull. One that is not finite, or is inside out, counts as seen.
HD_API hd_status hd_query_batch(const hd_view *view, const hd_queries *queries, bool *shown);

/// hd_query_batch() for one box. `error` may be null.
HD_API hd_status hd_query_box(const hd_view *view, const hd_box *box, bool *shown, hd_error *error);

/// hd_query_batch() for one sphere. `error` may be null.
HD_API hd_status hd_query_sphere(const hd_view *view, const hd_sphere *sphere, bool *shown,
                                 hd_error *error);

/// Fills the `width` x `height` entries of `depths`, row by row. Nothing that can be seen anywhere
/// in a pixel lies beyond its depth. A depth is clip z over clip w, in the range that the camera's
/// hd_depth names. A failure leaves `depths` as it was.
HD_API hd_status hd_query_depths(const hd_view *view, const hd_depth_image *image, float *depths);

/// Turns a list of any view, such as `visible.ids` or `visible.tiles`, into `(limit + 31) / 32`
/// words: bit `n % 32` of `bits[n / 32]` tells whether `n` is listed. An entry that is not below
/// `limit` is HD_ERROR_LIMIT. `error` may be null.
HD_API hd_status hd_list_to_bits(const uint32_t *list, uint32_t count, uint32_t limit,
                                 uint32_t *bits, hd_error *error);

HD_END_DECLARATIONS

#endif
