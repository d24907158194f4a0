/// @file
/// Objects and occluders that move. They never touch the static trees.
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
    const hd_transform *transform; ///< Makes it an instance of `model`, with that model's brushes.
    uint32_t model;                ///< Its index into the world's models.
    bool hides_nothing;            ///< Leaves the model's brushes unused.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_mover_desc;

/// Adds a moving object. Allocates nothing. Failures are in hd_world_error(), here as below.
HD_API hd_status hd_mover_add(hd_world *world, const hd_mover_desc *desc, hd_mover *mover);

/// Moves an object that was added as a box.
HD_API hd_status hd_mover_set_bounds(hd_world *world, hd_mover mover, const hd_box *bounds);

/// Moves an object that was added as an instance. Its brushes move with it.
HD_API hd_status hd_mover_set_transform(hd_world *world, hd_mover mover,
                                        const hd_transform *transform);

/// Switches a moving object off or on. One that is off is never listed, and hides nothing.
HD_API hd_status hd_mover_enable(hd_world *world, hd_mover mover, bool enabled);

/// Removes a moving object. Its handle is stale from then on.
HD_API hd_status hd_mover_remove(hd_world *world, hd_mover mover);

HD_END_DECLARATIONS

#endif
