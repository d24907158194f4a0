// The land of the default scene: a river and a lake between mountains, with forest and rocks.
#include "stage/valley.h"

#include "stage/catalogue.h"

#include <stb_perlin.h>
#include <stdlib.h>

enum {
    SIDE = 1025,
    CELL = 6,
    TREE_TRIES = 640000,
    ROCK_TRIES = 60000,
    ROCK_VARIANTS = 3
};

static const double half_map = (SIDE - 1) * CELL / 2.0;
static const double tree_line = 480;

// Noise from about -1 to 1 with features `size` metres across. `layer` chooses the pattern.
static double noise(double x, double y, double size, double layer) {
    return 1.6 * stb_perlin_noise3((float)(x / size), (float)(y / size), (float)layer, 0, 0, 0);
}

// Crests that carry smaller crests, from 0 to about 1.
static double ridges(double x, double y, double layer) {
    double sum = 0;
    double weight = 0.56;
    double size = 1900;
    for (int octave = 0; octave < 7; octave++) {
        double crest = 1 - fabs(noise(x, y, size, layer + 3.3 * octave));
        sum += weight * crest * crest;
        weight *= 0.31 + 0.17 * crest;
        size /= 2.05;
        double turned = 0.8 * x - 0.6 * y;
        y = 0.6 * x + 0.8 * y;
        x = turned;
    }
    return sum;
}

double river_x(double y) {
    return 45 * sin(y / 170) + 130 * sin(y / 800);
}

static double river_half_width(double y) {
    double from_lake = (y - LAKE_Y) / 330;
    return 21 + 250 * exp(-from_lake * from_lake);
}

static double from_ring_road(double x, double y) {
    return hypot(x, y) - RING_ROAD_RADIUS;
}

static double from_valley_road(double x, double y) {
    return x - (river_x(y) + river_half_width(y) + 34);
}

double road_distance(double x, double y) {
    return fmin(fabs(from_ring_road(x, y)), fabs(from_valley_road(x, y)));
}

static double land_height(double x, double y, double layer) {
    double wild = ramp(WALL_RADIUS + 10, WALL_RADIUS + 260, hypot(x, y));
    double from_bank =
        fabs(x - river_x(y)) - river_half_width(y) * (1 + 0.22 * wild * noise(x, y, 150, layer));
    double head = fmax(fabs(y - 100) - 1300, 0); // the valley closes at both ends
    double inland = hypot(fmax(from_bank, 0), 1.3 * head);

    double hills = (1.1 + noise(x, y, 430, layer + 20) + 0.3 * noise(x, y, 150, layer + 25)) * 36;
    double mountains = pow(ramp(0, 2300, inland), 0.85) * (130 + 1050 * ridges(x, y, layer));
    double land = VILLAGE_HEIGHT + wild * (hills * ramp(20, 380, inland) + mountains);
    return mix(-5, land, ramp(-14, 6 + 26 * wild, from_bank + head * 0.15));
}

// From 0 in open country to 1 in the forest.
static double woodland(double x, double y, double height, double layer) {
    double patches = noise(x, y, 330, layer + 40) + 0.45 * noise(x, y, 90, layer + 45);
    return ramp(0, 0.18, patches + mix(-0.42, 0.42, ramp(8, 110, height))) *
           ramp(WALL_RADIUS + 30, WALL_RADIUS + 120, hypot(x, y));
}

static void shape_land(stage *stage, double layer) {
    float *heights = allocate((size_t)SIDE * SIDE, sizeof *heights);
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            heights[row * SIDE + column] =
                (float)land_height(column * CELL - half_map, row * CELL - half_map, layer);
    stage_set_terrain(stage, &(hd_terrain){.heights = heights,
                                           .columns = SIDE,
                                           .rows = SIDE,
                                           .cell = {CELL, CELL},
                                           .origin = {-half_map, -half_map, 0}});
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            double x = column * CELL - half_map;
            double y = row * CELL - half_map;
            double height = heights[row * SIDE + column];
            double lowland = ramp(48, 34, height) * ramp(3.5, 5.4, height);
            stage->cover[row * SIDE + column] =
                (ground_cover){.roads = {to_byte(0.5 + from_ring_road(x, y) / (2 * ROAD_RANGE)),
                                         to_byte(0.5 + from_valley_road(x, y) / (2 * ROAD_RANGE))},
                               .farmland = to_byte(
                                   lowland * ramp(WALL_RADIUS + 8, WALL_RADIUS + 24, hypot(x, y)))};
        }
    }
    free(heights);
    stage->snow_line = 610;
    stage->has_farmland = stage->has_water = true;
}

