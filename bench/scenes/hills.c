#include "scenes/hills.h"

#include "machine.h"
#include "support/oracle/must.h"

// A uniform cubic B-spline through every `stride`th value, a part `t` of the way from the first to
// the next. It reads one value before `values` and two after.
static double spline(const float *values, ptrdiff_t stride, double t) {
    double s = 1 - t;
    return (s * s * s * values[-stride] + (4 - 3 * t * t * (1 + s)) * values[0] +
            (4 - 3 * s * s * (1 + t)) * values[stride] + t * t * t * values[2 * stride]) /
           6;
}

void scene_refine_terrain(bench_scene *scene, const relief *coarse, uint32_t side, double cell,
                          rng *random) {
    float *heights = scene_allocate(scene, (size_t)side * side, sizeof *heights);
    float *line = must_allocate(coarse->columns, sizeof *line); // blended between coarse rows
    uint32_t steps = coarse->refinement;
    for (uint32_t row = 0; row < side; row++) {
        const float *source =
            coarse->heights + (size_t)(coarse->first_row + row / steps) * coarse->columns;
        for (uint32_t i = 0; i < coarse->columns; i++)
            line[i] = (float)spline(source + i, coarse->columns, (double)(row % steps) / steps);
        for (uint32_t column = 0; column < side; column++) {
            double smooth = spline(line + coarse->first_column + column / steps, 1,
                                   (double)(column % steps) / steps);
            heights[(size_t)row * side + column] =
                (float)(smooth * coarse->height_scale +
                        rng_between(random, -coarse->bump_metres, coarse->bump_metres));
        }
    }
    free(line);
    scene->desc.terrain =
        (hd_terrain){.heights = heights, .columns = side, .rows = side, .cell = {cell, cell}};
}

void scene_generate_terrain(bench_scene *scene, relief coarse, double height, uint32_t side,
                            double cell, uint64_t seed) {
    coarse.columns = (side - 1) / coarse.refinement + 4;
    coarse.first_column = coarse.first_row = 1;
    coarse.height_scale = 1;
    hd_error error = {0};
    hd_scene hills;
    require(hd_scene_load(&(hd_scene_desc){.generate = {.side = coarse.columns,
                                                        .cell = cell * coarse.refinement,
                                                        .relief = height},
                                           .seed = seed,
                                           .error = &error},
                          &hills),
            &error);
    coarse.heights = hills.terrain.heights;
    scene_refine_terrain(scene, &coarse, side, cell, &(rng){seed});
    hd_scene_free(&hills);
}

// A box of the given size that stands on the ground at a random place.
static hd_box standing_box(const bench_scene *scene, double width, double height, rng *random) {
    const hd_terrain *terrain = &scene->desc.terrain;
    double room = (terrain->columns - 1) * terrain->cell[0] - width;
    double x = rng_between(random, 0, room), y = rng_between(random, 0, room);
    double z = scene_ground(scene, x + width / 2, y + width / 2);
    return (hd_box){{x, y, z}, {x + width, y + width, z + height}};
}

void scene_hills(bench_scene *scene, const char *name, hills_desc hills, const options *run) {
    const double coarse_metres = 32, height_a_metre = 0.04;
    show_progress(name, "making the hills");
    *scene = (bench_scene){.name = name,
                           .source = "generated",
                           .eye_metres = EYE_METRES,
                           .pitch_spread = 6,
                           .object_count = hills.trees + hills.grass};
    double metres = (hills.side - 1) * hills.cell;
    uint32_t refinement = 1;
    while (2 * refinement * hills.cell <= coarse_metres) refinement *= 2;
    scene_generate_terrain(scene, (relief){.refinement = refinement}, height_a_metre * metres,
                           hills.side, hills.cell, run->seed);
    scene->centre[0] = scene->centre[1] = metres / 2;

    scene->bounds = scene_allocate(scene, scene->object_count, sizeof *scene->bounds);
    hd_cylinder *trunks =
        hills.trunks ? scene_allocate(scene, scene->object_count, sizeof *trunks) : NULL;
    uint16_t *kinds = scene_allocate(scene, scene->object_count, sizeof *kinds);
    rng random = {run->seed};
    for (uint32_t i = 0; i < hills.trees; i++) {
        double height = rng_between(&random, 12, 28);
        hd_box box = scene->bounds[i] = standing_box(scene, 0.3 * height, height, &random);
        if (trunks)
            trunks[i] = (hd_cylinder){
                {(box.min[0] + box.max[0]) / 2, (box.min[1] + box.max[1]) / 2, box.min[2]},
                0.012 * height,
                height / 2};
    }
    for (uint32_t i = hills.trees; i < scene->object_count; i++) {
        scene->bounds[i] = standing_box(scene, 0.5, 1, &random);
        kinds[i] = 1;
    }
    scene->desc.objects = (hd_objects){
        .count = scene->object_count, .bounds = scene->bounds, .trunks = trunks, .kinds = kinds};
    scene_scatter_cameras(scene, run);
}
