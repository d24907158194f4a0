// From a mesh to a tree whose leaves are solid where the mesh winds round them.
#ifndef HD_SOLID_BSP_FROM_MESH_H
#define HD_SOLID_BSP_FROM_MESH_H

#include "solid/bsp/solid.h"
#include "solid/bsp/winding.h"

// It points into itself, so it must stay where it is built.
typedef struct hd_mesh_bsp {
    hd_surface_mesh surface;
    hd_winding winding;
    // For brushes: see-through triangles are left out, and a leaf near a leak is solid only if all
    // of it is inside by a margin.
    bool cautious;
    bool has_floor;  // the mesh is open underneath, and the ground closes it; only if `cautious`
    hd_plane floor;  // facing down
    hd_solid *solid; // grown, but not finished
} hd_mesh_bsp;

// Release the modelling whether or not it fails.
hd_status hd_mesh_bsp_build(const hd_mesh *mesh, const hd_solid_options *options, bool cautious,
                            hd_mesh_bsp *model);

void hd_mesh_bsp_release(const hd_allocator *allocator, hd_mesh_bsp *model);

// Empties the solid leaves that can be seen through by way of leaks, or into by way of see-through
// triangles.
hd_status hd_mesh_bsp_clear_sight_lines(hd_mesh_bsp *model, hd_error *error);

#endif
