/// @file
/// Adding, moving and removing static objects and free occluders.
#ifndef HULLDOWN_EDIT_H
#define HULLDOWN_EDIT_H

#include "world.h"

HD_BEGIN_DECLARATIONS

/// One change to a world: what goes, and then what comes. To move something, name its id in both.
/// It then stays switched off if it was.
typedef struct hd_object_edit {
    const uint32_t *removed;   ///< The ids to remove. All that has one of them goes.
    uint32_t removed_count;    ///< The number of `removed`.
    hd_objects objects;        ///< The first batch of objects to add. Each batch needs `ids`.
    const hd_objects *batches; ///< Further batches.
    uint32_t batch_count;      ///< The number of `batches`.
    const hd_brush *brushes;   ///< Free brushes to add, in world space.
    uint32_t brush_count;      ///< The number of `brushes`.
    const uint32_t *brush_ids; ///< Optional: an id for each of `brushes`, as in hd_world_desc.
    /// Free surfaces, in world space. They hide and are never listed.
    HD_ADDED(const hd_surface_desc *, surfaces);
    HD_ADDED(uint32_t, surface_count); ///< The number of `surfaces`.
    /// Optional: an id for each of `surfaces`, as `brush_ids` gives brushes theirs.
    HD_ADDED(const uint32_t *, surface_ids);

    uint64_t reserved[5]; ///< Room for later releases. Zero.
} hd_object_edit;

/// Makes all of an edit or none of it, and leaves the cause of a failure in hd_world_error(). An id
/// to remove that is in no attached tile is HD_ERROR_NOT_FOUND.
///
/// It needs no capacity: the world's views and shadows grow with it, so no other thread may be
/// using, making or destroying one. The lists that they last gave stay readable.
HD_API hd_status hd_world_edit_objects(hd_world *world, const hd_object_edit *edit);

HD_END_DECLARATIONS

#endif
