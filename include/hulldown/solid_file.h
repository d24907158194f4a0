/// @file
/// Saving and loading a solid, under the same rules as a world.
#ifndef HULLDOWN_SOLID_FILE_H
#define HULLDOWN_SOLID_FILE_H

#include "file.h"
#include "solid_tree.h"

HD_BEGIN_DECLARATIONS

#define HD_SOLID_FILE_VERSION 1 ///< The version of the format that this release writes.

/// Saves a solid. It takes no attachment. `size` may be null, and receives the bytes that the save
/// takes.
HD_API hd_status hd_solid_save(const hd_solid *solid, const hd_save_desc *desc, size_t *size);

/// Loads a solid, which the descriptor's allocator then serves. On failure `*solid` is null.
HD_API hd_status hd_solid_load(const hd_load_desc *desc, hd_solid **solid);

HD_END_DECLARATIONS

#endif
