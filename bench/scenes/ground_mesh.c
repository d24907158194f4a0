#include "scenes/ground_mesh.h"

#include "support/oracle/vector.h"

enum {
    CELLS = 64,
    SAMPLES = CELLS + 1
};

typedef float chunk_points[SAMPLES * SAMPLES][3];

// Cut as TRUTH_DIAGONAL is, and counter-clockwise from above if z is up.
static const uint16_t *chunk_indices(bench_scene *scene) {
    static const int corners[] = {0, 1, SAMPLES + 1, 0, SAMPLES + 1, SAMPLES};
    uint16_t(*indices)[6] = scene_allocate(scene, (size_t)CELLS * CELLS, sizeof *indices);
    for (int cell = 0; cell < CELLS * CELLS; cell++)
        for (int k = 0; k < 6; k++)
            indices[cell][k] = (uint16_t)(cell / CELLS * SAMPLES + cell % CELLS + corners[k]);
    return *indices;
}

void scene_mesh_ground(bench_scene *scene) {
    const hd_terrain *terrain = &scene->desc.terrain;
    const int along = row_axis(scene->desc.up), up = up_axis(scene->desc.up);
    const uint32_t across = (terrain->columns - 1) / CELLS;
    const uint32_t count = across * ((terrain->rows - 1) / CELLS);
    const uint16_t *indices = chunk_indices(scene);
    chunk_points *points = scene_allocate(scene, count, sizeof *points);
    hd_surface_desc *chunks = scene_allocate(scene, count, sizeof *chunks);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t left = i % across * CELLS, top = i / across * CELLS;
        for (uint32_t k = 0; k < SAMPLES * SAMPLES; k++) {
            const uint32_t column = left + k % SAMPLES, row = top + k / SAMPLES;
            points[i][k][0] = (float)(column * terrain->cell[0]);
            points[i][k][along] = (float)(row * terrain->cell[1]);
            points[i][k][up] = terrain->heights[(size_t)row * terrain->columns + column];
        }
        chunks[i] = (hd_surface_desc){
            .positions = *points[i],
            .vertex_count = SAMPLES * SAMPLES,
            .triangle_count = 2 * CELLS * CELLS,
            .indices16 = indices,
            .clockwise = scene->desc.up == HD_UP_Y,
            .origin = {terrain->origin[0], terrain->origin[1], terrain->origin[2]}};
    }
    scene->ground_chunks = chunks;
    scene->ground_chunk_count = count;
}
