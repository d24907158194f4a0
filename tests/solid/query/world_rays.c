
#include "../random_terrain.h"
#include "support/counting_allocator.h"
#include "support/oracle/oracle.h"

#include <hulldown/hulldown.h>

enum {
    TREES = 600,
    HUTS = 40,
    ROCKS = 20
};

// Terrain with holes, trunks, sheared and mirrored instances, and free brushes of every shape.
typedef struct wild {
    random_terrain land;
    hd_box boxes[TREES];
    hd_cylinder trunks[TREES];
    hd_transform places[HUTS];
    double points[ROCKS][8][3];
    hd_brush rocks[ROCKS], parts[2];
    hd_model hut;
    hd_objects huts;
    hd_world_desc desc;
} wild;

static wild scene;

static hd_vector somewhere(rng *random, double above) {
    hd_vector place = random_point(random, (hd_box){{-10, -10, -8}, {140, 130, 8 + above}});
    return hd_add(hd_vector_of(scene.land.terrain.origin), upright(scene.land.up, place));
}

static void scatter_rocks(rng *random) {
    for (int i = 0; i < ROCKS; i++) {
        model unused = {0};
        hd_vector place = somewhere(random, 5), far = hd_add(place, at(6, i % 8 == 0 ? 0 : 4, 5));
        hd_transform turn = random_turn(random, 1, place);
        scene.rocks[i] = tumbled_box(&unused, at(5, 3, i % 8 == 1 ? 0 : 2), &turn, scene.points[i]);
        if (i % 4 == 0)
            scene.rocks[i] =
                (hd_brush){.box = {{place.x, place.y, place.z}, {far.x, far.y, far.z}}};
        if (i % 4 == 2)
            scene.rocks[i] =
                (hd_brush){HD_BRUSH_CYLINDER, .cylinder = {{place.x, place.y, place.z}, 2, 7}};
        model_release(&unused);
    }
}

static void grow_wild(rng *random, hd_up up, double far_off) {
    raise_hills(&scene.land, random, 45, 33, 3, 6, 30);
    scene.land.up = up;
    scene.land.terrain.tile_cells = 8U << rng_below(random, 3);
    hd_vector_store(at(far_off, -far_off / 3, far_off / 7), scene.land.terrain.origin);
    for (int i = 0; i < TREES; i++) {
        hd_vector foot = somewhere(random, 0);
        hd_vector low = hd_sub(foot, upright(up, at(2, 2, 0))),
                  high = hd_add(foot, upright(up, at(2, 2, 12)));
        scene.boxes[i] = (hd_box){{low.x, low.y, low.z}, {high.x, high.y, high.z}};
        scene.trunks[i] =
            (hd_cylinder){{foot.x, foot.y, foot.z}, i % 5 ? rng_between(random, 0.1, 0.6) : 0, 6};
    }
    for (int i = 0; i < HUTS; i++) {
        scene.places[i] = random_turn(random, i % 2 ? 1.5 : -1, somewhere(random, 5));
        scene.places[i].rows[0][1] += 0.4;
    }
    scatter_rocks(random);
    scene.parts[0] = (hd_brush){.box = {{-2, -2, -2}, {2, 0, 2}}};
    scene.parts[1] = (hd_brush){HD_BRUSH_CYLINDER, .cylinder = {{0, 0.5, 0.5}, 1, 1.4}};
    scene.hut = (hd_model){{{-2, -2, -2}, {2, 2, 2}}, .brushes = scene.parts, .brush_count = 2};
    scene.huts = (hd_objects){.count = HUTS, .transforms = scene.places};
    scene.desc =
        (hd_world_desc){.terrain = scene.land.terrain,
                        .objects = {.count = TREES, .bounds = scene.boxes, .trunks = scene.trunks},
                        .batches = &scene.huts,
                        .batch_count = 1,
                        .models = &scene.hut,
                        .model_count = 1,
                        .brushes = scene.rocks,
                        .brush_count = ROCKS,
                        .up = up};
}

