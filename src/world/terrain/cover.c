// Finding the object trees that hold things under the terrain, such as the props of a cave.
#include "world/terrain/terrain.h"

enum {
    SAMPLES = 32,
    // One in so many must be buried. Frames list no node of such a tree whole, which costs time.
    LEAST_SHARE = 16
};

// The lowest corner of the cell under a box's middle. NaN where there is no solid ground.
static double ground_under(const hd_world *world, const hd_box *box) {
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t cell[2], mask = (1U << grid->tile_shift) - 1;
    for (int axis = 0; axis < 2; axis++) {
        double place = (hd_box_middle(box, axis) - grid->origin[axis]) / grid->cell[axis];
        if (!(place >= 0 && place < grid->cells[axis])) return NAN;
        cell[axis] = (uint32_t)place;
    }
    const hd_tile *tile =
        hd_patch_at(world, cell[0] >> grid->tile_shift, cell[1] >> grid->tile_shift);
    double h[2][2];
    if (!tile || !hd_ground_corners(tile->ground, grid, cell[0] & mask, cell[1] & mask, h))
        return NAN;
    return grid->origin[2] + hd_min(hd_min(h[0][0], h[0][1]), hd_min(h[1][0], h[1][1]));
}

bool hd_seems_buried(const hd_world *world, const hd_object_tree *objects) {
    if (hd_patch_count(&world->terrain) == 0) return false;
    const uint32_t slots = objects->tree.slot_count, samples = hd_minu(slots, SAMPLES);
    uint32_t over_ground = 0, buried = 0;
    for (uint32_t i = 0; i < samples; i++) {
        hd_box box = hd_slot_bounds(objects, (uint32_t)((uint64_t)i * slots / samples));
        double ground = ground_under(world, &box);
        over_ground += isnan(ground) ? 0 : 1;
        buried += box.max[2] < ground;
    }
    return buried > 0 && buried * LEAST_SHARE >= over_ground;
}
