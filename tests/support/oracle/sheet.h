// A terrain as the triangles that a renderer would draw.
#ifndef HD_ORACLE_SHEET_H
#define HD_ORACLE_SHEET_H

#include "lens.h"

#include <hulldown/terrain.h>

// How each cell is cut into two triangles.
typedef enum diagonal {
    DIAGONAL_RISING,  // from the cell's first sample to its last
    DIAGONAL_FALLING, // the other way
    DIAGONAL_LOWER,   // whichever lies lower in each cell, and so hides least
    DIAGONAL_UPPER,   // whichever lies higher
    DIAGONAL_CHECKER, // rising where column + row is even
    DIAGONAL_COUNT
} diagonal;

// Refers to the terrain's arrays. Cells count row by row.
typedef struct sheet {
    hd_terrain terrain;
    hd_up up;
    diagonal cut;
    bool has_underside; // stops a ray that rises through it too
} sheet;

// A rectangle of cells. The columns and rows at its upper ends are left out.
typedef struct cell_block {
    uint32_t left, top, right, bottom;
} cell_block;

uint32_t sheet_cell_count(const sheet *ground);

// Where a sample lies in the world.
void sheet_sample(const sheet *ground, uint32_t column, uint32_t row, double point[3]);

// A cell's two triangles as indices of samples. False if the cell is a hole.
bool sheet_triangles(const sheet *ground, uint32_t cell, uint32_t corners[6]);

// Encloses a cell that is not a hole.
hd_box sheet_cell_bounds(const sheet *ground, uint32_t cell);

// Encloses the samples of a block that are not missing. Inverted if there are none.
hd_box sheet_block_bounds(const sheet *ground, cell_block block);

// The height of the surface at `x` and at `along` on the other level axis. NaN if there is none.
double sheet_height(const sheet *ground, double x, double along);

// The first t from `line->start` on at which `line` passes down through a cell that is lifted by
// `lift`, or infinity. Given an underside, passing up counts too.
double sheet_crossing(const sheet *ground, uint32_t cell, const ray *line, double lift);

#endif
