/// @file
/// Objects and occluders that move. They have a tree of their own, which each call here keeps up to
/// date. None allocates.
#ifndef HULLDOWN_MOVER_H
#define HULLDOWN_MOVER_H

#include "world.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_MOVERS (1u << 20) ///< The greatest capacity for moving objects.

/// Names a moving object until it is removed. All zero names none.
typedef struct hd_mover {
    uint32_t index;      ///< Its place in the world.
    uint32_t generation; ///< Tells it from earlier holders of that place.
} hd_mover;

/// Describes a moving object: a box, or an instance of one of the world's models.
typedef struct hd_mover_desc {
    uint32_t id;   ///< What a cull lists for it. HD_NO_ID makes it hide without being listed.
    uint16_t kind; ///< Its index into a view's `kinds`.
    hd_box bounds; ///< Its box in world space, if `transform` is null.
    const hd_transform *transform; ///< Makes it an instance of `model`, with its occluders.
    uint32_t model;                ///< Its index into the world's models.
    bool hides_nothing;            ///< Leaves the model's brushes and surface unused.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_mover_desc;

/// New places for many moving objects. Give exactly one of `bounds` and `transforms`, in doubles or
/// in floats. The arrays, strides and origin are read as those of hd_objects are.
typedef struct hd_mover_batch {
    uint32_t count;         ///< The number of entries in each array.
    const hd_mover *movers; ///< The objects to move. One that is named twice takes its last place.
    size_t movers_stride;   ///< The stride of `movers`.

    const hd_box *bounds;           ///< For objects that were added as boxes.
    size_t bounds_stride;           ///< The stride of `bounds`.
    const hd_transform *transforms; ///< For objects that were added as instances.
    size_t transforms_stride;       ///< The stride of `transforms`.

    const float *float_bounds;     ///< `bounds` as six floats: the least corner, then the greatest.
    const float *float_transforms; ///< `transforms` as matrices of floats.
    hd_matrix_layout matrix_layout; ///< The layout of `float_transforms`.
    double origin[3];               ///< The world position that the batch's arrays count from.

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_mover_batch;

/// Adds a moving object. Failures are in hd_world_error(), here as below.
HD_API hd_status hd_mover_add(hd_world *world, const hd_mover_desc *desc, hd_mover *mover);

/// Moves an object that was added as a box.
HD_API hd_status hd_mover_set_bounds(hd_world *world, hd_mover mover, const hd_box *bounds);

/// Moves an object that was added as an instance. Its occluders move with it.
HD_API hd_status hd_mover_set_transform(hd_world *world, hd_mover mover,
                                        const hd_transform *transform);

/// Moves all of a batch or, if any entry is refused, none of it. Quicker than a call for each.
HD_API hd_status hd_mover_set_batch(hd_world *world, const hd_mover_batch *batch);

/// Switches a moving object off or on. One that is off is never listed, and hides nothing.
HD_API hd_status hd_mover_enable(hd_world *world, hd_mover mover, bool enabled);

/// Removes a moving object. Its handle is stale from then on.
HD_API hd_status hd_mover_remove(hd_world *world, hd_mover mover);

HD_END_DECLARATIONS

#endif