static hd_ray random_ray(rng *random) {
    hd_vector from = somewhere(random, 20), way = hd_sub(somewhere(random, 0), from);
    uint32_t kind = rng_below(random, 8);
    if (kind < 3) way = at(kind == 0 ? way.x : 0, kind == 1 ? way.y : 0, kind == 2 ? way.z : 0);
    return (hd_ray){{from.x, from.y, from.z}, {way.x, way.y, way.z}, kind == 7 ? 30 : 0};
}

static hd_hit hit_of(const hd_world *world, hd_ray line, hd_query query) {
    hd_hit hit;
    if (hd_world_ray(world, &line, &query, &hit) != HD_OK) cr_assert_fail();
    return hit;
}

// Whether a world's ray and the oracle's agree, and the line of sight with both.
static bool agrees(const hd_world *world, oracle *truth, hd_ray line, hd_query query,
                   const hd_hit *hit) {
    hd_vector from = hd_vector_of(line.origin), way = hd_unit(hd_vector_of(line.direction));
    uint32_t tile;
    double distance = oracle_trace(truth,
                                   &(ray){{from.x, from.y, from.z},
                                          {way.x, way.y, way.z},
                                          0,
                                          line.length > 0 ? line.length : INFINITY},
                                   &tile);
    if (isinf(distance)) return hit->surface == HD_SURFACE_NONE;
    hd_vector short_of = step(from, way, 0.99 * distance), past = step(from, way, distance + 0.01);
    bool clear[2];
    hd_world_line_of_sight(world, line.origin, XYZ(short_of), &query, &clear[0]);
    hd_world_line_of_sight(world, line.origin, XYZ(past), &query, &clear[1]);
    double closing = -hd_dot(hd_vector_of(hit->normal), way);
    return hit->surface == (tile == HD_NO_ID ? HD_SURFACE_BRUSH : HD_SURFACE_TERRAIN) &&
           closing > 0 && fabs(hit->distance - distance) * closing < 1e-4 && clear[0] && !clear[1];
}

Test(world_rays, agree_with_the_ray_oracle_on_wild_worlds) {
    rng random = rng_seeded(80);
    int surfaces[3] = {0}, differing = 0;
    for (int round = 0; round < 8; round++) {
        grow_wild(&random, (hd_up)(round % 2), round < 4 ? 0 : 1e7);
        hd_query query = {.diagonal = (hd_diagonal)(round / 2 % 2)};
        hd_world *world = world_of(scene.desc);
        oracle *truth =
            oracle_create(&scene.desc, query.diagonal ? DIAGONAL_FALLING : DIAGONAL_RISING);
        oracle_ground(truth)->has_underside = true;
        for (int i = 0; i < 2500; i++) {
            hd_ray line = random_ray(&random);
            hd_hit hit = hit_of(world, line, query);
            if (hit.started_inside) continue;
            surfaces[hit.surface]++;
            differing += !agrees(world, truth, line, query, &hit);
        }
        oracle_destroy(truth);
        hd_world_destroy(world);
    }
    // A world keeps brushes in floats, so a rare ray that grazes one passes it.
    cr_assert(differing <= 2, "%d differ", differing);
    cr_assert(surfaces[HD_SURFACE_NONE] > 2000 && surfaces[HD_SURFACE_TERRAIN] > 2000 &&
              surfaces[HD_SURFACE_BRUSH] > 2000);
}

