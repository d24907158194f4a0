// Cells: convex polyhedra, each kept as the faces that end a list of polygons, facing out.
#ifndef HD_SOLID_BSP_CELL_H
#define HD_SOLID_BSP_CELL_H

#include "solid/bsp/polygon.h"

// Every cell is cut from one box. This is the `source` of a face that is still part of that box.
#define HD_BOX_FACE 0U

typedef struct hd_cell {
    hd_contour corners; // each once for every face that has it
    hd_aabb bounds;
    hd_vector centre; // of its volume
    double radius;    // from there to its farthest corner
    double volume;
    bool outer; // it has a part of the box's faces
} hd_cell;

// Adds the faces of a box.
hd_status hd_cell_add_box(const hd_allocator *allocator, hd_fragments *faces, hd_aabb box);

// Cuts the cell whose faces start at `first` into those of `sides[HD_FRONT]` and `sides[HD_BACK]`.
// Either has none if the plane misses the cell.
hd_status hd_cell_split(const hd_allocator *allocator, const hd_fragments *faces, uint32_t first,
                        hd_plane cut, hd_fragments sides[3]);

// Measures the cell whose faces start at `first`. All zero if it has none.
hd_cell hd_cell_measure(const hd_fragments *faces, uint32_t first);

#endif
