// Surfaces in worlds that change, are saved, or are seen under rules, by a sun or from a region.
#include "moved_cameras.h"
#include "random_cameras.h"
#include "support/ceilings.h"
#include "support/counting_allocator.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"
#include "surface_soups.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    // A free surface's id is its index plus this.
    FIRST_SURFACE_ID = SKETCH_THINGS
};

// A world of soups, and which of its things and free surfaces are in it now.
typedef struct stage {
    sketch *plan;
    random_world land;
    trial test;
    tally *sums;
    bool present[SKETCH_THINGS + SKETCH_SURFACES];
    uint32_t surface_ids[SKETCH_SURFACES];
    hd_surface_desc chosen[SKETCH_SURFACES];
} stage;

static stage *stage_begin(uint32_t seed, unsigned ingredients, tally *sums) {
    stage *on = must_allocate(1, sizeof *on);
    on->plan = sketch_begin(criterion_current_test->name, seed, QUARTER_TURNS);
    on->land = random_world_with_surfaces(on->plan, ingredients);
    on->sums = sums;
    memset(on->present, true, sizeof on->present);
    return on;
}

// Describes the things and the free surfaces that `included` marks, until the next call.
static hd_world_desc describe(stage *on, const bool *included) {
    hd_world_desc desc = sketch_world(on->plan, included);
    desc.surfaces = on->chosen;
    desc.surface_ids = on->surface_ids;
    desc.surface_count = 0;
    for (uint32_t i = 0; i < on->plan->surface_count; i++) {
        if (!included[FIRST_SURFACE_ID + i]) continue;
        on->surface_ids[desc.surface_count] = FIRST_SURFACE_ID + i;
        on->chosen[desc.surface_count++] = on->plan->surfaces[i];
    }
    desc.capacity = (hd_capacity){.objects = 2 * SKETCH_THINGS, .tiles = 512};
    return desc;
}

static void build(stage *on) {
    hd_world_desc desc = describe(on, on->present);
    trial_begin(&on->test, &desc, on->plan->thing_count, on->plan->seed);
    on->test.sums = on->sums;
}

// Holds the world against what is present.
static void look_round(stage *on) {
    hd_world_desc desc = describe(on, on->present);
    trial_set_truth(&on->test, &desc);
    for (int look = 0; look < 2; look++) {
        hd_camera cameras[2];
        trial_look(&on->test, cameras, walker(&on->land, cameras));
    }
}

static void stage_end(stage *on) {
    trial_end(&on->test);
    free(on->plan);
    free(on);
}

// Whether an id is that of an instance or a free surface.
static bool has_surfaces(const stage *on, uint32_t id) {
    if (id >= FIRST_SURFACE_ID) return id - FIRST_SURFACE_ID < on->plan->surface_count;
    return id < on->plan->thing_count && on->plan->things[id].form == FORM_INSTANCE;
}

#define FOR_EACH_WITH_SURFACES(on, id)                                                             \
    for (uint32_t id = 0; (id) < sizeof(on)->present; (id)++)                                      \
        if (has_surfaces(on, id))

static void expect_ok(const stage *on, hd_status status) {
    if (status != HD_OK) cr_assert_fail("%s", hd_world_error(on->test.world)->message);
}

static void switch_some(stage *on) {
    FOR_EACH_WITH_SURFACES(on, id) {
        on->present[id] = !one_in(on->plan, 3);
        expect_ok(on, hd_world_enable(on->test.world, id, on->present[id]));
    }
}

Test(surface_changes, what_is_switched_off_hides_nothing) {
    tally sums = {0};
    FOR_EACH_CASE(seed, 4) {
        stage *on = stage_begin(seed, WITH_SURFACES, &sums);
        build(on);
        for (int round = 0; round < 2; round++) {
            switch_some(on);
            look_round(on);
        }
        stage_end(on);
    }
    expect_hidden_kept_at_most(sums, 0.3);
}

