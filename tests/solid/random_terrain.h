// Small random terrains, with the triangles that a renderer would draw for them.
#ifndef HD_TESTS_SOLID_RANDOM_TERRAIN_H
#define HD_TESTS_SOLID_RANDOM_TERRAIN_H

#include "meshes.h"

enum {
    MOST_SIDE = 80
};

typedef struct random_terrain {
    float heights[MOST_SIDE * MOST_SIDE];
    bool holes[MOST_SIDE * MOST_SIDE];
    hd_terrain terrain;
    hd_up up;
} random_terrain;

// Between z up and the random_terrain's own axes, either way.
static inline hd_vector upright(hd_up up, hd_vector v) {
    return up == HD_UP_Y ? at(v.x, v.z, v.y) : v;
}

// Hills of about `relief`, from the origin. One cell in `holes_apart` is a hole, and a sample too.
static inline void raise_hills(random_terrain *land, rng *random, uint32_t columns, uint32_t rows,
                               double cell, double relief, uint32_t holes_apart) {
    double phase = rng_between(random, 0, 100);
    for (uint32_t i = 0; i < columns * rows; i++) {
        uint32_t column = i % columns, row = i / columns;
        double height = sin(phase + 9.0 * column / columns) * cos(2 * phase + 7.0 * row / rows);
        land->heights[i] = (float)(relief * (height + rng_between(random, -1, 1) / columns));
        land->holes[i] = holes_apart && rng_below(random, holes_apart) == 0;
    }
    if (holes_apart) land->heights[rng_below(random, columns * rows)] = NAN;
    land->terrain = (hd_terrain){.heights = land->heights,
                                 .columns = columns,
                                 .rows = rows,
                                 .cell = {cell, 1.25 * cell},
                                 .holes = land->holes,
                                 .tile_cells = 8};
}

static inline void add_ground(model *mesh, const random_terrain *land, hd_diagonal cut) {
    const hd_terrain *terrain = &land->terrain;
    for (uint32_t i = 0; i < (terrain->columns - 1) * (terrain->rows - 1); i++) {
        uint32_t column = i % (terrain->columns - 1), row = i / (terrain->columns - 1);
        hd_vector c[4];
        for (uint32_t k = 0; k < 4; k++) {
            uint32_t x = column + (k == 1 || k == 2), y = row + k / 2;
            hd_vector sample = at(x * terrain->cell[0], y * terrain->cell[1],
                                  land->heights[y * terrain->columns + x]);
            c[k] = hd_add(hd_vector_of(terrain->origin), upright(land->up, sample));
        }
        if (land->holes[i] || isnan(hd_length(hd_add(hd_add(c[0], c[1]), hd_add(c[2], c[3])))))
            continue;
        uint32_t k = cut == HD_DIAGONAL_CHECKER ? (column + row) % 2 : cut == HD_DIAGONAL_ANTI;
        add_quad(mesh, c[k], c[k + 1], c[k + 2], c[(k + 3) % 4]);
    }
}

static inline hd_world *world_of(hd_world_desc desc) {
    hd_error error = {0};
    hd_world *world;
    desc.error = &error;
    desc.jobs.threads = 1;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK, "%s", error.message);
    return world;
}

// A box brush under any transform, as points, and as triangles in `mesh`.
static inline hd_brush tumbled_box(model *mesh, hd_vector half, const hd_transform *place,
                                   double points[8][3]) {
    uint32_t first = mesh->count;
    add_box(mesh, hd_scale(half, -1), half, 0);
    transform_from(mesh, first, place);
    for (int i = 0; i < 8; i++) {
        hd_vector corner =
            at(i & 1 ? half.x : -half.x, i & 2 ? half.y : -half.y, i & 4 ? half.z : -half.z);
        hd_vector_store(transformed(place, corner), points[i]);
    }
    return (hd_brush){.shape = HD_BRUSH_POINTS, .points = points[0], .point_count = 8};
}

#endif
