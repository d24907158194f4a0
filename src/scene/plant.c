// Scatters trees uniformly over the terrain, leaving out its holes.
#include "scene/ids.h"
#include "scene/random.h"
#include "scene/readers.h"

#include <math.h>

#define LEAST_HEIGHT 12.0
#define GREATEST_HEIGHT 28.0
#define ROOT_DEPTH 1.0

// As parts of the tree's height.
#define CROWN_RADIUS 0.15
#define TRUNK_RADIUS 0.012
#define TRUNK_HEIGHT 0.5

// Lists the cells that have all four corners, each by its first sample.
static bool list_whole_cells(const hd_terrain *terrain, index_list *cells) {
    if (!LIST_RESERVE(*cells, (size_t)terrain->columns * terrain->rows)) return false;
    for (uint32_t row = 0; row + 1 < terrain->rows; row++) {
        const float *south = terrain->heights + (size_t)row * terrain->columns;
        const float *north = south + terrain->columns;
        for (uint32_t i = 0; i + 1 < terrain->columns; i++)
            if (!isnan(south[i] + south[i + 1] + north[i] + north[i + 1]))
                cells->items[cells->count++] = row * terrain->columns + i;
    }
    return true;
}

static void plant_tree(loader *load, const index_list *cells, uint64_t seed) {
    const hd_terrain *terrain = &load->scene->terrain;
    uint32_t sample = cells->items[random_bits(seed, 0) % cells->count];
    uint32_t column = sample % terrain->columns, row = sample / terrain->columns;
    double x = terrain->origin[0] + (column + random_unit(seed, 1)) * terrain->cell[0];
    double y = terrain->origin[1] + (row + random_unit(seed, 2)) * terrain->cell[1];
    double z = hd_scene_height(load->scene, x, y) - ROOT_DEPTH;
    double height = LEAST_HEIGHT + (GREATEST_HEIGHT - LEAST_HEIGHT) * random_unit(seed, 3);
    double crown = CROWN_RADIUS * height;

    hd_scene_store *store = load->store;
    store->trees.items[store->trees.count++] =
        (hd_box){{x - crown, y - crown, z}, {x + crown, y + crown, z + height}};
    if (!load->desc->no_trunks)
        store->trunks.items[store->trunks.count++] =
            (hd_cylinder){{x, y, z}, TRUNK_RADIUS * height, TRUNK_HEIGHT * height};
}

static hd_status plant_in_cells(loader *load, const index_list *cells) {
    const hd_scene_desc *desc = load->desc;
    if (cells->count == 0)
        return FAIL(load->error, HD_ERROR_ARGUMENT,
                    "%s: every cell is a hole, so there is nowhere to plant", desc->terrain);
    TRY(hd_check_capacity(load, "--plant", desc->plant));
    if (!LIST_RESERVE(load->store->trees, desc->plant) ||
        (!desc->no_trunks && !LIST_RESERVE(load->store->trunks, desc->plant)))
        return OUT_OF_MEMORY(load->error);
    uint64_t forest = random_bits(desc->seed, 1);
    for (uint32_t i = 0; i < desc->plant; i++) {
        TRY(hd_number_next_object(load));
        plant_tree(load, cells, random_bits(forest, i));
    }
    return HD_OK;
}

hd_status hd_plant_trees(loader *load) {
    index_list cells = {0};
    hd_status status = list_whole_cells(&load->scene->terrain, &cells)
                           ? plant_in_cells(load, &cells)
                           : OUT_OF_MEMORY(load->error);
    free(cells.items);
    return status;
}
