// The second game scene, which shares no content with the first: 4 km of mountains with 2 m cells
// and y up, and an artist's models as surfaces or with the brushes that the library fits in them.
// Tune on the first, and confirm on this.
#include "scenes/game_world.h"

#include "machine.h"
#include "scenes/ground_mesh.h"
#include "scenes/hills.h"
#include "scenes/prisms.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define TERRAIN_FILE "terrain/alpine.tif"

enum {
    FLOWERS,
    PEBBLE,
    BOULDER,
    PINE,
    CRAG,
    BRIDGE,
    BUILDING,
    RAMPART,
    KINDS
};

enum {
    FLOWERS_MODEL,
    ROCK_MODEL,
    TREE_MODEL,
    MOUNTAIN_MODEL,
    BRIDGE_MODEL,
    HOME_MODEL,
    CASTLE_MODEL,
    WALL_MODEL,
    GATE_MODEL,
    MODELS
};

enum {
    TOWNS_ACROSS = 5,
    HOME_COLUMNS = 12,
    HOME_ROWS = 7,
    WALLS_A_SIDE = 17, // the middle one is a gate
    MOST_IN_A_TOWN = 1 + HOME_COLUMNS * HOME_ROWS + 4 * WALLS_A_SIDE
};

static const double wall_metres = 10, row_metres = 23;

// Flowers and pebbles are on a layer of their own, so that they can be kept from casting shadows.
static const hd_kind rules[KINDS] = {
    [FLOWERS] = {.layers = 1, .draw_distance = 80, .lod_distances = {25}},
    [PEBBLE] = {.layers = 1, .draw_distance = 150, .lod_distances = {30}},
    [BOULDER] = {.layers = 2, .draw_distance = 800, .lod_distances = {60, 250}},
    [PINE] = {.layers = 2, .draw_distance = 2500, .lod_distances = {50, 150, 400, 1000}},
    [CRAG] = {.layers = 2, .lod_distances = {300, 1200}},
    [BRIDGE] = {.layers = 2, .draw_distance = 1200, .lod_distances = {100}},
    [BUILDING] = {.layers = 2, .lod_distances = {70, 250, 800}},
    [RAMPART] = {.layers = 2, .draw_distance = 1500, .lod_distances = {120, 500}},
};

// In meshes/kaykit. They are at a toy's scale, with y up.
static const char *const model_files[MODELS] = {
    [ROCK_MODEL] = "rock_single_A",        [TREE_MODEL] = "tree_single_A",
    [MOUNTAIN_MODEL] = "mountain_A",       [BRIDGE_MODEL] = "building_bridge_A",
    [HOME_MODEL] = "building_home_A_blue", [CASTLE_MODEL] = "building_castle_blue",
    [WALL_MODEL] = "wall_straight",        [GATE_MODEL] = "wall_straight_gate"};

// The flowers, and what stands in for each file in a run without the data.
static const prism_model stand_ins[MODELS] = {
    [FLOWERS_MODEL] = {.bounds = {{-0.4, 0, -0.4}, {0.4, 0.5, 0.4}}},
    [ROCK_MODEL] = {{{-0.15, 0, -0.15}, {0.15, 0.07, 0.15}},
                    {{5, {0.14, 0.13}, 0, 0.07, {0.5, 0.5}}}},
    [TREE_MODEL] = {{{-0.3, -0.1, -0.3}, {0.3, 1.1, 0.3}},
                    {{5, {0.04, 0.04}, -0.1, 0.2, {1, 1}},
                     {8, {0.27, 0.27}, 0.2, 1.05, {0.05, 0.05}}}},
    [MOUNTAIN_MODEL] = {{{-0.9, 0, -0.9}, {0.9, 1.4, 0.9}}, {{6, {0.9, 0.9}, 0, 1.4, {0.3, 0.3}}}},
    [BRIDGE_MODEL] = {{{-0.7, -1, -1}, {0.7, 0.25, 1}}, {{4, {0.6, 0.95}, -0.1, 0.1, {1, 1}}}},
    [HOME_MODEL] = {{{-0.4, 0, -0.45}, {0.4, 0.95, 0.45}},
                    {{4, {0.3, 0.35}, 0, 0.5, {1, 1}}, {4, {0.38, 0.4}, 0.5, 0.9, {0.05, 1}}}},
    [CASTLE_MODEL] = {{{-1, 0, -1.1}, {1, 4, 1.1}},
                      {{6, {0.95, 1}, 0, 1.3, {1, 1}}, {8, {0.45, 0.45}, 1.3, 3.2, {0.9, 0.9}}}},
    [WALL_MODEL] = {{{-1, 0, -0.4}, {1, 1.1, 0.4}}, {{4, {1, 0.35}, 0, 0.9, {1, 0.8}}}},
    [GATE_MODEL] = {{{-1, 0, -0.4}, {1, 1.4, 0.5}}, {{4, {1, 0.35}, 0.8, 1.2, {1, 1}}}},
};