// Removes some, and adds some that were absent. Of the instances, others move.
static void edit_some(stage *on) {
    static bool added[sizeof on->present];
    uint32_t removed[2 * SKETCH_SURFACES], count = 0;
    memset(added, 0, sizeof added);
    FOR_EACH_WITH_SURFACES(on, id) {
        if (!one_in(on->plan, 3)) continue;
        bool moves = id < FIRST_SURFACE_ID && one_in(on->plan, 2);
        if (on->present[id]) removed[count++] = id;
        if (moves) random_world_move(&on->land, &on->plan->things[id]);
        on->present[id] = added[id] = moves || !on->present[id];
    }
    hd_world_desc desc = describe(on, added);
    expect_ok(on, hd_world_edit_objects(on->test.world,
                                        &(hd_object_edit){.removed = removed,
                                                          .removed_count = count,
                                                          .batches = desc.batches,
                                                          .batch_count = desc.batch_count,
                                                          .surfaces = desc.surfaces,
                                                          .surface_count = desc.surface_count,
                                                          .surface_ids = desc.surface_ids}));
}

Test(surface_changes, edits_add_move_and_remove_them) {
    tally sums = {0};
    FOR_EACH_CASE(seed, 4) {
        stage *on = stage_begin(seed, WITH_SOUPS | (seed % 2 ? WITH_TERRAIN : 0), &sums);
        FOR_EACH_WITH_SURFACES(on, id) on->present[id] = seed % 4 > 0 && !one_in(on->plan, 3);
        build(on);
        for (int round = 0; round < 3; round++) {
            edit_some(on);
            look_round(on);
        }
        stage_end(on);
    }
    expect_hidden_kept_at_most(sums, 0.3);
}

// A tile of one instance or one free surface, which has sometimes been saved and loaded.
static hd_tile *tile_of(stage *on, uint32_t id) {
    static bool alone[sizeof on->present];
    static char saved[1 << 18];
    alone[id] = true;
    hd_world_desc desc = describe(on, alone);
    alone[id] = false;
    hd_error error = {0};
    hd_tile_desc contents = {.batches = desc.batches,
                             .batch_count = desc.batch_count,
                             .surfaces = desc.surfaces,
                             .surface_count = desc.surface_count,
                             .error = &error};
    hd_tile *tile;
    cr_assert_eq(hd_tile_create(on->test.world, &contents, &tile), HD_OK, "%s", error.message);
    if (one_in(on->plan, 2)) return tile;
    hd_load_desc from = {.memory = saved, .error = &error};
    cr_assert_eq(hd_tile_save(tile, &(hd_save_desc){.memory = saved, .memory_size = sizeof saved},
                              &from.memory_size),
                 HD_OK);
    hd_tile_destroy(tile);
    cr_assert_eq(hd_tile_load(on->test.world, &from, &tile), HD_OK, "%s", error.message);
    return tile;
}

// Each chunk of ground is in a tile of its own, and their seams must still close.
Test(surface_changes, tiles_bring_them_and_take_them_away) {
    static hd_tile *tiles[SKETCH_THINGS + SKETCH_SURFACES];
    tally sums = {0};
    FOR_EACH_CASE(seed, 4) {
        stage *on = stage_begin(seed, seed % 2 ? WITH_SURFACES : WITH_MESH_HILLS, &sums);
        FOR_EACH_WITH_SURFACES(on, id) on->present[id] = false;
        build(on);
        FOR_EACH_WITH_SURFACES(on, id) {
            expect_ok(on, hd_world_attach(on->test.world, tiles[id] = tile_of(on, id)));
            on->present[id] = true;
        }
        look_round(on);
        FOR_EACH_WITH_SURFACES(on, id) {
            if (!one_in(on->plan, 3)) continue;
            expect_ok(on, hd_world_detach(on->test.world, tiles[id]));
            hd_tile_destroy(tiles[id]);
            on->present[id] = false;
        }
        look_round(on);
        stage_end(on);
    }
    expect_hidden_kept_at_most(sums, 0.3);
}

