#include "rough_terrain.h"

#include "support/oracle/must.h"

#include <math.h>
#include <string.h>

enum {
    OCTAVES = 5
};

static uint32_t lesser_index(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static void raise_hills(rng *random, heightmap *map) {
    const hd_terrain *terrain = &map->terrain;
    double relief = terrain->cell[0] * pow(2, rng_between(random, 0, 5));
    for (int octave = 0; octave < OCTAVES; octave++) {
        double waves[2], phases[2];
        for (int i = 0; i < 2; i++) {
            waves[i] = rng_between(random, 0.02, 0.06) * pow(2.2, octave);
            phases[i] = rng_between(random, 0, 7);
        }
        for (uint32_t i = 0; i < terrain->columns * terrain->rows; i++) {
            uint32_t x = i % terrain->columns, y = i / terrain->columns;
            map->heights[i] += (float)(relief / (1 << octave) * sin(x * waves[0] + phases[0]) *
                                       sin(y * waves[1] + phases[1]));
        }
    }
    // Crags and shafts, from one sample wide to walls right across.
    for (uint32_t crags = rng_below(random, 40); crags > 0; crags--) {
        uint32_t left = rng_below(random, terrain->columns),
                 near = rng_below(random, terrain->rows);
        uint32_t right = lesser_index(left + (1U << rng_below(random, 7)), terrain->columns);
        uint32_t far = lesser_index(near + (1U << rng_below(random, 4)), terrain->rows);
        float height = (float)(relief * rng_between(random, -1, 2));
        for (uint32_t y = near; y < far; y++)
            for (uint32_t x = left; x < right; x++)
                map->heights[y * terrain->columns + x] += height;
    }
}

// Cuts squares of cells, or takes their samples away.
static void open_squares(rng *random, heightmap *map, uint32_t count, uint32_t widest, bool voids) {
    const uint32_t columns = map->terrain.columns, rows = map->terrain.rows;
    while (count--) {
        uint32_t left = rng_below(random, columns - 1), near = rng_below(random, rows - 1);
        uint32_t side = 1 + rng_below(random, widest);
        for (uint32_t y = near; y < lesser_index(near + side, rows - 1); y++) {
            for (uint32_t x = left; x < lesser_index(left + side, columns - 1); x++) {
                if (voids) map->heights[y * columns + x] = NAN;
                if (!voids) map->holes[y * (columns - 1) + x] = true;
            }
        }
    }
}

void make_rough_terrain(rng *random, bool openings, rough_terrain *made) {
    memset(made, 0, sizeof *made);
    heightmap *given = &made->given, *drawn = &made->drawn;
    double cell = pow(2, rng_between(random, -1, 4));
    given->terrain = (hd_terrain){.heights = given->heights,
                                  .holes = given->holes,
                                  .columns = ROUGH_SIDE - rng_below(random, 100),
                                  .rows = ROUGH_SIDE - rng_below(random, 100),
                                  .cell = {cell, cell * rng_between(random, 0.7, 1.4)},
                                  .tile_cells = 8U << rng_below(random, 3)};
    const hd_terrain *terrain = &given->terrain;
    raise_hills(random, given);
    for (int kind = 0; openings && kind < 4; kind++) {
        if (rng_below(random, 2)) continue;
        bool small = kind % 2;
        open_squares(random, given, 1 + rng_below(random, small ? 400 : 8), small ? 1 : 20,
                     kind / 2);
    }

    *drawn = *given;
    drawn->terrain.heights = drawn->heights;
    drawn->terrain.holes = drawn->holes;
    const uint32_t cells[2] = {terrain->columns - 1, terrain->rows - 1}, side = terrain->tile_cells;
    made->missing_count = openings && rng_below(random, 2) ? ROUGH_MISSING_TILES : 0;
    for (uint32_t i = 0; i < made->missing_count; i++) {
        uint32_t *tile = made->missing[i];
        for (int axis = 0; axis < 2; axis++) tile[axis] = rng_below(random, cells[axis]) / side;
        for (uint32_t y = tile[1] * side; y < lesser_index((tile[1] + 1) * side, cells[1]); y++)
            for (uint32_t x = tile[0] * side; x < lesser_index((tile[0] + 1) * side, cells[0]); x++)
                drawn->holes[y * cells[0] + x] = true;
    }
}

bool near_missing_tile(const rough_terrain *land, const double point[3]) {
    const hd_terrain *terrain = &land->given.terrain;
    const uint32_t cells[2] = {terrain->columns - 1, terrain->rows - 1};
    for (uint32_t i = 0; i < land->missing_count; i++) {
        bool near = true;
        for (int axis = 0; axis < 2; axis++) {
            double place = fmin(fmax(point[axis] / terrain->cell[axis], 0), cells[axis]);
            near &= fabs(place - (land->missing[i][axis] + 0.5) * terrain->tile_cells) <
                    terrain->tile_cells / 2.0 + 1;
        }
        if (near) return true;
    }
    return false;
}

// The side of the coarse cells at a sample. Every point of the cells round it is far enough off.
static uint32_t side_at(const hd_terrain *terrain, uint32_t x, uint32_t y, const double eye[3],
                        double lod_distance) {
    double distance = hypot(x * terrain->cell[0] - eye[0], y * terrain->cell[1] - eye[1]) -
                      hypot(terrain->cell[0], terrain->cell[1]);
    uint32_t side = 1;
    while (distance > lod_distance * side) side *= 2;
    return side;
}

static float coarse_height(const heightmap *fine, uint32_t x, uint32_t y, uint32_t side) {
    const uint32_t columns = fine->terrain.columns, left = x / side * side, near = y / side * side;
    uint32_t right = x > left ? lesser_index(left + side, columns - 1) : left;
    uint32_t far = y > near ? lesser_index(near + side, fine->terrain.rows - 1) : near;
    double u = x > left ? (double)(x - left) / (right - left) : 0;
    double v = y > near ? (double)(y - near) / (far - near) : 0;
    double first = fine->heights[near * columns + left],
           last = fine->heights[far * columns + right];
    double between = fine->heights[u > v ? near * columns + right : far * columns + left];
    return (float)(first + fmax(u, v) * (between - first) + fmin(u, v) * (last - between));
}

static bool holds_a_hole(const heightmap *fine, uint32_t x, uint32_t y, uint32_t side) {
    const uint32_t cells[2] = {fine->terrain.columns - 1, fine->terrain.rows - 1};
    const uint32_t left = x / side * side, near = y / side * side;
    for (uint32_t row = near; row < lesser_index(near + side, cells[1]); row++)
        for (uint32_t column = left; column < lesser_index(left + side, cells[0]); column++)
            if (fine->holes[row * cells[0] + column]) return true;
    return false;
}

void draw_as_clipmap(rough_terrain *land, const double eye[3], double lod_distance) {
    heightmap *fine = must_allocate(1, sizeof *fine), *drawn = &land->drawn;
    *fine = *drawn;
    const uint32_t columns = fine->terrain.columns, rows = fine->terrain.rows;
    for (uint32_t y = 0; y < rows; y++) {
        for (uint32_t x = 0; x < columns; x++) {
            uint32_t side = side_at(&fine->terrain, x, y, eye, lod_distance);
            drawn->heights[y * columns + x] = coarse_height(fine, x, y, side);
            if (x + 1 < columns && y + 1 < rows)
                drawn->holes[y * (columns - 1) + x] = holds_a_hole(fine, x, y, side);
        }
    }
    free(fine);
}
