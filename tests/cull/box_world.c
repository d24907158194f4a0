#include "box_world.h"

#include "geometry/vector.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

double box_world_ground(double x, double y) {
    return 9 * sin(x / 47) + 7 * cos(y / 31);
}

static void place(const box_world *trees, const double local[3], double world[3]) {
    bool y_up = trees->up == HD_UP_Y;
    world[0] = trees->origin[0] + local[0];
    world[1] = trees->origin[1] + local[y_up ? 2 : 1];
    world[2] = trees->origin[2] + local[y_up ? 1 : 2];
}

static hd_box random_box(box_world *trees) {
    rng *random = &trees->random;
    double low[3] = {rng_between(random, 0, BOX_WORLD_SIDE),
                     rng_between(random, 0, BOX_WORLD_SIDE)},
           high[3];
    low[2] = box_world_ground(low[0], low[1]) + rng_between(random, 0, 3);
    double size = trees->plan.largest * rng_between(random, 0.1, 1);
    for (int i = 0; i < 3; i++) high[i] = low[i] + size * rng_between(random, 0.5, 1);
    hd_box box;
    place(trees, low, box.min);
    place(trees, high, box.max);
    return box;
}

static void build(box_world *trees) {
    float *heights = trees->heights;
    for (int row = 0; row < BOX_WORLD_SAMPLES; row++) {
        for (int i = 0; i < BOX_WORLD_SAMPLES; i++)
            heights[row * BOX_WORLD_SAMPLES + i] =
                (float)box_world_ground(i * BOX_WORLD_CELL, row * BOX_WORLD_CELL);
    }
    hd_error error = {0};
    hd_world_desc desc = {
        .objects = {.count = trees->plan.objects, .bounds = trees->boxes, .kinds = trees->kinds},
        .up = trees->up,
        .capacity.movers = trees->plan.movers,
        .allocator = counting_allocator(&trees->memory),
        .jobs.threads = 1,
        .error = &error};
    if (trees->plan.tile_cells) {
        desc.terrain = (hd_terrain){.heights = heights,
                                    .columns = BOX_WORLD_SAMPLES,
                                    .rows = BOX_WORLD_SAMPLES,
                                    .cell = {BOX_WORLD_CELL, BOX_WORLD_CELL},
                                    .tile_cells = trees->plan.tile_cells};
        memcpy(desc.terrain.origin, trees->origin, sizeof trees->origin);
    }
    trees->terrain = desc.terrain;
    cr_assert_eq(hd_world_create(&desc, &trees->world), HD_OK, "%s", error.message);
}

box_world *box_world_create(uint32_t seed, box_world_plan plan) {
    box_world *trees = calloc(1, sizeof *trees);
    trees->plan = plan;
    trees->random = rng_seeded(seed);
    trees->up = rng_below(&trees->random, 2) ? HD_UP_Y : HD_UP_Z;
    double spread = rng_below(&trees->random, 3) ? 500 : 1e7;
    for (int i = 0; i < 3; i++) trees->origin[i] = rng_between(&trees->random, -spread, spread);
    trees->count = plan.objects + plan.movers;
    trees->boxes = calloc(trees->count + 1, sizeof *trees->boxes);
    trees->kinds = calloc(trees->count + 1, sizeof *trees->kinds);
    for (uint32_t id = 0; id < trees->count; id++) {
        trees->boxes[id] = random_box(trees);
        trees->kinds[id] = (uint16_t)rng_below(&trees->random, plan.kinds);
    }
    build(trees);
    for (uint32_t id = plan.objects; id < trees->count; id++) {
        hd_mover_desc desc = {.id = id, .kind = trees->kinds[id], .bounds = trees->boxes[id]};
        cr_assert_eq(hd_mover_add(trees->world, &desc, &(hd_mover){0}), HD_OK);
    }
    return trees;
}

void box_world_destroy(box_world *trees) {
    hd_world_destroy(trees->world);
    cr_assert_eq(trees->memory.live_bytes, 0);
    free(trees->boxes);
    free(trees->kinds);
    free(trees);
}

hd_pose box_world_pose(box_world *trees) {
    rng *random = &trees->random;
    hd_pose pose = {.up = trees->up, .fov = 100};
    pose.heading = rng_between(random, 0, 360);
    pose.pitch = rng_between(random, -30, 5);
    pose.roll = rng_between(random, -20, 20);
    if (rng_below(random, 4) == 0) pose.ortho_height = rng_between(random, 100, 400);
    double eye[3] = {rng_between(random, 0, BOX_WORLD_SIDE),
                     rng_between(random, 0, BOX_WORLD_SIDE)};
    eye[2] = box_world_ground(eye[0], eye[1]) + (rng_below(random, 2) ? 3 : 40);
    place(trees, eye, pose.position);
    return pose;
}

bool line_meets(const double from[3], const double along[3], const hd_box *box, double span[2]) {
    span[0] = 0;
    span[1] = INFINITY;
    for (int i = 0; i < 3 && span[0] < span[1]; i++) {
        double a = (box->min[i] - from[i]) / along[i], b = (box->max[i] - from[i]) / along[i];
        span[0] = hd_max(span[0], hd_min(a, b));
        span[1] = hd_min(span[1], hd_max(a, b));
    }
    return span[0] < span[1];
}

hd_camera posed(hd_pose pose) {
    hd_camera camera;
    cr_assert_eq(hd_camera_from_pose(&pose, &camera, NULL), HD_OK);
    return camera;
}

hd_view *view_of(const hd_world *world, hd_view_desc desc) {
    hd_view *view;
    hd_error error = {0};
    desc.error = &error;
    cr_assert_eq(hd_view_create(world, &desc, &view), HD_OK, "%s", error.message);
    return view;
}

hd_visible cull_with(hd_view *view, const hd_camera *camera) {
    hd_visible visible;
    cr_assert_eq(hd_cull(view, camera, &visible), HD_OK, "%s", hd_view_error(view)->message);
    return visible;
}

uint32_t *places_in(const hd_visible *visible, uint32_t id_count) {
    uint32_t *places = malloc((id_count + 1) * sizeof *places);
    for (uint32_t id = 0; id < id_count; id++) places[id] = HD_NO_ID;
    for (uint32_t i = 0; i < visible->count; i++) {
        uint32_t id = visible->ids[i];
        if (id >= id_count || places[id] != HD_NO_ID)
            cr_assert_fail("id %u is unknown or repeated", id);
        places[id] = i;
    }
    return places;
}
