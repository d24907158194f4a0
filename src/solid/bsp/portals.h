// Portals: the polygons in which two leaves meet.
#ifndef HD_SOLID_BSP_PORTALS_H
#define HD_SOLID_BSP_PORTALS_H

#include "solid/bsp/solid.h"

// Cuts a polygon in its node's plane to fit the leaves in front of it (`side` 0) or behind it (1),
// and adds the parts to `parts` with `leaves[side]` set. `stack` is working memory.
hd_status hd_push_to_leaves(const hd_solid *solid, hd_fragment fragment, hd_contour contour,
                            int side, double thickness, hd_fragments *stack, hd_fragments *parts);

// Which portals are wanted.
enum {
    HD_PORTALS_SKIN = 1,    // between a solid leaf and an empty one. They face the empty one.
    HD_PORTALS_EMPTY = 2,   // between two empty leaves
    HD_PORTALS_SOLID = 4,   // between two solid leaves
    HD_PORTALS_OPEN = 8,    // their parts that no polygon covers, whose source is HD_NONE
    HD_PORTALS_COVERED = 16 // their parts that one does, with its source
    // With neither of the last two, portals are whole, and meet each other with no gap at all. With
    // either, slivers of about the solid's thickness are left out.
};

// Adds the portals that are wanted to `portals`, in the order of their nodes, with the allocator of
// the solid.
hd_status hd_solid_portals(const hd_solid *solid, unsigned wanted, hd_fragments *portals,
                           hd_error *error);

#endif
