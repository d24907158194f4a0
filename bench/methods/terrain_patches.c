#include "methods/terrain_patches.h"

#include "support/oracle/must.h"
#include "support/oracle/vector.h"

#include <string.h>

// Every `step`th sample of the terrain. Its cells are cut as the truth's are, so each of its
// triangles is a union of true ones, and is under the ground if it is under their corners.
typedef struct level {
    const hd_terrain *terrain;
    uint32_t step, side;
    float *heights;
} level;

// The least and the greatest height of the true surface above one cell.
static void compare_cell(const level *coarse, uint32_t column, uint32_t row, float range[2]) {
    const float *low = coarse->heights + row * coarse->side + column, *high = low + coarse->side;
    uint32_t step = coarse->step, columns = coarse->terrain->columns;
    range[0] = range[1] = 0;
    for (uint32_t j = 0; j <= step; j++) {
        for (uint32_t i = 0; i <= step; i++) {
            float u = (float)i / (float)step, v = (float)j / (float)step;
            float drawn = i > j ? low[0] + u * (low[1] - low[0]) + v * (high[1] - low[1])
                                : low[0] + v * (high[0] - low[0]) + u * (high[1] - high[0]);
            float gap =
                coarse->terrain->heights[(row * step + j) * columns + column * step + i] - drawn;
            range[0] = min_float(range[0], gap);
            range[1] = max_float(range[1], gap);
        }
    }
}

static level lowered_level(const hd_terrain *terrain, uint32_t step) {
    uint32_t side = (terrain->columns - 1) / step + 1;
    level coarse = {terrain, step, side, must_allocate((size_t)side * side, sizeof(float))};
    for (uint32_t i = 0; i < side * side; i++)
        coarse.heights[i] = terrain->heights[(i / side * terrain->columns + i % side) * step];
    // Each cell sinks by what it still stands too high, after its neighbours have pulled it down.
    for (uint32_t row = 0; row + 1 < side; row++) {
        for (uint32_t column = 0; column + 1 < side; column++) {
            float range[2];
            compare_cell(&coarse, column, row, range);
            for (uint32_t k = 0; k < 4; k++)
                coarse.heights[(row + k / 2) * side + column + k % 2] += range[0];
        }
    }
    return coarse;
}

static void fill_patch(const bench_scene *scene, const level *coarse, uint32_t column, uint32_t row,
                       patch *part) {
    const hd_terrain *terrain = coarse->terrain;
    for (int k = 0; k < 2; k++) {
        part->cell[k] = (float)(terrain->cell[k] * coarse->step);
        part->corner[k] = (float)(terrain->origin[k] - scene->centre[k] +
                                  (k ? row : column) * coarse->step * terrain->cell[k]);
    }
    for (uint32_t j = 0; j < PATCH_SIDE; j++) {
        for (uint32_t i = 0; i < PATCH_SIDE; i++) {
            part->heights[j][i] = (float)(coarse->heights[(row + j) * coarse->side + column + i] +
                                          terrain->origin[2] - scene->centre[2]);
            float range[2] = {0};
            if (i < PATCH_CELLS && j < PATCH_CELLS)
                compare_cell(coarse, column + i, row + j, range);
            part->error = max_float(part->error, range[1]);
        }
    }
}

static void add_patch(patches *ground, uint32_t index) {
    patch *part = &ground->all[index];
    part->skirt = index ? ground->all[(index - 1) / 4].error : 0;
    hd_box box = empty_box();
    for (int j = 0; j < PATCH_SIDE; j++)
        for (int i = 0; i < PATCH_SIDE; i++)
            box_include(&box, (double[]){part->corner[0] + (float)i * part->cell[0],
                                         part->corner[1] + (float)j * part->cell[1],
                                         part->heights[j][i]});
    box.min[2] -= part->skirt;
    box.max[2] += part->error;
    bvh_node *node = &ground->nodes[(index + 3) / 4];
    int lane = index ? (int)((index - 1) % 4) : 0;
    bvh_node_set(node, lane, &box, (double[3]){0});
    node->first[lane] = index;
    node->count[lane] = 1;
    node->child[lane] = 4 * index + 1 < ground->count ? index + 1 : 0;
}

// The vertex at `place` along an edge. Edges run counter-clockwise from the south.
static uint32_t edge_vertex(uint32_t edge, uint32_t place) {
    const uint32_t last = PATCH_CELLS, columns[] = {place, last, last - place, 0};
    const uint32_t rows[] = {0, place, last, last - place};
    return rows[edge] * PATCH_SIDE + columns[edge];
}