Test(surface_changes, movers_carry_them) {
    static hd_mover movers[SKETCH_THINGS];
    tally sums = {0};
    FOR_EACH_CASE(seed, 4) {
        stage *on = stage_begin(seed, WITH_INSTANCED_SOUPS, &sums);
        FOR_EACH_WITH_SURFACES(on, id) on->present[id] = false;
        build(on);
        hd_world *world = on->test.world;
        FOR_EACH_WITH_SURFACES(on, id) {
            const thing *object = &on->plan->things[id];
            hd_mover_desc desc = {.id = id,
                                  .transform = &object->transform,
                                  .model = object->model,
                                  .hides_nothing = !object->occludes};
            expect_ok(on, hd_mover_add(world, &desc, &movers[id]));
            on->present[id] = true;
        }
        look_round(on);
        FOR_EACH_WITH_SURFACES(on, id) {
            thing *object = &on->plan->things[id];
            if (one_in(on->plan, 2)) random_world_move(&on->land, object);
            expect_ok(on, hd_mover_set_transform(world, movers[id], &object->transform));
            on->present[id] = !one_in(on->plan, 4);
            if (on->present[id]) continue;
            expect_ok(on, id % 2 ? hd_mover_remove(world, movers[id])
                                 : hd_mover_enable(world, movers[id], false));
        }
        look_round(on);
        stage_end(on);
    }
    expect_hidden_kept_at_most(sums, 0.4);
}

static void list_into(hd_view *view, const hd_camera *camera, const trial *test, bool *listed) {
    hd_visible visible;
    cr_assert_eq(hd_cull(view, camera, &visible), HD_OK, "%s", hd_view_error(view)->message);
    mark_listed(&visible, test->id_limit, test->tile_count, listed);
}

static void configure(stage *on, hd_view_desc settings) {
    cr_assert_eq(hd_view_configure(on->test.view, &settings), HD_OK);
}

// Puts a saved and loaded copy in place of the world, and checks that it lists the same.
static void reload(stage *on) {
    trial *test = &on->test;
    hd_error error = {0};
    hd_load_desc from = {.error = &error, .jobs.threads = 1};
    cr_assert_eq(hd_world_save(test->world, &(hd_save_desc){0}, &from.memory_size), HD_OK);
    void *saved = must_allocate(from.memory_size, 1);
    from.memory = saved;
    cr_assert_eq(hd_world_save(test->world,
                               &(hd_save_desc){.memory = saved, .memory_size = from.memory_size},
                               NULL),
                 HD_OK);
    hd_camera camera = camera_of(random_world_walker(&on->land));
    configure(on, (hd_view_desc){0});
    list_into(test->view, &camera, test, test->listed[0]);
    hd_view_destroy(test->view);
    hd_world_destroy(test->world);
    cr_assert_eq(hd_world_load(&from, &test->world), HD_OK, "%s", error.message);
    free(saved);
    cr_assert_eq(hd_view_create(test->world, &(hd_view_desc){0}, &test->view), HD_OK);
    list_into(test->view, &camera, test, test->listed[1]);
    cr_expect_arr_eq(test->listed[0], test->listed[1], test->id_limit + test->tile_count, "case %u",
                     test->seed);
}

Test(surface_changes, a_saved_world_keeps_them_and_their_ids) {
    tally sums = {0};
    FOR_EACH_CASE(seed, 4) {
        stage *on = stage_begin(seed, WITH_SOUPS | (seed % 2 ? WITH_ALL : 0), &sums);
        build(on);
        switch_some(on);
        reload(on);
        look_round(on);
        switch_some(on);
        look_round(on);
        stage_end(on);
    }
    expect_hidden_kept_at_most(sums, 0.3);
}

// Fails if a ray from `camera` reaches an object that is not listed. Returns how many are not.
static uint32_t check_list(stage *on, const hd_camera *camera, const bool *listed) {
    oracle *truth = on->test.truths[0];
    const lens eye = lens_of(camera);
    uint32_t dropped = 0;
    for (uint32_t object = 0; object < oracle_object_count(truth); object++) {
        uint32_t id = oracle_object_id(truth, object);
        hd_box box = oracle_object_bounds(truth, object);
        spot at;
        if (listed[id]) continue;
        dropped += lens_footprint(&eye, &box, &(footprint){0});
        if (oracle_aim(truth, &eye, object, 20, 0, &on->test.random, &at))
            cr_assert_fail("HULLDOWN_CASE=%u: WRONG CULL of object %u, which shows at (%.9g, %.9g)",
                           on->test.seed, id, at.x, at.y);
    }
    return dropped;
}

