/// @file
/// Saving and loading a world or one tile, in memory or in a file.
///
/// The format is little-endian and checksummed over every byte, and every later release reads it.
#ifndef HULLDOWN_FILE_H
#define HULLDOWN_FILE_H

#include "tile.h"

HD_BEGIN_DECLARATIONS

#define HD_FILE_VERSION 3 ///< The version of the format that this release writes.

/// Where to save: to `path` or to `memory`. With neither, a save only measures its size.
typedef struct hd_save_desc {
    /// A file, named in UTF-8. It is replaced in one step, so that a kill or a full disk leaves the
    /// old one whole.
    const char *path;
    void *memory;           ///< A buffer, of any alignment.
    size_t memory_size;     ///< The bytes at `memory`. Too few is HD_ERROR_LIMIT.
    const void *attachment; ///< Optional, for a world: bytes of your own to keep with it.
    size_t attachment_size; ///< The bytes at `attachment`.
    hd_error *error;        ///< Optional: receives the cause of a failure.

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_save_desc;

/// Where to load from: give exactly one of `path` and `memory`.
typedef struct hd_load_desc {
    const char *path;   ///< A file, named in UTF-8.
    const void *memory; ///< Saved bytes, of any alignment. They are not needed after the call.
    size_t memory_size; ///< The bytes at `memory`.
    /// For a world: room for tiles and movers that come later. A zero keeps what was saved.
    hd_capacity capacity;
    hd_allocator allocator; ///< For a world: serves it, its tiles and its views.
    hd_jobs jobs;           ///< For a world: the threads that load it.
    hd_error *error;        ///< Optional: receives the cause of a failure.

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_load_desc;

/// Saves the terrain, the models and the attached tiles, with each object switched on or off as it
/// is now. Movers are not saved. `size` may be null, and receives the bytes that the save takes.
HD_API hd_status hd_world_save(const hd_world *world, const hd_save_desc *desc, size_t *size);

/// Loads a world. On failure `*world` is null.
HD_API hd_status hd_world_load(const hd_load_desc *desc, hd_world **world);

/// The attachment that `world` was loaded with, or null. It is aligned for any type, and lasts as
/// long as the world. `size` may be null, and receives its bytes.
HD_API const void *hd_world_attachment(const hd_world *world, size_t *size);

/// Saves one tile, attached or not. `size` may be null, and receives the bytes that the save takes.
HD_API hd_status hd_tile_save(const hd_tile *tile, const hd_save_desc *desc, size_t *size);

/// Loads a tile for `world`, ready to attach. The world needs the up axis that the tile was made
/// for and, if the tile has terrain, the same grid. Safe on any thread, as hd_tile_create() is.
HD_API hd_status hd_tile_load(const hd_world *world, const hd_load_desc *desc, hd_tile **tile);

HD_END_DECLARATIONS

#endif