// The kinds that are scattered over the map, and how many of each the full map has.
static const struct scattering {
    uint32_t count, model;
    double scale[2], most_tilt;
    double sunk; // in the model's units
} scatterings[BUILDING] = {
    [FLOWERS] = {1500000, FLOWERS_MODEL, {0.6, 1.5}, 0.15, 0},
    [PEBBLE] = {400000, ROCK_MODEL, {1.5, 4}, 0.5, 0.01},
    [BOULDER] = {50000, ROCK_MODEL, {8, 25}, 1.2, 0.01},
    [PINE] = {120000, TREE_MODEL, {7, 14}, 0.08, 0},
    [CRAG] = {1200, MOUNTAIN_MODEL, {8, 24}, 0.15, 0.25},
    [BRIDGE] = {300, BRIDGE_MODEL, {6, 9}, 0, -0.5},
};

const char *const kingdom_names[KINGDOM_KINDS] = {"kingdom", "kingdom-surfaces", "kingdom-mesh"};

static void make_models(bench_scene *scene, bool fitted, const options *run) {
    scene_make_prism_models(scene, stand_ins, MODELS, !fitted);
    hd_model *models = scene_allocate(scene, MODELS, sizeof *models);
    memcpy(models, scene->desc.models, MODELS * sizeof *models);
    scene->desc.models = models;
    scene->meshes = NULL; // the other methods take only scenes with z up
    scene->model_files = scene_allocate(scene, MODELS, sizeof *scene->model_files);
    for (int i = 0; i < MODELS; i++) {
        if (!model_files[i]) continue;
        char file[128], path[4096];
        snprintf(file, sizeof file, "meshes/kaykit/%s.gltf", model_files[i]);
        if (!data_path(run, file, path, sizeof path)) continue;
        hd_error error = {0};
        hd_scene *loaded = &scene->model_files[scene->model_file_count++];
        require(hd_scene_load(
                    &(hd_scene_desc){.meshes = path, .no_mesh_brushes = !fitted, .error = &error},
                    loaded),
                &error);
        if (!loaded->instance_count) fail("%s holds no model", path);
        // A model keeps its file's axes. The gate's doors come after it, and are left out.
        models[i] = loaded->models[loaded->instance_models[0]];
        if (!fitted) continue;
        models[i].surfaces = NULL;
        models[i].surface_count = 0;
    }
}

// The middle of a 15 km survey, at half its width and a third of its height.
static void make_terrain(bench_scene *scene, const options *run) {
    const uint32_t side = run->quick ? 257 : 2049, first = 120;
    const double cell = 2;
    relief mountains = {.first_column = first,
                        .first_row = first,
                        .refinement = 8,
                        .height_scale = 1.0 / 3,
                        .bump_metres = 0.1};
    char path[4096];
    if (!data_path(run, TERRAIN_FILE, path, sizeof path)) {
        scene_generate_terrain(scene, mountains, run->quick ? 40 : 350, side, cell, ~run->seed);
        return;
    }
    hd_error error = {0};
    require(hd_scene_load(&(hd_scene_desc){.terrain = path, .error = &error}, &scene->loaded),
            &error);
    const hd_terrain *survey = &scene->loaded.terrain;
    uint32_t needed = first + side / mountains.refinement + 3;
    if (survey->columns < needed || survey->rows < needed)
        fail("%s has %u x %u samples; expected at least %u each way", path, survey->columns,
             survey->rows, needed);
    mountains.heights = survey->heights;
    mountains.columns = survey->columns;
    scene_refine_terrain(scene, &mountains, side, cell, &(rng){run->seed});
    scene->source = TERRAIN_FILE;
}

