/// @file
/// How a solid's empty leaves connect: its openings, its sealed spaces and its leaks.
#ifndef HULLDOWN_SOLID_SPACES_H
#define HULLDOWN_SOLID_SPACES_H

#include "solid_tree.h"

HD_BEGIN_DECLARATIONS

/// Where two leaves meet with no polygon between them. A see-through polygon closes the way too.
typedef struct hd_opening {
    hd_polygon polygon; ///< Its outline. It has no triangle.
    uint32_t front;     ///< The leaf that its normal points into.
    uint32_t back;      ///< The leaf behind it.
} hd_opening;

/// A set of empty leaves that openings connect.
typedef struct hd_space {
    uint32_t leaf_count; ///< Its leaves.
    double volume;       ///< Theirs, summed.
    double point[3];     ///< The centre of the largest.
} hd_space;

/// The result of a flood over a solid's empty leaves.
typedef struct hd_spaces {
    hd_space *spaces;     ///< Space 0 is the outside. All the others are sealed.
    uint32_t space_count; ///< The number of `spaces`: at least 1.
    /// By leaf: its space, or HD_NO_ID if it is solid, or thinner than the solid's planes.
    uint32_t *space_of_leaf;
    /// By leaf: the first opening on a way to an outer leaf through the fewest. HD_NO_ID if it is
    /// an outer leaf or has no way out. Follow it from a room to see where the room leaks.
    uint32_t *way_out;
    hd_opening *openings;   ///< Between empty leaves.
    uint32_t opening_count; ///< The number of `openings`.
    hd_opening *leaks;      ///< Holes in the mesh: an empty leaf is in front, a solid one behind.
    uint32_t leak_count;    ///< The number of `leaks`.
    hd_allocator allocator; ///< What hd_spaces_release() gives the memory back to.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_spaces;

/// Finds the openings and floods them. Gaps under four times the solid's thickness may count as
/// closed. `error` may be null. On failure `*spaces` is all zero.
HD_API hd_status hd_solid_spaces(const hd_solid *solid, hd_spaces *spaces, hd_error *error);

/// Frees what hd_solid_spaces() made, and clears it. One that is all zero is fine.
HD_API void hd_spaces_release(hd_spaces *spaces);

HD_END_DECLARATIONS

#endif
