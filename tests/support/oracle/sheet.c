#include "sheet.h"

#include "vector.h"

// Triangles overlap by this part of a cell, so that no ray slips between two.
static const double overlap = 1e-9;

// A cell's corner heights, by row and then by column, above the terrain's origin.
typedef struct quad {
    double heights[2][2];
    uint32_t column, row;
    bool rising, hole;
} quad;

static double sample_height(const hd_terrain *terrain, uint32_t column, uint32_t row) {
    size_t stride = terrain->row_stride ? terrain->row_stride / sizeof(float) : terrain->columns;
    return terrain->heights[row * stride + column];
}

static quad quad_at(const sheet *ground, uint32_t cell) {
    const hd_terrain *terrain = &ground->terrain;
    quad q = {.column = cell % (terrain->columns - 1), .row = cell / (terrain->columns - 1)};
    for (uint32_t j = 0; j < 2; j++)
        for (uint32_t i = 0; i < 2; i++)
            q.heights[j][i] = sample_height(terrain, q.column + i, q.row + j);
    double excess = q.heights[0][0] + q.heights[1][1] - q.heights[0][1] - q.heights[1][0];
    q.hole = isnan(excess) || (terrain->holes && terrain->holes[cell]);
    q.rising = ground->cut == DIAGONAL_RISING || (ground->cut == DIAGONAL_LOWER && excess < 0) ||
               (ground->cut == DIAGONAL_UPPER && excess > 0) ||
               (ground->cut == DIAGONAL_CHECKER && (q.column + q.row) % 2 == 0);
    return q;
}

// Triangle `half` of a cell holds the whole of the cell's edge in that row. Its plane is
// `plane[0] + plane[1] * u + plane[2] * v`, with u and v from 0 to 1 across the cell.
static void triangle_plane(const quad *q, int half, double plane[3]) {
    int column = q->rising ? 1 - half : half;
    plane[1] = q->heights[half][1] - q->heights[half][0];
    plane[2] = q->heights[1][column] - q->heights[0][column];
    plane[0] = q->heights[half][0] - half * plane[2];
}

// Positive in triangle 1, and negative in triangle 0.
static double diagonal_side(const quad *q, double u, double v) {
    return q->rising ? v - u : u + v - 1;
}

uint32_t sheet_cell_count(const sheet *ground) {
    const hd_terrain *terrain = &ground->terrain;
    return terrain->heights ? (terrain->columns - 1) * (terrain->rows - 1) : 0;
}

void sheet_sample(const sheet *ground, uint32_t column, uint32_t row, double point[3]) {
    const hd_terrain *terrain = &ground->terrain;
    int up = up_axis(ground->up), along = row_axis(ground->up);
    point[0] = terrain->origin[0] + column * terrain->cell[0];
    point[along] = terrain->origin[along] + row * terrain->cell[1];
    point[up] = terrain->origin[up] + sample_height(terrain, column, row);
}

bool sheet_triangles(const sheet *ground, uint32_t cell, uint32_t corners[6]) {
    quad q = quad_at(ground, cell);
    uint32_t low = q.row * ground->terrain.columns + q.column, high = low + ground->terrain.columns;
    corners[0] = low;
    corners[1] = low + 1;
    corners[2] = q.rising ? high + 1 : high;
    corners[3] = high + 1;
    corners[4] = high;
    corners[5] = q.rising ? low : low + 1;
    return !q.hole;
}

hd_box sheet_cell_bounds(const sheet *ground, uint32_t cell) {
    quad q = quad_at(ground, cell);
    hd_box bounds = empty_box();
    for (uint32_t i = 0; i < 4; i++) {
        double point[3];
        sheet_sample(ground, q.column + i % 2, q.row + i / 2, point);
        box_include(&bounds, point);
    }
    return bounds;
}

hd_box sheet_block_bounds(const sheet *ground, cell_block block) {
    hd_box bounds = empty_box();
    for (uint32_t row = block.top; row <= block.bottom; row++) {
        for (uint32_t column = block.left; column <= block.right; column++) {
            double point[3];
            sheet_sample(ground, column, row, point);
            if (!isnan(point[up_axis(ground->up)])) box_include(&bounds, point);
        }
    }
    return bounds;
}

double sheet_height(const sheet *ground, double x, double along) {
    const hd_terrain *terrain = &ground->terrain;
    if (!terrain->heights) return NAN;
    double u = (x - terrain->origin[0]) / terrain->cell[0];
    double v = (along - terrain->origin[row_axis(ground->up)]) / terrain->cell[1];
    if (u < 0 || v < 0 || u > terrain->columns - 1 || v > terrain->rows - 1) return NAN;
    uint32_t column = (uint32_t)lesser(u, terrain->columns - 2);
    uint32_t row = (uint32_t)lesser(v, terrain->rows - 2);
    quad q = quad_at(ground, row * (terrain->columns - 1) + column);
    if (q.hole) return NAN;
    u -= column;
    v -= row;
    double plane[3];
    triangle_plane(&q, diagonal_side(&q, u, v) > 0, plane);
    return terrain->origin[up_axis(ground->up)] + plane[0] + plane[1] * u + plane[2] * v;
}

double sheet_crossing(const sheet *ground, uint32_t cell, const ray *line, double lift) {
    const hd_terrain *terrain = &ground->terrain;
    int up = up_axis(ground->up), along = row_axis(ground->up);
    quad q = quad_at(ground, cell);
    double from[3];
    subtract3(line->origin, terrain->origin, from);
    double u0 = from[0] / terrain->cell[0] - q.column, du = line->direction[0] / terrain->cell[0];
    double v0 = from[along] / terrain->cell[1] - q.row;
    double dv = line->direction[along] / terrain->cell[1];

    double first = INFINITY;
    for (int half = 0; half < 2 && !q.hole; half++) {
        double plane[3];
        triangle_plane(&q, half, plane);
        double above = from[up] - lift - (plane[0] + plane[1] * u0 + plane[2] * v0);
        double fall = plane[1] * du + plane[2] * dv - line->direction[up];
        if (fall == 0 || (fall < 0 && !ground->has_underside)) continue;
        double t = above / fall, u = u0 + t * du, v = v0 + t * dv;
        double inside = (half ? 1 : -1) * diagonal_side(&q, u, v);
        inside = lesser(inside, lesser(lesser(u, 1 - u), lesser(v, 1 - v)));
        if (inside >= -overlap && t >= line->start) first = lesser(first, t);
    }
    return first;
}
