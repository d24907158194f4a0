// Levels of detail with a proven error.
//
// The samples in a coarse cell lie between two parallel planes. So does any triangle between those
// samples: the true ground with either diagonal, the coarse cell, and the fan that joins it to a
// finer neighbour. The height between the planes therefore bounds the error of whatever is drawn.
#include "stage/terrain.h"

#include <stdlib.h>
#include <string.h>

// The part of the margin that levels may use. The rest allows for rounding in the rasteriser.
static const double margin_used = 0.9;

// A rectangle of samples, both ends included.
typedef struct patch {
    uint32_t from[2], to[2];
} patch;

static uint32_t sample_index(const terrain *ground, uint32_t column, uint32_t row) {
    return row * ground->grid.columns + column;
}

static double sample(const terrain *ground, uint32_t column, uint32_t row) {
    return ground->heights[sample_index(ground, column, row)];
}

static bool is_hole(const terrain *ground, uint32_t column, uint32_t row) {
    if (ground->holes && ground->holes[row * (ground->grid.columns - 1) + column]) return true;
    return isnan(sample(ground, column, row) + sample(ground, column + 1, row) +
                 sample(ground, column, row + 1) + sample(ground, column + 1, row + 1));
}

// The square at a sample, cut short at the terrain's far edges.
static patch patch_at(const terrain *ground, uint32_t column, uint32_t row, uint32_t cells) {
    return (patch){{column, row},
                   {least(column + cells, ground->grid.columns - 1),
                    least(row + cells, ground->grid.rows - 1)}};
}

static patch tile_patch(const terrain *ground, uint32_t tile) {
    return patch_at(ground, tile % ground->tile_columns * TILE_CELLS,
                    tile / ground->tile_columns * TILE_CELLS, TILE_CELLS);
}

// The height between two parallel planes that hold all of a cell's samples.
static double thickness(const terrain *ground, patch cell) {
    double rising =
        sample(ground, cell.to[0], cell.to[1]) - sample(ground, cell.from[0], cell.from[1]);
    double falling =
        sample(ground, cell.to[0], cell.from[1]) - sample(ground, cell.from[0], cell.to[1]);
    double per_column = (rising + falling) / 2 / (cell.to[0] - cell.from[0]);
    double per_row = (rising - falling) / 2 / (cell.to[1] - cell.from[1]);
    double low = INFINITY;
    double high = -INFINITY;
    for (uint32_t row = cell.from[1]; row <= cell.to[1]; row++) {
        for (uint32_t column = cell.from[0]; column <= cell.to[0]; column++) {
            double residue = sample(ground, column, row) - per_column * column - per_row * row;
            low = residue < low ? residue : low;
            high = residue > high ? residue : high;
        }
    }
    return high - low;
}

static double level_error(const terrain *ground, patch tile, uint32_t step) {
    double error = 0;
    for (uint32_t row = tile.from[1]; row < tile.to[1]; row += step)
        for (uint32_t column = tile.from[0]; column < tile.to[0]; column += step)
            error = fmax(error, thickness(ground, patch_at(ground, column, row, step)));
    return error;
}

static terrain_tile measure_tile(const terrain *ground, patch area) {
    const hd_terrain *grid = &ground->grid;
    terrain_tile tile = {.bounds = EMPTY_BOX};
    bool has_holes = false;
    for (uint32_t row = area.from[1]; row <= area.to[1]; row++) {
        for (uint32_t column = area.from[0]; column <= area.to[0]; column++) {
            include_point(&tile.bounds, (double[]){grid->origin[0] + column * grid->cell[0],
                                                   grid->origin[1] + row * grid->cell[1],
                                                   grid->origin[2] + sample(ground, column, row)});
            has_holes |= column < area.to[0] && row < area.to[1] && is_hole(ground, column, row);
        }
    }

    // Only the finest level can draw a hole.
    for (uint32_t level = 1; level < TERRAIN_LEVELS; level++)
        tile.errors[level] = has_holes ? INFINITY : (float)level_error(ground, area, 1U << level);
    return tile;
}

static void copy_samples(terrain *ground, const hd_terrain *source) {
    size_t row_bytes = source->columns * sizeof(float);
    size_t stride = source->row_stride ? source->row_stride : row_bytes;
    ground->heights = allocate(source->rows, row_bytes);
    for (size_t row = 0; row < source->rows; row++)
        memcpy(ground->heights + row * source->columns,
               (const char *)source->heights + row * stride, row_bytes);
    if (source->holes) {
        size_t cells = (size_t)(source->columns - 1) * (source->rows - 1);
        ground->holes = memcpy(allocate(cells, sizeof(bool)), source->holes, cells * sizeof(bool));
    }
    ground->grid = *source;
    ground->grid.heights = ground->heights;
    ground->grid.holes = ground->holes;
    ground->grid.row_stride = 0;
    ground->grid.tile_cells = TILE_CELLS;
}

terrain terrain_create(const hd_terrain *source) {
    terrain ground = {.bounds = EMPTY_BOX,
                      .tile_columns = (source->columns + TILE_CELLS - 2) / TILE_CELLS,
                      .tile_rows = (source->rows + TILE_CELLS - 2) / TILE_CELLS};
    copy_samples(&ground, source);
    uint32_t count = terrain_tile_count(&ground);
    ground.tiles = allocate(count, sizeof *ground.tiles);
    for (uint32_t i = 0; i < count; i++) {
        ground.tiles[i] = measure_tile(&ground, tile_patch(&ground, i));
        include_box(&ground.bounds, &ground.tiles[i].bounds);
    }
    if (ground.bounds.min[2] > ground.bounds.max[2])
        ground.bounds.min[2] = ground.bounds.max[2] = source->origin[2];
    return ground;
}