Test(world_rays, meet_each_diagonal_with_its_normal_and_slip_through_no_seam) {
    rng random = rng_seeded(81);
    raise_hills(&scene.land, &random, 21, 19, 0.3, 1, 0);
    hd_world *world = world_of((hd_world_desc){.terrain = scene.land.terrain});
    for (hd_diagonal cut = 0; cut <= HD_DIAGONAL_CHECKER; cut++) {
        model ground = {0};
        add_ground(&ground, &scene.land, cut);
        for (uint32_t i = 0; i < 3 * ground.count; i++) {
            const hd_vector *corners = ground.triangles[i / 3];
            // A corner, the middle of an edge, and a point inside.
            hd_vector target = step(corners[0], hd_sub(corners[2], corners[0]), i % 3 ? 0.5 : 0);
            if (i % 3 == 2) target = step(target, hd_sub(corners[1], target), 0.3);
            hd_vector way = step(at(0, 0, i % 2 ? 9 : -9), random_direction(&random), i % 4 < 2);
            hd_vector from = hd_sub(target, way);
            hd_hit hit = hit_of(
                world, (hd_ray){{from.x, from.y, from.z}, .direction = {way.x, way.y, way.z}},
                (hd_query){.diagonal = cut});
            cr_assert_float_eq(hit.time, 1, 1e-9);
            hd_vector normal =
                hd_unit(hd_cross(hd_sub(corners[1], corners[0]), hd_sub(corners[2], corners[0])));
            if (i % 3 == 2)
                cr_assert_float_eq(hd_dot(normal, hd_vector_of(hit.normal)), i % 2 ? -1 : 1, 1e-9);
        }
        model_release(&ground);
    }
    hd_world_destroy(world);
}

Test(world_rays, movers_are_met_as_instances_that_stand_still_are) {
    rng random = rng_seeded(82);
    for (hd_up up = HD_UP_Z; up <= HD_UP_Y; up++) {
        grow_wild(&random, up, 0);
        hd_world *still = world_of((hd_world_desc){
            .objects = scene.huts, .models = &scene.hut, .model_count = 1, .up = up});
        hd_world *moving =
            world_of((hd_world_desc){.models = &scene.hut, .model_count = 1, .up = up});
        for (uint32_t i = 0; i < HUTS; i++) {
            hd_mover mover;
            hd_mover_add(moving, &(hd_mover_desc){.id = i, .transform = &scene.places[0]}, &mover);
            cr_assert_eq(hd_mover_set_transform(moving, mover, &scene.places[i]), HD_OK);
            hd_mover_enable(moving, mover, i % 4 != 0);
            hd_world_enable(still, i, i % 4 != 0);
        }
        int hits = 0;
        for (int i = 0; i < 3000; i++) {
            hd_ray line = random_ray(&random);
            hd_hit a = hit_of(still, line, (hd_query){0}), b = hit_of(moving, line, (hd_query){0});
            if (a.started_inside && b.started_inside) continue;
            cr_assert(a.id == b.id && (a.id == HD_NO_ID ||
                                       (a.id % 4 != 0 && fabs(a.distance - b.distance) < 0.01)),
                      "%u at %g, and %u at %g", a.id, a.distance, b.id, b.distance);
            hits += a.id != HD_NO_ID;
        }
        cr_assert_gt(hits, 30);
        hd_world_destroy(still);
        hd_world_destroy(moving);
    }
}

Test(world_rays, name_what_they_hit_and_pass_what_is_off_or_ignored) {
    const hd_box boxes[3] = {
        {{9, -1, 0}, {11, 1, 9}}, {{19, -1, 0}, {21, 1, 9}}, {{29, -1, 0}, {31, 1, 9}}};
    const hd_cylinder trunks[3] = {
        {{10, 0, 0}, 0.5, 4}, {{20, 0, 0}, 0.5, 4}, {{30, 0, 0}, 0.5, 4}};
    allocations counts = {0};
    hd_world *world = world_of(
        (hd_world_desc){.terrain = {(float[4]){-9, 9, -9, 9}, .columns = 2, .rows = 2,
                                    .cell = {90, 8}, .origin = {0, -4, 0}},
                        .objects = {3, boxes, .trunks = trunks, .ids = (uint32_t[]){70, 80, 90},
                                    .occludes = (bool[]){1, 0, 1}},
                        .brushes = &(hd_brush){.box = {{40, -1, 0}, {41, 1, 2}}},
                        .brush_count = 1,
                        .allocator = counting_allocator(&counts)});
    size_t calls = counts.calls;
    hd_ray line = {{0, 0, 1}, .direction = {2, 0, 0}};
    hd_hit hit = hit_of(world, line, (hd_query){0});
    cr_assert(hit.id == 70 && fabs(hit.time - 4.75) < 1e-4 && fabs(hit.position[0] - 9.5) < 1e-4 &&
              hit.normal[0] < -0.999);
    cr_assert_eq(
        hit_of(world, line, (hd_query){.ignored = (uint32_t[]){5, 70}, .ignored_count = 2}).id, 90);
    hd_world_enable(world, 70, false);
    hd_world_enable(world, 90, false);
    hit = hit_of(world, line, (hd_query){0});
    cr_assert(hit.surface == HD_SURFACE_BRUSH && hit.id == HD_NO_ID &&
              fabs(hit.distance - 40) < 1e-4);
    hit = hit_of(world, line, (hd_query){.skip_brushes = true});
    cr_assert(hit.surface == HD_SURFACE_TERRAIN && fabs(hit.distance - 50) < 1e-9);
    bool clear;
    cr_assert(hd_world_line_of_sight(world, (double[]){42, 0, 1}, hit.position, NULL, &clear) ==
                  HD_OK &&
              clear);
    hit = hit_of(world, line, (hd_query){.skip_brushes = true, .skip_terrain = true});
    cr_assert(hit.surface == HD_SURFACE_NONE && isinf(hit.distance));
    hit = hit_of(world, (hd_ray){{40.5, 0, 1}, .direction = {0, 1, 0}}, (hd_query){0});
    cr_assert(hit.started_inside && hit.time == 0);
    cr_assert_eq(counts.calls, calls);
    hd_world_destroy(world);
}