static double distance_to(hd_box box, const double eye[3]) {
    double gap[3];
    for (int k = 0; k < 3; k++)
        gap[k] = greater(0, greater(box.min[k] - eye[k], eye[k] - box.max[k]));
    return sqrt(dot3(gap, gap));
}

// Kind 1 is on another layer, and kind 2 has a draw distance. Which of those near that distance
// count as drawn is up to the view's own boxes, so they hide if they are listed.
Test(surface_changes, what_the_rules_leave_out_hides_nothing) {
    static const hd_kind kinds[] = {{0}, {.layers = 2}, {.draw_distance = 20}};
    static uint16_t kind_of[SKETCH_THINGS];
    static bool omitted[SKETCH_THINGS];
    uint32_t dropped = 0;
    FOR_EACH_CASE(seed, 6) {
        stage *on = stage_begin(seed, WITH_INSTANCED_SOUPS, NULL);
        hd_world_desc desc = describe(on, on->present);
        for (uint32_t i = 0; i < SKETCH_THINGS; i++) kind_of[i] = (uint16_t)(i % 3);
        hd_objects *instances = &on->plan->sorted.of_form[FORM_INSTANCE];
        instances->kinds = kind_of;
        trial_begin(&on->test, &desc, on->plan->thing_count, seed);
        configure(on, (hd_view_desc){
                          .kinds = kinds, .kind_count = 3, .layer_mask = 1, .weld_metres = -1});
        oracle *truth = on->test.truths[0];
        const uint32_t first = oracle_object_count(truth) - instances->count;
        for (int look = 0; look < 4; look++) {
            hd_camera camera = camera_of(random_world_walker(&on->land));
            bool *listed = on->test.listed[0];
            list_into(on->test.view, &camera, &on->test, listed);
            memset(omitted, 0, sizeof omitted);
            for (uint32_t i = 0; i < instances->count; i++) {
                uint32_t id = oracle_object_id(truth, first + i);
                bool far = distance_to(oracle_object_bounds(truth, first + i), camera.origin) > 20;
                omitted[first + i] = kind_of[i] == 1 || (kind_of[i] == 2 && far && !listed[id]);
                cr_expect(kind_of[i] != 1 || !listed[id]);
            }
            oracle_omit(truth, omitted);
            dropped += check_list(on, &camera, listed);
        }
        stage_end(on);
    }
    if (judges_sums()) cr_expect_gt(dropped, 500);
}

Test(surface_changes, one_list_serves_every_eye_of_a_region) {
    uint32_t dropped = 0;
    FOR_EACH_CASE(seed, 6) {
        stage *on = stage_begin(seed, WITH_SURFACES, NULL);
        build(on);
        for (int look = 0; look < 2; look++) {
            float radius = one_in(on->plan, 6) ? 0 : (float)around(on->plan, 0.05, 1.5);
            float turn = one_in(on->plan, 4) ? 180 : (float)between(on->plan, 0, 30);
            configure(on,
                      (hd_view_desc){.eye_radius = radius, .eye_turn = turn, .weld_metres = -1});
            hd_camera camera = camera_of(any_pose(&on->land));
            list_into(on->test.view, &camera, &on->test, on->test.listed[0]);
            for (int eye = 0; eye < 6; eye++) {
                hd_camera nearby = camera_nearby(&camera, radius, turn, &on->plan->random);
                dropped += check_list(on, &nearby, on->test.listed[0]);
            }
        }
        stage_end(on);
    }
    if (judges_sums()) cr_expect_gt(dropped, 500);
}

// Fails unless all that stands between the sun and the point that `sight` reaches is in `casting`.
static void check_casters(stage *on, const ray *sight, double t, const hd_sun *sun,
                          const bool *casting) {
    oracle *truth = on->test.truths[0];
    ray to_sun = {.end = INFINITY};
    for (int k = 0; k < 3; k++) {
        to_sun.origin[k] = sight->origin[k] + t * sight->direction[k];
        to_sun.direction[k] = sun->direction[k];
    }
    for (uint32_t object = 0; object < oracle_object_count(truth); object++)
        if (!casting[oracle_object_id(truth, object)] &&
            !isinf(oracle_object_entry(truth, object, &to_sun)))
            cr_assert_fail("HULLDOWN_CASE=%u: the caster %u is missing", on->test.seed,
                           oracle_object_id(truth, object));
}

