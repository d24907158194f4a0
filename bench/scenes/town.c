// Buildings on level ground, with small objects and the cameras in the streets between them.
#include "scenes/scene.h"

#include "machine.h"
#include "support/oracle/vector.h"

#define TOWN_FILE "buildings/nyc_osm.geojson"

// A street is whatever lies under open sky within this distance of a building's box.
static const double street_metres = 20;

typedef struct generated_town {
    hd_model model;
    hd_brush block;
    hd_scene_mesh mesh;
    double points[8][3];
    hd_objects batch;
} generated_town;

// Blocks of two by three houses that share their walls, on a grid that is turned off the axes.
static void raise_houses(bench_scene *scene, uint32_t blocks_across, rng *random) {
    static const uint32_t faces[] = {0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                                     2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5};
    const double lot = 28, street = 18, cosine = cos(0.5), sine = sin(0.5);
    generated_town *town = scene_allocate(scene, 1, sizeof *town);
    town->block.box = (hd_box){{0, 0, 0}, {1, 1, 1}};
    for (unsigned i = 0; i < 8; i++) box_corner(&town->block.box, i, town->points[i]);
    town->model = (hd_model){.bounds = town->block.box, .brushes = &town->block, .brush_count = 1};
    town->mesh = (hd_scene_mesh){
        .points = *town->points, .point_count = 8, .triangles = faces, .opaque_count = 12};

    uint32_t columns = 2 * blocks_across, count = columns * 3 * blocks_across;
    hd_transform *houses = scene_allocate(scene, count, sizeof *houses);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t column = i % columns, row = i / columns, streets[] = {column / 2, row / 3};
        double x = column * lot + streets[0] * street, y = row * lot + streets[1] * street;
        houses[i] = (hd_transform){{{lot * cosine, -lot * sine, 0, x * cosine - y * sine},
                                    {lot * sine, lot * cosine, 0, x * sine + y * cosine},
                                    {0, 0, exp(rng_between(random, log(8), log(120))), 0}}};
    }
    town->batch = (hd_objects){.count = count, .transforms = houses};
    scene->desc = (hd_world_desc){
        .batches = &town->batch, .batch_count = 1, .models = &town->model, .model_count = 1};
    scene->meshes = &town->mesh;
}

static void street_point(oracle *buildings, rng *random, double at[3]) {
    for (;;) {
        hd_box box =
            oracle_object_bounds(buildings, rng_below(random, oracle_object_count(buildings)));
        for (int k = 0; k < 2; k++)
            at[k] = rng_between(random, box.min[k] - street_metres, box.max[k] + street_metres);
        at[2] = 0;
        uint32_t tile;
        ray rain = {{at[0], at[1], 1e4}, {0, 0, -1}, 0, INFINITY};
        if (isinf(oracle_trace(buildings, &rain, &tile))) return;
    }
}

// From bins and benches to cars and lamp posts.
static hd_box street_object(oracle *buildings, rng *random) {
    hd_box box;
    street_point(buildings, random, box.min);
    for (int k = 0; k < 3; k++) box.max[k] = box.min[k] + rng_between(random, 0.4, k < 2 ? 2 : 4);
    return box;
}

void scene_town(bench_scene *scene, const options *run) {
    show_progress("town", "reading the buildings");
    *scene = (bench_scene){.name = "town", .source = "generated", .eye_metres = EYE_METRES};
    rng random = {run->seed};
    char path[4096];
    if (data_path(run, TOWN_FILE, path, sizeof path)) {
        hd_error error = {0};
        require(hd_scene_load(&(hd_scene_desc){.buildings = path, .error = &error}, &scene->loaded),
                &error);
        scene->source = TOWN_FILE;
        scene->desc = hd_scene_world_desc(&scene->loaded);
        scene->meshes = scene->loaded.meshes;
    } else {
        raise_houses(scene, run->quick ? 5 : 16, &random);
    }

    oracle *buildings = oracle_create(&scene->desc, TRUTH_DIAGONAL);
    uint32_t small = run->trees / 5;
    scene->object_count = small + oracle_object_count(buildings);
    scene->bounds = scene_allocate(scene, scene->object_count, sizeof *scene->bounds);
    for (uint32_t i = 0; i < scene->object_count; i++) {
        scene->bounds[i] = i < small ? street_object(buildings, &random)
                                     : oracle_object_bounds(buildings, i - small);
        for (int k = 0; k < 2; k++)
            scene->centre[k] += scene->bounds[i].min[k] / scene->object_count;
    }
    scene->desc.objects = (hd_objects){.count = small, .bounds = scene->bounds};

    random = (rng){~run->seed};
    scene_clear_cameras(scene, run->cameras);
    for (uint32_t i = 0; i < run->cameras; i++) {
        double at[3], heading = rng_between(&random, 0, 360), pitch = rng_between(&random, -6, 6);
        street_point(buildings, &random, at);
        scene_add_camera(scene, at[0], at[1], heading, pitch);
    }
    oracle_destroy(buildings);
}
