// The first game scene: 4 km of canyon with 1 m cells and z up. Every brush is a convex point set
// on a model, and every instance has a yaw, a tilt and a scale.
#include "scenes/game_world.h"

#include "machine.h"
#include "scenes/hills.h"
#include "scenes/prisms.h"
#include "support/oracle/must.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#define CANYON_FILE "terrain/canyon_1025.r16"

// Each kind has one model, with the same number.
enum {
    GRASS,
    BUSH,
    TREE,
    ROCK,
    CLIFF,
    HOUSE,
    WALL,
    KINDS
};

enum {
    HOUSES_ACROSS = 8,
    HOUSES = 5 * HOUSES_ACROSS, // in each village
    GATES = 4,
    WALLS_BETWEEN_GATES = 40
};

// Grass is on a layer of its own, so that it can be kept from casting shadows.
static const hd_kind rules[KINDS] = {
    [GRASS] = {.layers = 1, .draw_distance = 120, .lod_distances = {40}},
    [BUSH] = {.layers = 2, .draw_distance = 350, .lod_distances = {40, 120}},
    [TREE] = {.layers = 2, .lod_distances = {60, 200, 600}},
    [ROCK] = {.layers = 2, .draw_distance = 700, .lod_distances = {50, 200}},
    [CLIFF] = {.layers = 2, .lod_distances = {150, 600}},
    [HOUSE] = {.layers = 2, .lod_distances = {80, 300}},
    [WALL] = {.layers = 2, .draw_distance = 900, .lod_distances = {80}},
};

static const prism_model blueprints[KINDS] = {
    [GRASS] = {.bounds = {{-0.6, -0.6, -0.1}, {0.6, 0.6, 0.7}}},
    [BUSH] = {.bounds = {{-1, -1, -0.2}, {1, 1, 1.6}}},
    [TREE] = {{{-3, -3, -1}, {3, 3, 18}}, {{6, {0.28, 0.28}, -1, 8, {0.7, 0.7}}}},
    [ROCK] = {{{-1.2, -1, -0.8}, {1.2, 1, 0.9}}, {{7, {1.05, 0.85}, -0.7, 0.75, {0.55, 0.55}}}},
    [CLIFF] = {{{-12, -6, -8}, {12, 6, 10}}, {{6, {11, 5}, -8, 9, {0.7, 0.6}}}},
    [HOUSE] = {{{-5.5, -4, -3}, {5.5, 4, 8.5}},
               {{4, {5, 3.5}, -3, 5, {1, 1}}, {4, {5, 3.5}, 5, 8, {1, 0.02}}}},
    [WALL] = {{{-2, -0.3, -2}, {2, 0.3, 2.6}}, {{4, {2, 0.25}, -2, 2.5, {1, 1}}}},
};

// The kinds that are scattered over the map, and how many of each the full map has.
static const struct scattering {
    uint32_t count;
    double most_tilt;
} scatterings[HOUSE] = {[GRASS] = {3000000, 0.06},
                        [BUSH] = {600000, 0.06},
                        [TREE] = {300000, 0.06},
                        [ROCK] = {90000, 0.6},
                        [CLIFF] = {2000, 0.3}};

// Little-endian samples of 16 bits, with no header.
static float *read_raw_heights(const char *path, size_t count) {
    FILE *file = fopen(path, "rb");
    if (!file) fail("cannot read %s: %s", path, strerror(errno));
    float *heights = must_allocate(count, sizeof *heights);
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[2];
        if (fread(bytes, sizeof bytes, 1, file) != 1)
            fail("%s ends after %zu of its %zu samples", path, i, count);
        heights[i] = (float)(bytes[0] | bytes[1] << 8);
    }
    (void)fclose(file);
    return heights;
}

// 15 km of real relief, shrunk to a game's scale, with bumps of a hand's height.
static void make_terrain(bench_scene *scene, const options *run) {
    const uint32_t side = run->quick ? 513 : 4097;
    relief canyon = {.columns = 1025,
                     .first_column = 470,
                     .first_row = 60,
                     .refinement = 8,
                     .height_scale = 3000.0 / UINT16_MAX / 9,
                     .bump_metres = 0.04};
    char path[4096];
    if (!data_path(run, CANYON_FILE, path, sizeof path)) {
        scene_generate_terrain(scene, canyon, run->quick ? 30 : 180, side, 1, run->seed);
        return;
    }
    float *heights = read_raw_heights(path, (size_t)canyon.columns * canyon.columns);
    canyon.heights = heights;
    scene_refine_terrain(scene, &canyon, side, 1, &(rng){run->seed});
    scene->source = CANYON_FILE;
    free(heights);
}

