// What worlds and tiles put in the sections of an archive. Each reader checks all that it reads,
// since a checksum proves only that the bytes are as someone wrote them. If one fails, what it has
// allocated is left with the tile or world, to be freed with that.
#ifndef HD_WORLD_FILE_SECTIONS_H
#define HD_WORLD_FILE_SECTIONS_H

#include "base/archive/archive.h"
#include "world/world.h"

// The sections of a world. Its tiles come next, and then its object trees.
enum {
    HD_WORLD_SETTING,
    HD_WORLD_ATTACHMENT,
    HD_WORLD_FIRST_TILE
};

// The sections of a single tile.
enum {
    HD_TILE_SETTING,
    HD_TILE_BODY,
    HD_TILE_FIRST_TREE
};

extern const hd_archive_kind hd_world_archive, hd_tile_archive;
extern const hd_record hd_terrain_record, hd_capacity_record;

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

hd_status hd_get_tree(hd_reader *reader, const hd_allocator *allocator, uint32_t version,
                      hd_wide_tree *tree, hd_error *error);

void hd_put_ground(hd_writer *writer, const hd_ground *ground, const hd_terrain_grid *grid);

// Makes the tile's ground. `version` is the archive's.
hd_status hd_get_ground(hd_reader *reader, hd_tile *tile, hd_error *error);

#define HD_NOT_BORROWED UINT32_MAX

// The world's shapes that a tree of a single tile takes with it, to be loaded without them.
typedef struct hd_borrowed_shapes {
    uint32_t *numbers; // for each of the world's shapes, its place among these or HD_NOT_BORROWED
    uint32_t count;
} hd_borrowed_shapes;

hd_status hd_borrow_shapes(const hd_object_tree *objects, hd_borrowed_shapes *borrowed);

// In a world, `tile_numbers` has each tile's place in the file by its `index`, and `borrowed` is
// null. For a single tile it is the other way round.
void hd_put_objects(hd_writer *writer, const hd_object_tree *objects, const uint32_t *tile_numbers,
                    const hd_borrowed_shapes *borrowed);

// What the numbers in a saved tree refer to.
typedef struct hd_object_context {
    hd_tile *const *tiles;
    uint32_t tile_count;
    uint32_t shared_count; // how many of the world's shapes it may use
} hd_object_context;

// Reads into a tree that is begun, and finishes it.
hd_status hd_get_objects(hd_reader *reader, hd_object_tree *objects,
                         const hd_object_context *context, hd_error *error);

// Reads a tile of version 1: its ground into `tile`, and its slots into `objects`, which is then
// fit only to be the source of other trees.
hd_status hd_get_version_1_tile(hd_reader *reader, hd_tile *tile, hd_object_tree *objects,
                                uint32_t shared_count, hd_error *error);

void hd_put_models(hd_writer *writer, const hd_world *world);

// Reads the world's shapes and models.
hd_status hd_get_models(hd_reader *reader, hd_world *world, uint32_t version, hd_error *error);

// Null is fine.
void hd_put_surface(hd_writer *writer, const hd_stored_surface *surface);

hd_status hd_get_model_surface(hd_reader *reader, hd_world *world, uint32_t model, hd_error *error);

// A tree that `stands_alone` takes the surfaces of its models with it.
void hd_put_slot_surfaces(hd_writer *writer, const hd_object_tree *objects, bool stands_alone);

hd_status hd_get_slot_surfaces(hd_reader *reader, hd_object_tree *objects, hd_error *error);

#endif
