// Assemblies: the panels of a building kit, welded across the objects that they belong to.
//
// A panel is often a closed box, which has no border that a frame could join to its neighbour's,
// and it is too small to be drawn from afar. So where the instances in one object tree share
// corners, their large faces are also made into one surface. It may be drawn only while all its
// members are. Otherwise each member's own surface serves.
#ifndef HD_WORLD_SURFACES_ASSEMBLY_H
#define HD_WORLD_SURFACES_ASSEMBLY_H

#include "base/list.h"
#include "world/surfaces/surface.h"

// No assembly closes a wider gap, so only a view that welds as much may draw one.
#define HD_ASSEMBLY_GAP_METRES 0.0009F

typedef struct hd_assembly {
    hd_placed_surface placed;
    uint32_t first, end; // its members' slots, in `members`
} hd_assembly;

typedef struct hd_assemblies {
    HD_LIST(hd_assembly) all;
    uint32_t *members;
    uint32_t *of_slot; // an index into `all`, or HD_NONE; null if there are none
} hd_assemblies;

struct hd_slot_surfaces;

// Fills the `assemblies` of a tree's surfaces, and raises each member's `piece_size` to that of its
// assembly. `origin` is the tree's. Fails only for lack of memory.
hd_status hd_find_assemblies(const hd_allocator *allocator, struct hd_slot_surfaces *surfaces,
                             uint32_t slot_count, const double origin[3]);

size_t hd_assemblies_bytes(const hd_assemblies *assemblies);

void hd_assemblies_release(const hd_allocator *allocator, hd_assemblies *assemblies);

#endif