// Rows of homes round a castle. Each home faces one of four ways, give or take a little.
static void build_homes(game_world *game, const double middle[2], rng *random) {
    game_place(game, BUILDING, CASTLE_MODEL,
               (ground_placement){{middle[0], middle[1]}, .scale = 10, .sunk_metres = 2});
    for (int i = 0; i < HOME_COLUMNS * HOME_ROWS; i++) {
        int column = i % HOME_COLUMNS, row = i / HOME_COLUMNS - HOME_ROWS / 2;
        double x = 12 * (column - (HOME_COLUMNS - 1) / 2.0);
        if (row == 0 && fabs(x) < 20) continue;
        ground_placement where = {{middle[0] + x, middle[1] + row_metres * row},
                                  .sunk_metres = 0.7};
        where.yaw = rng_below(random, 4) * M_PI / 2;
        where.yaw += rng_between(random, -0.1, 0.1);
        where.scale = rng_between(random, 9, 13);
        game_place(game, BUILDING, HOME_MODEL, where);
    }
}

// A square of walls that touch end to end.
static void build_ramparts(game_world *game, const double middle[2]) {
    for (int i = 0; i < 4 * WALLS_A_SIDE; i++) {
        int side = i / WALLS_A_SIDE, place = i % WALLS_A_SIDE - WALLS_A_SIDE / 2;
        double yaw = side * M_PI / 2, along = place * wall_metres,
               out = WALLS_A_SIDE * wall_metres / 2;
        game_place(game, RAMPART, place ? WALL_MODEL : GATE_MODEL,
                   (ground_placement){{middle[0] + along * cos(yaw) - out * sin(yaw),
                                       middle[1] + along * sin(yaw) + out * cos(yaw)},
                                      yaw,
                                      .scale = wall_metres / 2,
                                      .sunk_metres = 0.7});
    }
}

// Flowers grow everywhere, nothing else is scattered in a town, and pines stand in groves.
static bool suits(const game_world *game, uint16_t kind, const double at[2]) {
    if (kind == FLOWERS) return true;
    if (game_in_village(game, at, kind == CRAG ? 120 : 95)) return false;
    return kind != PINE ||
           sin(at[0] / 73) * cos(at[1] / 111) + 0.6 * sin((at[0] - at[1]) / 59) > 0.15;
}

static void scatter(game_world *game, uint16_t kind, uint32_t count, rng *random) {
    const struct scattering *how = &scatterings[kind];
    while (count) {
        ground_placement where;
        for (int k = 0; k < 2; k++) where.at[k] = rng_between(random, 0, game->metres);
        if (!suits(game, kind, where.at)) continue;
        where.yaw = rng_between(random, 0, 2 * M_PI);
        where.tilt = rng_between(random, 0, how->most_tilt);
        where.scale = rng_between(random, how->scale[0], how->scale[1]);
        where.sunk_metres = how->sunk * where.scale;
        game_place(game, kind, how->model, where);
        count--;
    }
}

void scene_kingdom_game(bench_scene *scene, kingdom_kind variant, const options *run) {
    *scene = (bench_scene){.name = kingdom_names[variant],
                           .source = "generated",
                           .desc.up = HD_UP_Y,
                           .kinds = rules,
                           .kind_count = KINDS};
    show_progress(scene->name, "making the world");
    make_terrain(scene, run);
    if (variant == KINGDOM_MESH) scene_mesh_ground(scene);
    make_models(scene, variant == KINGDOM_BRUSHES, run);

    uint32_t thinning = run->quick ? 256 : 1, across = run->quick ? 1 : TOWNS_ACROSS;
    uint32_t total = across * across * MOST_IN_A_TOWN;
    for (int kind = 0; kind < BUILDING; kind++) total += scatterings[kind].count / thinning;
    game_world game = game_world_begin(scene, total);
    rng random = {run->seed};
    for (uint32_t i = 0; i < across * across; i++) {
        double *middle = game.villages[game.village_count++];
        const uint32_t place[] = {i % across, i / across};
        for (int k = 0; k < 2; k++)
            middle[k] = game.metres / across * (place[k] + rng_between(&random, 0.3, 0.7));
        build_homes(&game, middle, &random);
        build_ramparts(&game, middle);
    }
    for (int kind = 0; kind < BUILDING; kind++)
        scatter(&game, (uint16_t)kind, scatterings[kind].count / thinning, &random);
    game_add_cameras(&game, 70, 1.5 * row_metres, run);
}
