#include "street.h"

#include <string.h>

#define EAST 500000.0
#define SOUTH 4000000.0

static void make_wall(street *row) {
    const uint32_t side = WALL_CELLS + 1;
    for (uint32_t i = 0; i < WALL_POINTS; i++) {
        const uint32_t column = i % side, level = i / side;
        row->points[i][0] = 2 * (float)column - 6;
        row->points[i][1] = 2 * (float)level - 6;
        row->points[i][2] = (float)(i * i % 5) / 8;
    }
    for (uint32_t cell = 0; cell < WALL_CELLS * WALL_CELLS; cell++) {
        const uint32_t low = cell / WALL_CELLS * side + cell % WALL_CELLS, high = low + side;
        memcpy(row->indices[2 * cell], (uint32_t[]){low, low + 1, high + 1}, sizeof *row->indices);
        memcpy(row->indices[2 * cell + 1], (uint32_t[]){low, high + 1, high}, sizeof *row->indices);
    }
}

street *street_describe(void) {
    static const uint32_t free_ids[FREE_WALLS] = {FIRST_WALL_ID, HD_NO_ID, FIRST_WALL_ID + 2};
    static const uint32_t ids[PLACED_WALLS] = {103, 104, 105, 106, 107};
    static const uint32_t models[PLACED_WALLS] = {0, 0, 1, 0, 0};
    static const bool occludes[PLACED_WALLS] = {true, true, true, false, true};
    static uint32_t crate_ids[2 * STREET_WALLS];
    static street row;
    memset(&row, 0, sizeof row);
    make_wall(&row);
    const hd_surface_desc wall = {*row.points, .vertex_count = WALL_POINTS,
                                  .triangle_count = WALL_TRIANGLES, .indices = *row.indices};
    row.parts[0] = row.parts[1] = row.parts[2] = wall;
    row.parts[1].sides = HD_SIDES_BOTH;
    row.parts[2].sides = HD_SIDES_NONE;
    row.parts[2].origin[1] = 12;
    row.models[0] = (hd_model){.surfaces = row.parts, .surface_count = 1};
    row.models[1] = (hd_model){.surfaces = row.parts + 1, .surface_count = 2};

    for (uint32_t i = 0; i < STREET_WALLS; i++) {
        const double x = EAST + 64 * i, depth = i == 4 ? -1 : 1;
        for (uint32_t side = 0; side < 2; side++) {
            const double z = SOUTH + (side ? 8 : -8);
            row.crates[2 * i + side] = (hd_box){{x - 1, -1, z - 1}, {x + 1, 1, z + 1}};
            crate_ids[2 * i + side] = 2 * i + side;
        }
        if (i >= FREE_WALLS) {
            row.transforms[i - FREE_WALLS] =
                (hd_transform){{{1, 0.25, 0, x}, {0, 1, 0, 0}, {0, 0, depth, SOUTH}}};
            continue;
        }
        row.free_walls[i] = row.parts[i == 1];
        row.free_walls[i].origin[0] = x;
        row.free_walls[i].origin[2] = SOUTH;
    }
    row.instances = (hd_objects){PLACED_WALLS, .transforms = row.transforms, .models = models,
                                 .occludes = occludes, .ids = ids};
    row.desc = (hd_world_desc){.objects = {2 * STREET_WALLS, row.crates, .ids = crate_ids},
                               .batches = &row.instances,
                               .batch_count = 1,
                               .models = row.models,
                               .model_count = 2,
                               .surfaces = row.free_walls,
                               .surface_count = FREE_WALLS,
                               .surface_ids = free_ids,
                               .up = HD_UP_Y,
                               .capacity = {.objects = 100, .tiles = 4, .movers = 4},
                               .jobs.threads = 1};
    return &row;
}

hd_tile_desc street_tile(const street *row) {
    const hd_world_desc *desc = &row->desc;
    return (hd_tile_desc){.objects = desc->objects,
                          .batches = desc->batches,
                          .batch_count = desc->batch_count,
                          .surfaces = desc->surfaces,
                          .surface_count = desc->surface_count,
                          .surface_ids = desc->surface_ids};
}

hd_object_edit street_edit(const street *row) {
    const hd_world_desc *desc = &row->desc;
    return (hd_object_edit){.objects = desc->objects,
                            .batches = desc->batches,
                            .batch_count = desc->batch_count,
                            .surfaces = desc->surfaces,
                            .surface_count = desc->surface_count,
                            .surface_ids = desc->surface_ids};
}

bool street_switch(hd_world *world, bool enabled) {
    return hd_world_enable(world, FIRST_WALL_ID + 2, enabled) == HD_OK &&
           hd_world_enable(world, FIRST_WALL_ID + 7, enabled) == HD_OK;
}
