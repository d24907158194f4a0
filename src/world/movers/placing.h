// What moving one mover and moving a batch have in common.
#ifndef HD_WORLD_MOVERS_PLACING_H
#define HD_WORLD_MOVERS_PLACING_H

#include "world/fault.h"
#include "world/world.h"

static inline bool hd_mover_is_live(const hd_movers *movers, hd_mover mover) {
    return mover.index < movers->handle_count && mover.generation % 2 &&
           movers->handles[mover.index].generation == mover.generation;
}

static inline hd_status hd_find_mover(hd_world *world, hd_mover mover, uint32_t *place) {
    if (!world) return HD_ERROR_ARGUMENT;
    const hd_movers *movers = &world->movers;
    if (!hd_mover_is_live(movers, mover)) {
        return HD_FAIL(&world->error, HD_ERROR_NOT_FOUND,
                       "mover {%u, %u} is stale: it was removed, or never added to this world",
                       mover.index, mover.generation);
    }
    *place = movers->handles[mover.index].place;
    return HD_OK;
}

// `y` and `z` are the columns of the user's `row` for the library's axes.
static inline hd_range hd_range_of_row(const double row[4], int y, int z, const hd_box *box) {
    return hd_range_over(row[0], row[y], row[z], row[3], box);
}

// From the user's transform to a box in the library's axes. Axis by axis: a turned transform on the
// stack would be written in eights and read in sixteens, which stalls as long as the rest takes.
static inline hd_box hd_bounds_of_instance(const hd_world *world, uint32_t model,
                                           const hd_transform *transform) {
    const hd_box *local = &world->models[model].bounds;
    const int y = hd_axis(world->up, 1);
    const int z = hd_axis(world->up, 2);
    hd_range along_x = hd_range_of_row(transform->rows[0], y, z, local);
    hd_range along_y = hd_range_of_row(transform->rows[y], y, z, local);
    hd_range along_z = hd_range_of_row(transform->rows[z], y, z, local);
    return (hd_box){{along_x.least, along_y.least, along_z.least},
                    {along_x.greatest, along_y.greatest, along_z.greatest}};
}

// Null if the transform is sound, and leaves the model's bounds within the world's limits.
static inline const hd_fault *hd_fault_of_instance(const hd_transform *transform, hd_box bounds) {
    const hd_fault *fault =
        hd_transform_is_plainly_sound(transform) ? NULL : hd_fault_of_transform(transform);
    if (fault || hd_box_is_sound(&bounds)) return fault;
    return hd_fault_of_object_box(&(hd_box){{0}, {2 * HD_MAX_COORDINATE}});
}

#endif
