// The drawn terrain keeps the margin that the culler is given, and has no cracks.
#include "stage/terrain.h"
#include "support/random.h"

#include <criterion/criterion.h>

enum {
    CASES = 24,
    MAX_SIDE = 170
};

typedef struct drawing {
    terrain ground;
    double eye[3];
    triangle_list triangles;
} drawing;

// Rolling ground with a few spikes, of a size that cuts the last tiles short, seen from nearby.
static drawing draw_random_terrain(rng *random, bool with_holes) {
    static float heights[MAX_SIDE * MAX_SIDE];
    static bool holes[MAX_SIDE * MAX_SIDE];
    hd_terrain grid = {.heights = heights,
                       .holes = with_holes ? holes : NULL,
                       .columns = 2 + rng_below(random, MAX_SIDE - 1),
                       .rows = 2 + rng_below(random, MAX_SIDE - 1),
                       .cell = {rng_between(random, 5, 40), rng_between(random, 5, 40)},
                       .origin = {5e5, 4e6, -30}};
    double swell = rng_between(random, 1, 30);
    for (uint32_t i = 0; i < grid.columns * grid.rows; i++) {
        uint32_t row = i / grid.columns;
        double spike = rng_below(random, 1500) == 0 ? rng_between(random, -4, 4) : 0;
        heights[i] = (float)(swell * sin(i % grid.columns / 23.0) * cos(row / 17.0) + spike);
        holes[i] = rng_below(random, 4000) == 0;
        if (with_holes && rng_below(random, 4000) == 0) heights[i] = NAN;
    }
    drawing result = {.ground = terrain_create(&grid)};
    for (int i = 0; i < 3; i++)
        result.eye[i] = grid.origin[i] + rng_between(random, -500, i < 2 ? 3000 : 300);
    for (uint32_t tile = 0; tile < terrain_tile_count(&result.ground); tile++)
        terrain_triangulate(&result.ground, tile, result.eye, &result.triangles);
    return result;
}

static void free_drawing(drawing *drawn) {
    terrain_free(&drawn->ground);
    free(drawn->triangles.items);
}

// A triangle's corners as columns and rows.
typedef struct corners {
    double u[3], v[3];
} corners;

static corners corners_of(const drawing *drawn, uint32_t first) {
    corners result;
    for (uint32_t k = 0; k < 3; k++) {
        uint32_t row = drawn->triangles.items[first + k] / drawn->ground.grid.columns;
        result.u[k] = drawn->triangles.items[first + k] % drawn->ground.grid.columns;
        result.v[k] = row;
    }
    return result;
}

static double twice_area(const corners *t, int a, int b, double u, double v) {
    return (t->u[a] - u) * (t->v[b] - v) - (t->u[b] - u) * (t->v[a] - v);
}

// The greatest part of the margin that one triangle uses, at the samples under it.
static double margin_used_by(const drawing *drawn, uint32_t first) {
    const hd_terrain *grid = &drawn->ground.grid;
    corners t = corners_of(drawn, first);
    double whole = twice_area(&t, 1, 2, t.u[0], t.v[0]);
    double worst = 0;
    for (int v = (int)fmin(fmin(t.v[0], t.v[1]), t.v[2]);
         whole != 0 && v <= fmax(fmax(t.v[0], t.v[1]), t.v[2]); v++) {
        for (int u = (int)fmin(fmin(t.u[0], t.u[1]), t.u[2]);
             u <= fmax(fmax(t.u[0], t.u[1]), t.u[2]); u++) {
            double height = 0;
            for (uint32_t k = 0; k < 3; k++) {
                double weight = twice_area(&t, (int)(k + 1) % 3, (int)(k + 2) % 3, u, v) / whole;
                height +=
                    weight < 0 ? NAN : weight * grid->heights[drawn->triangles.items[first + k]];
            }
            double real = grid->heights[(uint32_t)v * grid->columns + (uint32_t)u];
            double distance = hypot(hypot(grid->origin[0] + u * grid->cell[0] - drawn->eye[0],
                                          grid->origin[1] + v * grid->cell[1] - drawn->eye[1]),
                                    grid->origin[2] + real - drawn->eye[2]);
            worst = fmax(worst, fabs(height - real) /
                                    (TERRAIN_ERROR_METRES + TERRAIN_ERROR_RADIANS * distance));
        }
    }
    return worst;
}

Test(terrain, every_level_stays_within_the_margin_and_uses_it) {
    rng random = rng_seeded(1);
    double worst = 0;
    double triangles = 0;
    double cells = 0;
    for (int i = 0; i < CASES; i++) {
        drawing drawn = draw_random_terrain(&random, i % 2);
        for (uint32_t first = 0; first < drawn.triangles.count; first += 3)
            worst = fmax(worst, margin_used_by(&drawn, first));
        triangles += drawn.triangles.count / 3.0;
        cells += (drawn.ground.grid.columns - 1.0) * (drawn.ground.grid.rows - 1);
        free_drawing(&drawn);
    }
    cr_assert_leq(worst, 1);
    cr_assert_gt(worst, 0.4);
    cr_assert_lt(triangles, cells, "levels of detail should save half of the triangles");
}

static int compare_edges(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static bool is_on_rim(const hd_terrain *grid, uint64_t edge) {
    uint32_t a = (uint32_t)(edge >> 32);
    uint32_t b = (uint32_t)edge;
    uint32_t column = a % grid->columns;
    uint32_t row = a / grid->columns;
    return (column == b % grid->columns && column % (grid->columns - 1) == 0) ||
           (row == b / grid->columns && row % (grid->rows - 1) == 0);
}

Test(terrain, every_edge_inside_the_rim_is_shared) {
    rng random = rng_seeded(2);
    for (int i = 0; i < CASES; i++) {
        drawing drawn = draw_random_terrain(&random, false);
        uint32_t count = drawn.triangles.count;
        uint64_t *edges = allocate(count, sizeof *edges);
        for (uint32_t k = 0; k < count; k++) {
            uint64_t a = drawn.triangles.items[k];
            uint64_t b = drawn.triangles.items[k - k % 3 + (k + 1) % 3];
            edges[k] = a < b ? a << 32 | b : b << 32 | a;
        }
        qsort(edges, count, sizeof *edges, compare_edges);
        uint32_t open = 0;
        for (uint32_t k = 0; k < count; k++) {
            if (k + 1 < count && edges[k] == edges[k + 1])
                k++;
            else
                open += !is_on_rim(&drawn.ground.grid, edges[k]);
        }
        cr_assert_eq(open, 0, "case %d has %u open edges", i, open);
        free(edges);
        free_drawing(&drawn);
    }
}

Test(terrain, covers_each_cell_once_but_for_the_holes) {
    rng random = rng_seeded(3);
    for (int i = 0; i < CASES; i++) {
        drawing drawn = draw_random_terrain(&random, true);
        const hd_terrain *grid = &drawn.ground.grid;
        double area = 0;
        for (uint32_t first = 0; first < drawn.triangles.count; first += 3) {
            corners t = corners_of(&drawn, first);
            area += fabs(twice_area(&t, 1, 2, t.u[0], t.v[0])) / 2;
        }
        for (uint32_t cell = 0; cell < (grid->columns - 1) * (grid->rows - 1); cell++) {
            const float *low = grid->heights + cell + cell / (grid->columns - 1);
            const float *high = low + grid->columns;
            area -= !grid->holes[cell] && !isnan(low[0] + low[1] + high[0] + high[1]);
        }
        cr_assert_eq(area, 0, "case %d is out by %g cells", i, area);
        free_drawing(&drawn);
    }
}
