// Growing a solid's tree from polygons.
#ifndef HD_SOLID_BSP_BUILD_H
#define HD_SOLID_BSP_BUILD_H

#include "solid/bsp/cell.h"
#include "solid/bsp/solid.h"

typedef enum hd_cell_verdict {
    HD_CELL_EMPTY,
    HD_CELL_SOLID,
    HD_CELL_MIXED,     // to be halved, and asked about again
    HD_CELL_TOO_COSTLY // judging has taken too long, and the build is to fail
} hd_cell_verdict;

typedef struct hd_bsp_plan {
    hd_solid_options options; // checked
    // Asked about each cell that no polygon crosses, and that is not outer.
    hd_cell_verdict (*judge)(void *context, const hd_cell *cell);
    void *context;
    // The first planes of the tree. Each divides what lies behind those before it.
    hd_plane fences[7];
    int fence_count;
} hd_bsp_plan;

// Checks options, which may be null, and fills in the defaults that need no mesh.
hd_status hd_solid_options_check(const hd_solid_options *given, hd_solid_options *options);

// Fills a solid that has its origin and thickness. It uses up `polygons`, which the caller
// releases. Polygons go with their nodes, and are not indexed yet.
hd_status hd_bsp_grow(hd_solid *solid, hd_fragments *polygons, const hd_bsp_plan *plan);

// Lays a grown solid's polygons out as `options` ask, and indexes them.
hd_status hd_bsp_finish(hd_solid *solid, const hd_solid_options *options);

// The plane that best divides the polygons from `first` on. It takes one of them in, or else has
// at least one wholly on each side.
hd_plane hd_choose_splitter(const hd_fragments *polygons, uint32_t first, double thickness,
                            const hd_solid_options *options, uint32_t depth, hd_rng *rng);

#endif