// Five rows of eight, each moved a little off the grid. A quick run's map has room for one.
static void site_villages(game_world *game, rng *random, const options *run) {
    game->village_count = run->quick ? 1 : MAX_VILLAGES;
    for (uint32_t i = 0; i < game->village_count; i++) {
        uint32_t column = i % 8, row = i / 8;
        game->villages[i][0] =
            (run->quick ? 180 : 400) + 450 * column + rng_between(random, 0, 150);
        game->villages[i][1] = (run->quick ? 160 : 450) + 750 * row + rng_between(random, 0, 200);
    }
}

// Rows of houses that face any way, inside a ring of walls.
static void build_village(game_world *game, const double middle[2], rng *random) {
    for (uint32_t i = 0; i < HOUSES; i++) {
        uint32_t column = i % HOUSES_ACROSS, row = i / HOUSES_ACROSS;
        ground_placement where = {.at = {middle[0] - 63 + 18 * column, middle[1] - 48 + 24 * row}};
        where.yaw = rng_between(random, 0, 2 * M_PI);
        where.scale = rng_between(random, 0.9, 1.2);
        game_place(game, HOUSE, HOUSE, where);
    }
    const uint32_t places = GATES * (WALLS_BETWEEN_GATES + 1);
    const double radius = 103;
    for (uint32_t i = 0; i < places; i++) {
        if (i % (WALLS_BETWEEN_GATES + 1) == WALLS_BETWEEN_GATES) continue;
        double angle = 2 * M_PI * i / places;
        game_place(game, WALL, WALL,
                   (ground_placement){
                       .at = {middle[0] + radius * cos(angle), middle[1] + radius * sin(angle)},
                       .yaw = angle + M_PI / 2,
                       .scale = 1});
    }
}

// Grass grows everywhere, nothing else is scattered in a village, and woods cover half of the rest.
static bool suits(const game_world *game, uint16_t kind, const double at[2]) {
    double x = at[0], y = at[1];
    if (kind == GRASS) return true;
    if (game_in_village(game, at, 85)) return false;
    return kind != TREE || sin(x / 97 + 2 * sin(y / 210)) + sin(y / 131 + 2 * sin(x / 170)) >= 0;
}

static void scatter(game_world *game, uint16_t kind, uint32_t count, rng *random) {
    const double border = 20;
    while (count) {
        ground_placement where = {0};
        for (int k = 0; k < 2; k++)
            where.at[k] = rng_between(random, border, game->metres - border);
        if (!suits(game, kind, where.at)) continue;
        where.yaw = rng_between(random, 0, 2 * M_PI);
        where.tilt = rng_between(random, 0, scatterings[kind].most_tilt);
        where.scale =
            kind == ROCK ? exp(rng_between(random, -0.7, 1.2)) : rng_between(random, 0.7, 1.4);
        game_place(game, kind, kind, where);
        count--;
    }
}

void scene_canyon_game(bench_scene *scene, bool with_grass, const options *run) {
    *scene = (bench_scene){.name = with_grass ? "game" : "game-1m",
                           .source = "generated",
                           .kinds = rules,
                           .kind_count = KINDS};
    show_progress(scene->name, "making the world");
    make_terrain(scene, run);
    scene_make_prism_models(scene, blueprints, KINDS, false);

    uint32_t counts[HOUSE], total = MAX_VILLAGES * (HOUSES + GATES * WALLS_BETWEEN_GATES);
    for (int kind = 0; kind < HOUSE; kind++) {
        counts[kind] =
            kind == GRASS && !with_grass ? 0 : scatterings[kind].count / (run->quick ? 256 : 1);
        total += counts[kind];
    }
    game_world game = game_world_begin(scene, total);
    rng random = {run->seed};
    site_villages(&game, &random, run);
    // Each kind has its own random numbers, so that the rest stays put when the grass is left out.
    for (int kind = 0; kind < HOUSE; kind++)
        scatter(&game, (uint16_t)kind, counts[kind], &(rng){rng_bits(&random)});
    for (uint32_t i = 0; i < game.village_count; i++)
        build_village(&game, game.villages[i], &random);
    game_add_cameras(&game, 55, 12, run);
}