static double distance_between(const hd_box *a, const hd_box *b) {
    double gaps[3];
    for (int i = 0; i < 3; i++)
        gaps[i] = hd_max(0, hd_max(a->min[i] - b->max[i], b->min[i] - a->max[i]));
    return hd_length(hd_vector_of(gaps));
}

// Object i is off if i % 7 is 0, and moves if i % 7 is 1.
static void check_search(const hd_world *world, hd_box box, double radius) {
    uint32_t ids[TREES];
    hd_found found = {ids, .capacity = TREES};
    hd_sphere ball = {{box.min[0], box.min[1], box.min[2]}, radius};
    cr_assert_eq(radius > 0 ? hd_world_find_in_sphere(world, &ball, NULL, &found)
                            : hd_world_find_in_box(world, &box, NULL, &found),
                 HD_OK);
    int times[TREES] = {0};
    for (uint32_t i = 0; i < found.count; i++) times[ids[i] % TREES]++;
    for (int i = 0; i < TREES; i++) {
        double gap = distance_between(&box, &scene.boxes[i]) - radius;
        if (gap > 0 && gap < 0.01) continue;
        if (times[i] != (gap <= 0 && i % 7 != 0)) cr_assert_fail("object %d, %g away", i, gap);
    }
}

Test(world_search, finds_the_objects_in_a_box_or_a_sphere_once_each) {
    rng random = rng_seeded(83);
    for (int round = 0; round < 4; round++) {
        grow_wild(&random, (hd_up)(round % 2), round < 2 ? 0 : 1e7);
        scene.desc.batch_count = 0;
        hd_world *world = world_of(scene.desc);
        for (uint32_t i = 0; i < TREES; i++) {
            hd_mover mover;
            if (i % 7 < 2) hd_world_enable(world, i, false);
            if (i % 7 == 1)
                hd_mover_add(world, &(hd_mover_desc){.id = TREES + i, .bounds = scene.boxes[i]},
                             &mover);
        }
        for (int i = 0; i < 100; i++) {
            hd_vector low = somewhere(&random, 10),
                      high = step(low, random_point(&random, (hd_box){.max = {60, 60, 60}}), i % 2);
            check_search(world, (hd_box){{low.x, low.y, low.z}, {high.x, high.y, high.z}},
                         i % 2 ? 0 : rng_between(&random, 1, 50));
        }
        uint32_t ids[3] = {0, 0, 12345};
        hd_found found = {ids, .capacity = 2};
        hd_world_find_in_sphere(world, &(hd_sphere){.radius = 1e9}, NULL, &found);
        cr_assert(found.count == TREES - (TREES + 6) / 7 && ids[2] == 12345);
        hd_world_destroy(world);
    }
}
