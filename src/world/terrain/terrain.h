// The user's terrain: checking its grid, and copying its samples into patches.
#ifndef HD_WORLD_TERRAIN_TERRAIN_H
#define HD_WORLD_TERRAIN_TERRAIN_H

#include "geometry/height_field.h"
#include "world/world.h"

// Checks all of `terrain` but its samples, and turns it to the library's axes.
hd_status hd_terrain_grid_of(const hd_terrain *terrain, hd_up up, hd_terrain_grid *grid,
                             hd_error *error);

// The way back. The pointers are null.
hd_terrain hd_terrain_of_grid(const hd_terrain_grid *grid, hd_up up);

static inline uint32_t hd_patch_count(const hd_terrain_grid *grid) {
    return grid->tiles[0] * grid->tiles[1];
}

// The samples of one patch along an axis.
static inline uint32_t hd_patch_samples(const hd_terrain_grid *grid, int axis, uint32_t place) {
    uint32_t cells = grid->cells[axis] - (place << grid->tile_shift);
    return (cells >> grid->tile_shift ? 1U << grid->tile_shift : cells) + 1;
}

// Whether a height is NaN, or lies within reach.
static inline bool hd_height_is_sound(const hd_terrain_grid *grid, float height) {
    return !(fabs(grid->origin[2] + height) > HD_MAX_COORDINATE);
}

// The tile that is attached at a column and row of patches. Null off the terrain too.
static inline hd_tile *hd_patch_at(const hd_world *world, uint32_t column, uint32_t row) {
    const uint32_t *tiles = world->terrain.tiles;
    return column < tiles[0] && row < tiles[1] ? world->patches[row * tiles[0] + column] : NULL;
}

// Checks the type and the stride of a rectangle of samples. The user knows its fields by `prefix`.
hd_status hd_samples_check(const hd_terrain_grid *grid, const hd_terrain_edit *samples,
                           const char *prefix, hd_error *error);

// Makes the ground of a tile from a rectangle of samples that covers its patch, and checks them.
hd_status hd_tile_lay_ground(hd_tile *tile, const hd_terrain_edit *samples, uint32_t column,
                             uint32_t row, hd_error *error);

// Checks that a patch has a free place in the world, and agrees with its neighbours at the edges.
hd_status hd_patch_check_fit(const hd_world *world, const hd_ground *ground, hd_error *error);

// Makes the world's pyramid, with no ground in it, once its capacity is set.
hd_status hd_terrain_reserve(hd_world *world);
void hd_terrain_release(hd_world *world);
size_t hd_terrain_bytes(const hd_world *world);

// Fills the pyramid, once all the initial tiles are in `patches`.
hd_status hd_terrain_attach_initial(hd_world *world, const hd_jobs *jobs);

// Each brings the pyramid up to date: after a tile has come or gone, or after an edit. They
// allocate nothing, and cost what they touch.
void hd_terrain_patch_changed(hd_world *world, uint32_t column, uint32_t row);
void hd_terrain_samples_changed(hd_world *world, hd_grid_rect samples);

// Whether enough of a sample of a tree's objects lie under the attached ground for frames to look.
bool hd_seems_buried(const hd_world *world, const hd_object_tree *objects);

// Encloses the attached ground. hd_no_box() if there is none.
hd_box hd_terrain_bounds(const hd_world *world);

#endif