// A random place on the ground. Returns false if it is wet, on a road or in the village.
static bool find_open_place(const stage *stage, uint64_t *random, double place[3], double *slope) {
    double x = place[0] = roll(random, -half_map, half_map);
    double y = place[1] = roll(random, -half_map, half_map);
    double z = place[2] = terrain_height(&stage->ground, x, y);
    *slope = hypot(terrain_height(&stage->ground, x + CELL, y) - z,
                   terrain_height(&stage->ground, x, y + CELL) - z) /
             CELL;
    return z > 0.8 && road_distance(x, y) > 8 && hypot(x, y) > WALL_RADIUS + 12;
}

static void plant_forest(stage *stage, double layer, uint64_t *random) {
    for (int i = 0; i < TREE_TRIES; i++) {
        double at[3];
        double slope;
        if (!find_open_place(stage, random, at, &slope)) continue;
        double altitude = at[2] / tree_line;
        double banks = 0.5 * ramp(5.3, 4, at[2]);
        double chance = fmax(woodland(at[0], at[1], at[2], layer), 0.025 + banks) *
                        ramp(1.1, 0.65, altitude) * ramp(1.4, 1, slope);
        if (roll(random, 0, 1) > chance) continue;
        bool broadleaf =
            roll(random, 0, 1) < ramp(0.3, 0, altitude + 0.2 * noise(at[0], at[1], 140, layer));
        double height =
            (broadleaf ? roll(random, 10, 20) : roll(random, 15, 31)) * (1 - 0.35 * altitude);
        double spread = broadleaf ? roll(random, 0.32, 0.42) : roll(random, 0.18, 0.23);
        stage_add_tree(stage,
                       (tree){{at[0], at[1], at[2] - 1},
                              height,
                              height * spread,
                              height * (broadleaf ? 0.022 : 0.014),
                              height / 2,
                              broadleaf},
                       random);
    }
}

static void scatter_rocks(stage *stage, double layer, uint64_t *random) {
    uint32_t first = stage->models.count;
    for (uint64_t i = 0; i < ROCK_VARIANTS; i++) stage_add_model(stage, make_rock(i));
    for (int i = 0; i < ROCK_TRIES; i++) {
        double at[3];
        double slope;
        if (!find_open_place(stage, random, at, &slope)) continue;
        if (noise(at[0], at[1], 120, layer + 60) < 0.3 || slope < 0.12 || at[2] > tree_line)
            continue;
        float size = 1 + 6 * powf(rollf(random, 0, 1), 3);
        uint32_t model = first + pick(random, ROCK_VARIANTS);
        double yaw = roll(random, 0, TURN);
        APPEND(stage->objects, upright(model, at, yaw, xyz(size * 1.2F, size, size),
                                       glms_vec3_broadcast(rollf(random, 0.7F, 1.1F))));
    }
}

stage stage_of_valley(uint64_t seed) {
    uint64_t random = seed;
    double layer = roll(&random, 0, 128);
    stage valley = {.start = {.position = {-62, -255, 0}, .heading = 12, .pitch = -1}};
    shape_land(&valley, layer);
    stage_add_tree_models(&valley);
    plant_forest(&valley, layer, &random);
    scatter_rocks(&valley, layer, &random);
    add_village(&valley, &random);
    add_traffic(&valley, &random);
    stage_finish(&valley);
    double *eye = valley.start.position;
    eye[2] = fmax(terrain_height(&valley.ground, eye[0], eye[1]), 0) + 40;
    return valley;
}
