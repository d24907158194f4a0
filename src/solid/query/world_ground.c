// Probes against the terrain: down through the blocks of its pyramid, nearest first, and then row
// by row over the cells that the probe passes above.
#include "solid/query/sweep.h"
#include "solid/query/world_probe.h"

// Triangles overlap by this part of a cell, so that no ray slips between two.
#define OVERLAP 1e-9

// A probe over a patch, from the patch's first sample.
typedef struct crossing {
    hd_probe *probe;
    const hd_ground *ground;
    const hd_terrain_grid *grid;
    hd_diagonal diagonal;
    double cell[2];
    hd_vector start, padding;         // in metres
    double from[2], rate[2], wide[2]; // the start, direction and padding in cells
} crossing;

// One of a cell's triangles: the half on the side of its square corner.
typedef struct half_cell {
    uint32_t corner[2]; // the square corner's column and row
    double inward[2];   // 1 or -1: the way from there to the other corners
    double height;      // at the square corner
    double rise[2];     // from there to each of the others
} half_cell;

static void ray_meets(const crossing *over, const half_cell *half) {
    hd_probe *ray = over->probe;
    double from[2], rate[2];
    for (int axis = 0; axis < 2; axis++) {
        from[axis] = (over->from[axis] - half->corner[axis]) * half->inward[axis];
        rate[axis] = over->rate[axis] * half->inward[axis];
    }
    double above = over->start.z - half->height - half->rise[0] * from[0] - half->rise[1] * from[1];
    double falling = half->rise[0] * rate[0] + half->rise[1] * rate[1] - ray->direction.z;
    if (falling == 0) return;
    double distance = above / falling;
    double u = from[0] + rate[0] * distance, v = from[1] + rate[1] * distance;
    double overlap = OVERLAP + 1e-15 * (fabs(from[0]) + fabs(from[1]));
    if (distance < 0 || u < -overlap || v < -overlap || u + v > 1 + overlap) return;
    hd_vector up = {-half->rise[0] * half->inward[0] / over->cell[0],
                    -half->rise[1] * half->inward[1] / over->cell[1], 1};
    hd_contact contact = {.distance = distance, .normal = hd_scale(up, falling > 0 ? 1 : -1)};
    hd_probe_record(ray, &contact, HD_SURFACE_TERRAIN, HD_NO_ID);
}

static void body_meets(const crossing *over, const half_cell *half) {
    double x = half->corner[0], y = half->corner[1];
    const double *cell = over->cell;
    hd_vector corners[3] = {
        {x * cell[0], y * cell[1], half->height},
        {(x + half->inward[0]) * cell[0], y * cell[1], half->height + half->rise[0]},
        {x * cell[0], (y + half->inward[1]) * cell[1], half->height + half->rise[1]}};
    hd_contact contact;
    if (hd_sweep_polygon(over->probe, over->start, corners, 3, &contact)) {
        hd_probe_record(over->probe, &contact, HD_SURFACE_TERRAIN, HD_NO_ID);
    }
}

// Meets one cell, unless all its corners lie outside the heights that the probe covers there.
static void cross_cell(const crossing *over, uint32_t column, uint32_t row, hd_interval range) {
    double h[2][2];
    if (!hd_ground_corners(over->ground, over->grid, column, row, h)) return;
    if (hd_max(hd_max(h[0][0], h[0][1]), hd_max(h[1][0], h[1][1])) < range.from) return;
    if (hd_min(hd_min(h[0][0], h[0][1]), hd_min(h[1][0], h[1][1])) > range.to) return;

    // Tiles have an even number of cells each way, so a cell's parity is the same in its tile.
    bool anti = over->diagonal == HD_DIAGONAL_ANTI ||
                (over->diagonal == HD_DIAGONAL_CHECKER && (column + row) % 2 == 1);
    for (uint32_t y = 0; y < 2; y++) {
        uint32_t x = anti ? y : 1 - y;
        half_cell half = {.corner = {column + x, row + y},
                          .inward = {x ? -1 : 1, y ? -1 : 1},
                          .height = h[y][x],
                          .rise = {h[y][1 - x] - h[y][x], h[1 - y][x] - h[y][x]}};
        if (over->probe->is_body) {
            body_meets(over, &half);
        } else {
            ray_meets(over, &half);
        }
    }
}

static hd_interval range_of(double from, double rate, double wide, hd_interval interval) {
    double a = from + rate * interval.from, b = from + rate * interval.to;
    return (hd_interval){hd_min(a, b) - wide, hd_max(a, b) + wide};
}

// The columns or rows that an interval passes over.
typedef struct cell_range {
    uint32_t first, count;
} cell_range;

static cell_range cells_under(const crossing *over, int axis, hd_interval interval) {
    hd_interval range = range_of(over->from[axis], over->rate[axis], over->wide[axis], interval);
    double last = over->ground->cells[axis] - 1.0;
    if (!(range.to >= 0 && range.from < last + 1)) return (cell_range){0, 0};
    uint32_t first = (uint32_t)hd_max(range.from, 0);
    return (cell_range){first, (uint32_t)hd_min(range.to, last) + 1 - first};
}