static uint32_t *add_quad(uint32_t *next, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    memcpy(next, (uint32_t[]){a, b, c, a, c, d}, 6 * sizeof *next);
    return next + 6;
}

// Bit 0 of `quadrant` is set for an eye to the east, and bit 1 for one to the north.
static void list_triangles(uint32_t quadrant, uint32_t *next) {
    for (uint32_t cell = 0; cell < PATCH_CELLS * PATCH_CELLS; cell++) {
        uint32_t column = cell % PATCH_CELLS, row = cell / PATCH_CELLS;
        if (quadrant & 1) column = PATCH_CELLS - 1 - column;
        if (quadrant & 2) row = PATCH_CELLS - 1 - row;
        uint32_t low = row * PATCH_SIDE + column;
        next = add_quad(next, low, low + 1, low + PATCH_SIDE + 1, low + PATCH_SIDE);
    }
    for (uint32_t edge = 0; edge < 4; edge++) {
        uint32_t hem = PATCH_SIDE * (PATCH_SIDE + edge);
        for (uint32_t i = 0; i < PATCH_CELLS; i++)
            next = add_quad(next, hem + i, hem + i + 1, edge_vertex(edge, i + 1),
                            edge_vertex(edge, i));
    }
}

patches *patches_build(const bench_scene *scene) {
    const hd_terrain *terrain = &scene->desc.terrain;
    uint32_t across = terrain->heights ? (terrain->columns - 1) / PATCH_CELLS : 0;
    if (terrain->heights && (terrain->rows != terrain->columns || (across & (across - 1)) ||
                             across * PATCH_CELLS + 1 != terrain->columns))
        fail("%s: a rasteriser needs square terrain with a power of two of cells a side",
             scene->name);
    patches *ground = must_allocate(1, sizeof *ground);
    ground->count = 4 * across * across / 3;
    ground->all = must_allocate(ground->count, sizeof *ground->all);
    ground->nodes = must_allocate(ground->count / 4 + 1, sizeof *ground->nodes);
    for (uint32_t quadrant = 0; quadrant < 4; quadrant++)
        list_triangles(quadrant, ground->triangles[quadrant]);

    for (uint32_t wide = 1, index = 0; wide <= across; wide *= 2) {
        level coarse = lowered_level(terrain, across / wide);
        for (uint32_t code = 0; code < wide * wide; code++, index++) {
            uint32_t column = 0, row = 0; // the even and the odd bits of `code`
            for (uint32_t bit = 0; 1U << bit < wide; bit++) {
                column |= (code >> 2 * bit & 1) << bit;
                row |= (code >> (2 * bit + 1) & 1) << bit;
            }
            fill_patch(scene, &coarse, column * PATCH_CELLS, row * PATCH_CELLS,
                       &ground->all[index]);
            add_patch(ground, index);
        }
        free(coarse.heights);
    }
    return ground;
}

void patches_free(patches *ground) {
    if (!ground) return;
    free(ground->all);
    free(ground->nodes);
    free(ground);
}

const uint32_t *patch_mesh(const patches *ground, uint32_t index, const float_camera *from,
                           hd_bench_vertex vertices[PATCH_VERTICES]) {
    const patch *part = &ground->all[index];
    float x = part->corner[0] - from->eye[0], y = part->corner[1] - from->eye[1];
    for (int j = 0; j < PATCH_SIDE; j++)
        for (int i = 0; i < PATCH_SIDE; i++)
            vertices[j * PATCH_SIDE + i] =
                float_camera_clip(from, x + (float)i * part->cell[0], y + (float)j * part->cell[1],
                                  part->heights[j][i] - from->eye[2]);
    hd_bench_vertex drop = float_camera_clip(from, 0, 0, -part->skirt);
    for (uint32_t i = 0; i < 4 * PATCH_SIDE; i++) {
        hd_bench_vertex top = vertices[edge_vertex(i / PATCH_SIDE, i % PATCH_SIDE)];
        vertices[PATCH_SIDE * PATCH_SIDE + i] =
            (hd_bench_vertex){top.x + drop.x, top.y + drop.y, 0, top.w + drop.w};
    }

    float half = PATCH_CELLS / 2.0F;
    return ground->triangles[(x + half * part->cell[0] < 0) + 2 * (y + half * part->cell[1] < 0)];
}
