#include "landscape.h"

#include "check.h"

#include <math.h>

enum {
    CELL_METRES = 12,
    HILL_CELLS = 16,
    HILLS = (LANDSCAPE_SIDE - 1) / HILL_CELLS + 2
};

// As far from zero as map coordinates are.
static const double origin[3] = {747000.25, 4308000.5, 0};

static const hd_brush hut_walls = {.box = {{-3, -2, -2}, {3, 2, 3}}};
static const hd_model hut = {
    .bounds = {{-3.5, -2.5, -2}, {3.5, 2.5, 5}}, .brushes = &hut_walls, .brush_count = 1};

static double blend(double from, double to, int step) {
    double t = (double)step / HILL_CELLS;
    return from + (to - from) * t * t * (3 - 2 * t);
}

static void raise_hills(landscape *land, rng *random) {
    double tops[HILLS * HILLS];
    for (int i = 0; i < HILLS * HILLS; i++) tops[i] = rng_between(random, 0, 90);
    for (int row = 0; row < LANDSCAPE_SIDE; row++) {
        for (int column = 0; column < LANDSCAPE_SIDE; column++) {
            const double *top = &tops[row / HILL_CELLS * HILLS + column / HILL_CELLS];
            double south = blend(top[0], top[1], column % HILL_CELLS);
            double north = blend(top[HILLS], top[HILLS + 1], column % HILL_CELLS);
            land->heights[row * LANDSCAPE_SIDE + column] =
                (float)(blend(south, north, row % HILL_CELLS) + rng_between(random, 0, 1));
        }
    }
}

// A place within half a cell of a sample, at that sample's height.
static void pick_place(const landscape *land, rng *random, double place[3]) {
    uint32_t column = 1 + rng_below(random, LANDSCAPE_SIDE - 2);
    uint32_t row = 1 + rng_below(random, LANDSCAPE_SIDE - 2);
    place[0] = origin[0] + (column + rng_between(random, -0.5, 0.5)) * CELL_METRES;
    place[1] = origin[1] + (row + rng_between(random, -0.5, 0.5)) * CELL_METRES;
    place[2] = land->heights[row * LANDSCAPE_SIDE + column];
}

static void plant_tree(landscape *land, rng *random, int index) {
    double at[3];
    pick_place(land, random, at);
    double height = rng_between(random, 8, 24), crown = 0.15 * height;
    land->trees[index] = (hd_box){{at[0] - crown, at[1] - crown, at[2] - 3},
                                  {at[0] + crown, at[1] + crown, at[2] + height}};
    land->trunks[index] = (hd_cylinder){{at[0], at[1], at[2] - 3}, 0.03 * height, 0.6 * height};
    land->kinds[index] = (uint16_t)(index % 3);
}

static hd_transform place_hut(const landscape *land, rng *random) {
    double at[3];
    pick_place(land, random, at);
    double across = rng_between(random, 0.5, 2);
    double along = rng_between(random, -2, 2);
    return (hd_transform){
        {{across, -along, 0, at[0]}, {along, across, 0, at[1]}, {0, 0, 1, at[2]}}};
}

// Some lie on the ground, and some float.
static void place_rock(landscape *land, rng *random, int index) {
    double at[3];
    pick_place(land, random, at);
    at[2] += 12 * (index % 3);
    for (int point = 0; point < LANDSCAPE_ROCK_POINTS; point++)
        for (int axis = 0; axis < 3; axis++)
            land->rock_points[index][point][axis] = at[axis] + rng_between(random, -15, 15);
    land->rocks[index] = (hd_brush){.shape = HD_BRUSH_POINTS,
                                    .points = land->rock_points[index][0],
                                    .point_count = LANDSCAPE_ROCK_POINTS};
}

// Half are at eye height. The others fly at any attitude, and a third of those are orthographic.
static void place_camera(landscape *land, rng *random, int index) {
    hd_pose pose = {0};
    pick_place(land, random, pose.position);
    pose.position[2] += 4;
    pose.heading = rng_between(random, 0, 360);
    pose.pitch = rng_between(random, -8, 8);
    pose.fov = rng_between(random, 30, 110);
    if (index % 2) {
        pose.position[2] += rng_between(random, 0, 150);
        pose.pitch = rng_between(random, -90, 10);
        pose.roll = rng_between(random, -180, 180);
        pose.ortho_height = index % 3 ? 0 : 200;
    }
    hd_error error;
    CHECK_OK(hd_camera_from_pose(&pose, &land->cameras[index], &error), &error);
    pose.position[0] += 0.065;
    CHECK_OK(hd_camera_from_pose(&pose, &land->right_eyes[index], &error), &error);
}

static void describe(landscape *land) {
    land->hut_batch = (hd_objects){.count = LANDSCAPE_HUTS, .transforms = land->huts};
    land->desc = (hd_world_desc){
        .terrain = {.heights = land->heights,
                    .columns = LANDSCAPE_SIDE,
                    .rows = LANDSCAPE_SIDE,
                    .cell = {CELL_METRES, CELL_METRES},
                    .origin = {origin[0], origin[1], origin[2]}},
        .objects = {.count = LANDSCAPE_TREES,
                    .bounds = land->trees,
                    .trunks = land->trunks,
                    .kinds = land->kinds},
        .batches = &land->hut_batch,
        .batch_count = 1,
        .models = &hut,
        .model_count = 1,
        .brushes = land->rocks,
        .brush_count = LANDSCAPE_ROCKS,
    };
}

// C leaves the order of a call's arguments open, so no expression here draws two random numbers.
landscape *make_landscape(uint64_t seed) {
    landscape *land = calloc(1, sizeof *land);
    CHECK(land, "no memory for a landscape");
    rng random = rng_seeded(seed);
    raise_hills(land, &random);
    for (int i = 0; i < LANDSCAPE_TREES; i++) plant_tree(land, &random, i);
    for (int i = 0; i < LANDSCAPE_HUTS; i++) land->huts[i] = place_hut(land, &random);
    for (int i = 0; i < LANDSCAPE_MOVERS; i++) land->movers[i] = place_hut(land, &random);
    for (int i = 0; i < LANDSCAPE_ROCKS; i++) place_rock(land, &random, i);
    for (int i = 0; i < LANDSCAPE_CAMERAS; i++) place_camera(land, &random, i);
    for (int holes = 0; holes < 5; holes++)
        land->heights[rng_below(&random, LANDSCAPE_SIDE * LANDSCAPE_SIDE)] = NAN;
    describe(land);
    return land;
}

hd_world *build_landscape(const landscape *land, hd_jobs jobs) {
    hd_error error;
    hd_world_desc desc = land->desc;
    desc.jobs = jobs;
    desc.error = &error;
    hd_world *world;
    CHECK_OK(hd_world_create(&desc, &world), &error);
    for (uint32_t i = 0; i < LANDSCAPE_MOVERS; i++) {
        hd_mover_desc cart = {.id = LANDSCAPE_TREES + LANDSCAPE_HUTS + i,
                              .transform = &land->movers[i]};
        CHECK_OK(hd_mover_add(world, &cart, &(hd_mover){0}), hd_world_error(world));
    }
    return world;
}

hd_view *make_view(const hd_world *world, hd_view_desc desc) {
    hd_error error;
    desc.error = &error;
    hd_view *view;
    CHECK_OK(hd_view_create(world, &desc, &view), &error);
    return view;
}

uint64_t cull_digest(hd_view *view, const hd_camera *camera) {
    hd_visible visible;
    CHECK_OK(hd_cull(view, camera, &visible), hd_view_error(view));
    return digest_of_visible(&visible);
}