static void cross_rows(const crossing *over, hd_interval interval) {
    cell_range rows = cells_under(over, 1, interval);
    for (uint32_t i = 0; i < rows.count && !hd_probe_is_done(over->probe); i++) {
        uint32_t row = rows.first + (over->rate[1] < 0 ? rows.count - 1 - i : i);
        interval.to = hd_min(interval.to, over->probe->reach);
        hd_interval part = hd_interval_within(interval, over->from[1], over->rate[1],
                                              row - over->wide[1], row + 1 + over->wide[1]);
        if (hd_interval_is_empty(part)) continue;
        hd_interval range =
            range_of(over->start.z, over->probe->direction.z, over->padding.z, part);
        cell_range columns = cells_under(over, 0, part);
        for (uint32_t j = 0; j < columns.count; j++)
            cross_cell(over, columns.first + j, row, range);
    }
}

static void cross_patch(hd_probe *probe, hd_interval interval, const hd_terrain_grid *terrain,
                        const hd_ground *ground, hd_diagonal diagonal) {
    uint32_t side = 1U << terrain->tile_shift;
    hd_vector first = {(double)ground->column * side * terrain->cell[0],
                       (double)ground->row * side * terrain->cell[1], 0};
    crossing over = {.probe = probe,
                     .ground = ground,
                     .grid = terrain,
                     .diagonal = diagonal,
                     .cell = {terrain->cell[0], terrain->cell[1]},
                     .start = hd_sub(hd_sub(probe->start, hd_vector_of(terrain->origin)), first)};
    // Covers what rounding and the overlap add to the triangles.
    double margin = 1e-6 * (terrain->cell[0] + terrain->cell[1]) + 1e-14 * interval.to;
    over.padding = hd_add(hd_probe_padding(probe), hd_splat(margin));
    for (int axis = 0; axis < 2; axis++) {
        double cells_a_metre = 1 / terrain->cell[axis];
        over.from[axis] = hd_along(over.start, axis) * cells_a_metre;
        over.rate[axis] = hd_along(probe->direction, axis) * cells_a_metre;
        over.wide[axis] = hd_along(over.padding, axis) * fabs(cells_a_metre);
    }
    cross_rows(&over, interval);
}

// A probe over the whole terrain. Its start counts from the terrain's origin.
typedef struct descent {
    hd_probe *probe;
    const hd_world *world;
    hd_diagonal diagonal;
    double start[3], padding[3];
    double pace[3]; // metres along the way for each along an axis
} descent;

// The part of `way` over which the probe reaches between two coordinates.
static inline hd_interval way_between(const descent *down, hd_interval way, int axis, double low,
                                      double high) {
    double a = (low - down->padding[axis] - down->start[axis]) * down->pace[axis];
    double b = (high + down->padding[axis] - down->start[axis]) * down->pace[axis];
    return (hd_interval){hd_max(way.from, hd_min(a, b)), hd_min(way.to, hd_max(a, b))};
}

// Meets the four blocks of a level that lie under the one at `x` and `y` of the next.
static void cross_blocks(const descent *down, uint32_t level, uint32_t x, uint32_t y,
                         hd_interval way) {
    const hd_pyramid *pyramid = &down->world->pyramid;
    const hd_terrain_grid *grid = &down->world->terrain;
    const hd_blocks *blocks = &pyramid->blocks[1][level];
    double width = grid->cell[0] * (1U << level), length = grid->cell[1] * (1U << level);
    for (uint32_t i = 0; i < 4 && !hd_probe_is_done(down->probe); i++) {
        uint32_t column = 2 * x + (i % 2 ^ (down->pace[0] < 0));
        uint32_t row = 2 * y + (i / 2 ^ (down->pace[1] < 0));
        way.to = hd_min(way.to, down->probe->reach);
        hd_interval part = way_between(down, way, 0, column * width, (column + 1) * width);
        part = way_between(down, part, 1, row * length, (row + 1) * length);
        if (hd_interval_is_empty(part) ||
            !(hd_block_flags(pyramid, level, column, row) & HD_BLOCK_SOLID)) {
            continue;
        }
        size_t index = (size_t)row * blocks->across + column;
        part = way_between(down, part, 2, blocks->low[index], blocks->high[index]);
        if (hd_interval_is_empty(part)) continue;
        if (level > pyramid->first_block_level) {
            cross_blocks(down, level - 1, column, row, part);
        } else {
            uint32_t shift = grid->tile_shift - level;
            cross_patch(down->probe, part, grid,
                        hd_ground_at(pyramid, grid, column >> shift, row >> shift), down->diagonal);
        }
    }
}

void hd_probe_terrain(hd_probe *probe, const hd_world *world, hd_diagonal diagonal) {
    const hd_terrain_grid *grid = &world->terrain;
    if (grid->cells[0] == 0) return;
    descent down = {.probe = probe, .world = world, .diagonal = diagonal};
    hd_vector start = hd_sub(probe->start, hd_vector_of(grid->origin));
    double side = grid->cell[0] * grid->cells[0] + grid->cell[1] * grid->cells[1];
    double margin = 1e-6 * (1 + grid->cell[0] + grid->cell[1]) + 1e-13 * (hd_length(start) + side);
    for (int axis = 0; axis < 3; axis++) {
        double rate = hd_along(probe->direction, axis);
        down.start[axis] = hd_along(start, axis);
        down.padding[axis] = hd_along(hd_probe_padding(probe), axis) + margin;
        down.pace[axis] = fabs(rate) > 1e-100 ? 1 / rate : 1e100;
    }
    cross_blocks(&down, world->pyramid.top_level, 0, 0, (hd_interval){0, probe->reach});
}
