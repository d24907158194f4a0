// What worlds and tiles put in the sections of an archive. Each reader checks all that it reads,
// since a checksum proves only that the bytes are as someone wrote them. If one fails, what it has
// allocated is left with the tile or world, to be freed with that.
#ifndef HD_WORLD_FILE_SECTIONS_H
#define HD_WORLD_FILE_SECTIONS_H

#include "base/archive/archive.h"
#include "world/world.h"

// No saved length is greater: it is past the diagonal of all that a world can hold.
#define HD_SAVED_REACH 1e10F

static inline bool hd_within_reach(const float *values, size_t count) {
    int sound = 1;
    for (size_t i = 0; i < count; i++) sound &= fabsf(values[i]) <= HD_SAVED_REACH;
    return sound;
}

void hd_put_shape(hd_writer *writer, const hd_shape *shape);

// Reads a count and that many shapes. Their list comes from `allocator`, and their arrays from the
// world's.
hd_status hd_get_shapes(hd_reader *reader, const hd_world *world, const hd_allocator *allocator,
                        hd_shape **shapes, uint32_t *count, hd_error *error);

void hd_put_tree(hd_writer *writer, const hd_wide_tree *tree);

hd_status hd_get_tree(hd_reader *reader, const hd_allocator *allocator, hd_wide_tree *tree,
                      hd_error *error);

void hd_put_ground(hd_writer *writer, const hd_ground *ground, const hd_terrain_grid *grid);

// Makes the tile's ground. `version` is the archive's.
hd_status hd_get_ground(hd_reader *reader, hd_tile *tile, uint32_t version, hd_error *error);

#define HD_NOT_BORROWED UINT32_MAX

// The world's shapes that a tile takes with it, to be loaded without them.
typedef struct hd_borrowed_shapes {
    uint32_t *numbers; // for each of the world's shapes, its place among these or HD_NOT_BORROWED
    uint32_t count;
} hd_borrowed_shapes;

hd_status hd_borrow_shapes(const hd_tile *tile, hd_borrowed_shapes *borrowed);

// With null `borrowed`, the tile refers to the world's shapes.
void hd_put_tile(hd_writer *writer, const hd_tile *tile, const hd_borrowed_shapes *borrowed);

// Reads into a tile that is begun, and finishes it. It may use `shared_count` of the world's
// shapes.
hd_status hd_get_tile(hd_reader *reader, hd_tile *tile, uint32_t shared_count, hd_error *error);

void hd_put_models(hd_writer *writer, const hd_world *world);

// Reads the world's shapes and models.
hd_status hd_get_models(hd_reader *reader, hd_world *world, hd_error *error);

#endif