// Checks the shadows on each object that shows, and on each surface. Returns how many objects cast.
static uint32_t check_shadows(stage *on, hd_shadows *shadows, const hd_camera *camera,
                              const hd_sun *sun) {
    trial *test = &on->test;
    hd_visible visible;
    hd_casters casters;
    cr_assert_eq(hd_cull_shadows(test->view, camera, shadows, sun, &visible, &casters), HD_OK);
    mark_listed(&visible, test->id_limit, test->tile_count, test->listed[0]);
    mark_listed(casters.cascades, test->id_limit, test->tile_count, test->listed[1]);
    check_list(on, camera, test->listed[0]);
    oracle *truth = test->truths[0];
    const lens eye = lens_of(camera);
    for (uint32_t object = 0; object < oracle_object_count(truth); object++) {
        spot at;
        if (!oracle_aim(truth, &eye, object, 8, 0, &test->random, &at)) continue;
        ray sight = lens_ray(&eye, at);
        double t = oracle_object_entry(truth, object, &sight);
        if (t < sun->splits[0]) check_casters(on, &sight, t, sun, test->listed[1]);
    }
    for (uint32_t pixel = 0, tile; pixel < 24 * 16; pixel++) {
        ray sight = lens_ray(&eye, pixel_centre(pixel, 24, 16));
        double t = oracle_trace(truth, &sight, &tile);
        if (t < sun->splits[0]) check_casters(on, &sight, t, sun, test->listed[1]);
    }
    return casters.cascades[0].count;
}

Test(surface_changes, what_they_hide_still_casts_shadows_on_what_shows) {
    uint32_t casters[2] = {0}; // with surfaces, and without
    FOR_EACH_CASE(seed, 4) {
        stage *on = stage_begin(seed, WITH_SURFACES, NULL);
        build(on);
        hd_shadows *shadows;
        cr_assert_eq(hd_shadows_create(on->test.world, &(hd_shadows_desc){0}, &shadows), HD_OK);
        for (int look = 0; look < 3; look++) {
            hd_camera camera = camera_of(random_world_walker(&on->land));
            hd_sun sun = {.splits = {200}};
            double bearing = between(on->plan, 0, 2 * M_PI);
            sketch_direction(on->plan, (xyz){sin(bearing), cos(bearing), around(on->plan, 0.1, 3)},
                             sun.direction);
            for (uint32_t skipped = 0; skipped < 2; skipped++) {
                configure(on,
                          (hd_view_desc){.weld_metres = -1, .skip = skipped * HD_PART_SURFACES});
                casters[skipped] += check_shadows(on, shadows, &camera, &sun);
            }
        }
        hd_shadows_destroy(shadows);
        stage_end(on);
    }
    if (judges_sums()) cr_expect_lt(casters[0], casters[1]);
}

Test(surface_changes, a_frame_allocates_nothing) {
    allocations counts = {0};
    stage *on = stage_begin(0, WITH_ALL | WITH_SURFACES, NULL);
    hd_world_desc desc = describe(on, on->present);
    desc.allocator = counting_allocator(&counts);
    trial_begin(&on->test, &desc, on->plan->thing_count, 0);
    configure(on, (hd_view_desc){.queries = true, .quality = 10});
    size_t calls = counts.calls;
    uint32_t clusters = 0;
    for (int look = 0; look < 20; look++) {
        hd_camera camera = camera_of(any_pose(&on->land));
        hd_visible visible;
        float depths[32 * 32];
        switch_some(on);
        cr_assert_eq(hd_cull(on->test.view, &camera, &visible), HD_OK);
        cr_assert_eq(
            hd_query_depths(on->test.view, &(hd_depth_image){.width = 32, .height = 32}, depths),
            HD_OK);
        clusters += visible.counts.clusters;
    }
    cr_expect_eq(counts.calls, calls);
    cr_expect_gt(clusters, 0);
    stage_end(on);
    cr_expect_eq(counts.live_bytes, 0);
}
