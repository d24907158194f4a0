// The world as frames and queries read it.
#ifndef HD_WORLD_WORLD_H
#define HD_WORLD_WORLD_H

#include "world/capacity.h"
#include "world/huge_page_arena.h"
#include "world/movers/octree.h"
#include "world/objects/id_directory.h"
#include "world/objects/top_tree.h"
#include "world/space.h"
#include "world/terrain/pyramid.h"
#include "world/tile.h"

// The first of a world's `shapes`.
enum {
    HD_CUBE,
    HD_PRISM,
    HD_SHARED_SHAPES
};

// A model with its brushes in its own space.
typedef struct hd_stored_model {
    hd_box bounds;
    hd_placed_brush *brushes;
    uint32_t brush_count;
    float brush_width;             // the diagonal of the largest
    hd_exact_brush *exact_brushes; // `brushes` in full precision
    double (*corners)[3]; // of a hull that encloses it and its brushes; null if `bounds` is all
    uint32_t corner_count;
    hd_stored_surface *surface; // all its surfaces as one; null if none hides anything
    hd_shape *shapes; // those of an added model's brushes; an initial model's are the world's
    uint32_t shape_count;
    uint32_t mover_count;
    bool is_removed;
    uint32_t next_removed;
} hd_stored_model;

struct hd_world {
    // Fixed when the world is made, so tiles may be built from these while the rest changes.
    hd_allocator allocator;
    hd_up up;
    hd_pairing pairing;
    uint32_t first_object_limit; // decides whether a tile is parted into populations
    hd_terrain_grid terrain;
    uint32_t initial_model_count;
    hd_shape *shapes; // the shared ones, then those of the initial models
    uint32_t shape_count;
    void *attachment; // the user's bytes, from a file
    size_t attachment_size;
    hd_huge_page_arena arena; // serves its initial tiles

    hd_stored_model *models; // a loader reads these two through hd_model_at() and hd_has_model()
    uint32_t model_count, model_capacity;
    uint32_t removed_model, removed_model_count; // the first of a list
    uint32_t added_shape_count;                  // in all the models' own `shapes`
    HD_LIST(hd_stored_model *) outgrown_models;

    hd_capacity limit;    // what the user is told of, and what attaching is held to
    hd_capacity capacity; // what views have room for: as much, or after edits more
    size_t slot_capacity; // see hd_world_slot_capacity()
    hd_dependent *dependents;
    hd_lock dependents_lock;

    hd_tile **tiles; // those attached, in no order
    uint32_t tile_count;
    hd_tile **patches; // by `row * terrain.tiles[0] + column`; null where none is attached
    hd_pyramid pyramid;

    hd_object_tree **trees; // those with an attached owner, in no order
    uint32_t tree_count;
    uint32_t tree_capacity;
    uint32_t detached_surplus;  // the sum of its tiles' `surplus`; atomic
    uint32_t shared_slot_count; // in the trees with several owners, attached or not
    hd_top_tree top_tree;
    hd_id_index ids;           // of the trees that it was made or loaded with: its initial tiles
    hd_id_directory directory; // of all other trees
    uint64_t base_count;       // of the trees that have been given an overflow
    uint32_t tombstone_count;  // in all its trees, attached or not; atomic

    hd_box bounds;         // encloses the attached tiles
    uint32_t slot_count;   // in the attached tiles
    uint32_t object_count; // the slots that are not free brushes
    uint64_t brush_count;
    uint32_t surface_count; // those of its models, and those that `trees` hold
    int64_t
        edited_slot_count; // those of its initial tiles, with all that edits have added or removed
    size_t tile_bytes;     // of the attached tiles and of `trees`
    hd_movers movers;
    uint64_t revision; // grows with every change but a mover's, to tell a view that it is stale
    hd_error error;
};

// The most slots that `trees` can hold. A tree keeps those of its detached owners too, and some
// that are removed.
static inline size_t hd_world_slot_capacity(const hd_world *world) {
    return world->slot_capacity;
}

// Both are safe on any thread, for a model that is not being added or removed.
static inline const hd_stored_model *hd_model_at(const hd_world *world, uint32_t index) {
    return (const hd_stored_model *)hd_atomic_load_pointer((void *const *)&world->models) + index;
}

static inline bool hd_has_model(const hd_world *world, uint32_t index) {
    return index < hd_atomic_load(&world->model_count) && !hd_model_at(world, index)->is_removed;
}

// A world with nothing in it, or null for lack of memory. hd_world_destroy() frees it at any stage.
hd_world *hd_world_begin(const hd_allocator *allocator, hd_up up, hd_pairing pairing,
                         const hd_terrain_grid *terrain);

// Checks the fields that a world's descriptor and a load's have in common.
hd_status hd_capacity_check(const hd_allocator *allocator, const hd_capacity *capacity,
                            hd_error *error);

// A world is `streamed` if its terrain is declared and its heights are still to come.
hd_capacity hd_capacity_with_defaults(hd_capacity capacity, bool streamed);

// Settles the capacity, and makes room for it. `tiles` is left all null, to be filled with the
// initial tiles, of which there are `tile_count` with `slot_count` slots and about `slot_bytes` in
// all.
hd_status hd_world_reserve(hd_world *world, hd_capacity capacity, uint32_t tile_count,
                           uint32_t slot_count, uint64_t slot_bytes, hd_error *error);

// Attaches the initial tiles, once `tiles` is filled and their trees are built.
hd_status hd_world_attach_initial(hd_world *world, const hd_new_trees *trees, const hd_jobs *jobs,
                                  hd_error *error);

// Visits every slot with `id` in an attached tile, and says whether there was one. The visitor must
// not look for ids itself.
bool hd_world_visit_id(const hd_world *world, uint32_t id, hd_id_visitor *visit, void *context);

// Switches those slots off or on, and says the same.
bool hd_world_switch(hd_world *world, uint32_t id, bool enabled);

// Works out `bounds` again.
void hd_world_refresh_bounds(hd_world *world);

// Adds their triangles to `*triangle_count`.
hd_status hd_models_check(const hd_model *models, uint32_t count, uint64_t *triangle_count,
                          hd_error *error);

// Makes the shared shapes, and models that have passed their check, but for their surfaces.
hd_status hd_models_create(hd_world *world, const hd_model *models, uint32_t count,
                           hd_error *error);

// Builds those surfaces. `scales` has the metres in a unit of each model.
hd_status hd_models_create_surfaces(hd_world *world, const hd_model *models, const float *scales,
                                    const hd_jobs *jobs, hd_error *error);

// Checks and makes a whole model that has its own shapes. Release it if that fails.
hd_status hd_model_create_alone(const hd_world *world, const hd_model *model,
                                hd_stored_model *stored, hd_error *error);

void hd_model_release(const hd_allocator *allocator, hd_stored_model *model);

size_t hd_model_bytes(const hd_stored_model *model);

// Makes `count` models that are all zero, as the world's initial ones.
hd_status hd_models_reserve(hd_world *world, uint32_t count);

// Fills the `brushes` and `brush_width` of a model from its `exact_brushes`.
hd_status hd_model_place_brushes(const hd_allocator *allocator, hd_stored_model *model);

#endif