void terrain_free(terrain *ground) {
    free(ground->heights);
    free(ground->holes);
    free(ground->tiles);
}

double terrain_height(const terrain *ground, double x, double y) {
    const hd_terrain *grid = &ground->grid;
    double u = clamp((x - grid->origin[0]) / grid->cell[0], 0, grid->columns - 1);
    double v = clamp((y - grid->origin[1]) / grid->cell[1], 0, grid->rows - 1);
    uint32_t column = least((uint32_t)u, grid->columns - 2);
    uint32_t row = least((uint32_t)v, grid->rows - 2);
    u -= column;
    v -= row;
    double off_diagonal = u > v ? sample(ground, column + 1, row) : sample(ground, column, row + 1);
    return grid->origin[2] + sample(ground, column, row) * (1 - fmax(u, v)) +
           off_diagonal * fabs(u - v) + sample(ground, column + 1, row + 1) * fmin(u, v);
}

uint32_t terrain_level(const terrain *ground, uint32_t tile, const double eye[3]) {
    const terrain_tile *measured = &ground->tiles[tile];
    double allowed =
        margin_used *
        (TERRAIN_ERROR_METRES + TERRAIN_ERROR_RADIANS * distance_to_box(eye, &measured->bounds));
    uint32_t level = 0;
    while (level + 1 < TERRAIN_LEVELS && measured->errors[level + 1] <= allowed) level++;
    return level;
}

static void add_triangle(triangle_list *triangles, uint32_t a, uint32_t b, uint32_t c) {
    APPEND(*triangles, a);
    APPEND(*triangles, b);
    APPEND(*triangles, c);
}

// Fans out from a cell's middle to its sides, each cut at its own step: steps[axis][end] is for
// the side where `axis` is least or greatest.
static void add_fan(const terrain *ground, patch cell, uint32_t steps[2][2],
                    triangle_list *triangles) {
    uint32_t middle =
        sample_index(ground, (cell.from[0] + cell.to[0]) / 2, (cell.from[1] + cell.to[1]) / 2);
    for (int side = 0; side < 4; side++) {
        int axis = side / 2;
        int along = 1 - axis;
        uint32_t at[2] = {cell.from[0], cell.from[1]};
        if (side % 2) at[axis] = cell.to[axis];
        while (at[along] < cell.to[along]) {
            uint32_t start = sample_index(ground, at[0], at[1]);
            at[along] = least(at[along] + steps[axis][side % 2], cell.to[along]);
            uint32_t end = sample_index(ground, at[0], at[1]);
            if (start != middle && end != middle) add_triangle(triangles, middle, start, end);
        }
    }
}

// Two tiles cut the edge between them at the finer of their steps.
static void find_edge_steps(const terrain *ground, uint32_t tile, const double eye[3],
                            uint32_t level, uint32_t steps[2][2]) {
    const uint32_t place[] = {tile % ground->tile_columns, tile / ground->tile_columns};
    const uint32_t count[] = {ground->tile_columns, ground->tile_rows};
    const uint32_t stride[] = {1, ground->tile_columns};
    for (int axis = 0; axis < 2; axis++) {
        uint32_t before = place[axis] > 0 ? tile - stride[axis] : tile;
        uint32_t after = place[axis] + 1 < count[axis] ? tile + stride[axis] : tile;
        steps[axis][0] = 1U << least(level, terrain_level(ground, before, eye));
        steps[axis][1] = 1U << least(level, terrain_level(ground, after, eye));
    }
}

static void add_cell(const terrain *ground, patch cell, patch tile, uint32_t step,
                     uint32_t edge_steps[2][2], triangle_list *triangles) {
    uint32_t steps[2][2];
    bool meets_finer = false;
    for (int axis = 0; axis < 2; axis++) {
        steps[axis][0] = cell.from[axis] == tile.from[axis] ? edge_steps[axis][0] : step;
        steps[axis][1] = cell.to[axis] == tile.to[axis] ? edge_steps[axis][1] : step;
        meets_finer |= steps[axis][0] < step || steps[axis][1] < step;
    }
    if (meets_finer) {
        add_fan(ground, cell, steps, triangles);
        return;
    }
    // HD_DIAGONAL_MAIN, which a walker's collisions use too.
    uint32_t first = sample_index(ground, cell.from[0], cell.from[1]);
    uint32_t last = sample_index(ground, cell.to[0], cell.to[1]);
    add_triangle(triangles, first, sample_index(ground, cell.to[0], cell.from[1]), last);
    add_triangle(triangles, first, last, sample_index(ground, cell.from[0], cell.to[1]));
}

void terrain_triangulate(const terrain *ground, uint32_t tile, const double eye[3],
                         triangle_list *triangles) {
    uint32_t level = terrain_level(ground, tile, eye);
    uint32_t step = 1U << level;
    uint32_t edge_steps[2][2];
    find_edge_steps(ground, tile, eye, level, edge_steps);
    patch area = tile_patch(ground, tile);
    for (uint32_t row = area.from[1]; row < area.to[1]; row += step)
        for (uint32_t column = area.from[0]; column < area.to[0]; column += step)
            if (level > 0 || !is_hole(ground, column, row))
                add_cell(ground, patch_at(ground, column, row, step), area, step, edge_steps,
                         triangles);
}
