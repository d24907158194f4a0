/// @file
/// A world: terrain, objects and occluders, arranged for culling.
///
/// Any number of threads may read a world at once. A call that takes it without `const` needs it
/// alone: make such calls between frames.
#ifndef HULLDOWN_WORLD_H
#define HULLDOWN_WORLD_H

#include "objects.h"
#include "terrain.h"

HD_BEGIN_DECLARATIONS

/// Terrain, objects, brushes and surfaces. It keeps its own copy of all that it is given.
typedef struct hd_world hd_world;

/// Which two objects or nodes count as the smallest pair when an object tree is built.
typedef enum hd_pairing {
    HD_PAIRING_SPHERE = 0, ///< The pair with the smallest enclosing sphere.
    HD_PAIRING_HULL,       ///< The pair whose convex hull has the least volume. Slower to build.
} hd_pairing;

/// Room for the tiles and movers that come after a world is made. Views size their lists by it,
/// which is why a frame never allocates. If the terrain has a size and no heights, zeros mean
/// 4,194,304 objects and 4,096 tiles. hd_world_edit_objects() raises it as far as it needs.
typedef struct hd_capacity {
    uint32_t objects; ///< Static objects and free occluders at once. At least those given at first.
    uint32_t tiles;   ///< Tiles at once. At least those made at first.
    uint32_t movers;  ///< Moving objects at once. Zero means 1,024.
} hd_capacity;

/// Describes a world. All zero is an empty one.
typedef struct hd_world_desc {
    hd_terrain terrain;        ///< The ground, if any.
    hd_objects objects;        ///< The first batch of objects.
    const hd_objects *batches; ///< Further batches, for objects that are given in other ways.
    uint32_t batch_count;      ///< The number of `batches`.
    const hd_model *models;    ///< What instances refer to, in this world's tiles and movers too.
    uint32_t model_count;      ///< The number of `models`.
    const hd_brush *brushes;   ///< Free brushes, in world space. They hide and are never listed.
    uint32_t brush_count;      ///< The number of `brushes`.
    hd_up up;                  ///< The up axis.
    hd_pairing pairing;        ///< The cost that builds the trees.
    hd_capacity capacity;      ///< Room for tiles and movers that come later.
    hd_allocator allocator;    ///< Serves the world, its tiles and its views.
    hd_jobs jobs;              ///< The threads that build it.
    /// Optional: told of each tile that is finished, on any of the building threads, one at a time.
    void (*progress)(void *context, uint32_t done, uint32_t total);
    void *progress_context; ///< Passed to `progress`.
    hd_error *error;        ///< Optional: receives the cause of a failure.
    /// Optional: an id for each of `brushes`, by which it can be removed or switched off, together
    /// with any object that shares it. HD_NO_ID gives it none. It is still never listed.
    const uint32_t *brush_ids;
    /// Free surfaces, in world space. They hide and are never listed.
    HD_ADDED(const hd_surface_desc *, surfaces);
    HD_ADDED(uint32_t, surface_count); ///< The number of `surfaces`.
    /// Optional: an id for each of `surfaces`, as `brush_ids` gives brushes theirs.
    HD_ADDED(const uint32_t *, surface_ids);

    uint64_t reserved[13]; ///< Room for later releases. Zero.
} hd_world_desc;

/// What a world holds now.
typedef struct hd_world_info {
    uint32_t objects;      ///< Static objects in attached tiles.
    uint32_t brushes;      ///< Brushes in attached tiles, free or on objects.
    uint32_t movers;       ///< Moving objects.
    uint32_t tiles;        ///< Attached tiles, with or without terrain.
    uint32_t tile_columns; ///< Terrain tile `i` is in column `i % tile_columns`...
    uint32_t tile_rows;    ///< ...and in row `i / tile_columns`, of this many.
    hd_terrain terrain;    ///< The terrain's grid. Its pointers are null.
    hd_box bounds;         ///< Encloses the attached tiles. All zero if there are none.
    hd_up up;              ///< The up axis.
    hd_capacity capacity;  ///< The room that it has.
    size_t bytes;          ///< Memory held, attached tiles included.
    /// The surfaces that it holds. A model's count as one, however many instances it has.
    HD_ADDED(uint32_t, surfaces);

    uint64_t reserved[7]; ///< Room for later releases. Zero.
} hd_world_info;

/// Builds a world. On failure `*world` is null.
HD_API hd_status hd_world_create(const hd_world_desc *desc, hd_world **world);

/// Frees a world and its attached tiles. Destroy its views and detached tiles first. Null is fine.
HD_API void hd_world_destroy(hd_world *world);

/// The cause of the last failed call that would have changed `world`.
HD_API const hd_error *hd_world_error(const hd_world *world);

/// Counts what `world` holds.
HD_API hd_world_info hd_world_describe(const hd_world *world);

/// Switches a static object off or on. One that is off is never listed, and hides nothing.
/// Objects and free occluders that share the id are all switched. Allocates nothing.
HD_API hd_status hd_world_enable(hd_world *world, uint32_t id, bool enabled);

/// Adds a model, and gives the index by which objects and movers name it. It may be the index of
/// one that was removed. Other threads may be making or loading tiles meanwhile. It is saved with
/// the world.
HD_API hd_status hd_world_add_model(hd_world *world, const hd_model *model, uint32_t *index);

/// Frees a model that hd_world_add_model() made. Static objects keep what they took from it.
/// Refused while a mover uses it. No tile that names it may be in the making.
HD_API hd_status hd_world_remove_model(hd_world *world, uint32_t index);

/// Changes heights or holes in the attached tiles that `edit` touches.
HD_API hd_status hd_world_edit_terrain(hd_world *world, const hd_terrain_edit *edit);

/// Copies the terrain into `heights`, as packed rows. NaN stands where a sample or tile is missing.
HD_API void hd_world_read_heights(const hd_world *world, float *heights);

/// Told of one static object: its id, its kind and a box that encloses it.
typedef void hd_object_visitor(void *context, uint32_t id, uint16_t kind, const hd_box *bounds);

/// Calls `visit` for each static object that is switched on. For tools, not for frames.
HD_API void hd_world_visit(const hd_world *world, hd_object_visitor *visit, void *context);

HD_END_DECLARATIONS

#endif
