// What queries do beyond the promise, which every look of a trial checks.
#include "cameras.h"
#include "depth_check.h"
#include "random_world.h"
#include "support/counting_allocator.h"
#include "support/oracle/must.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

enum {
    PROBES = 300 // several runs, and no multiple of a vector
};

// From the origin, looking north at a wall that is 20 m off and 20 m wide.
static const hd_brush wall = {.box = {{-10, 20, -5}, {10, 21, 10}}};
static const hd_box hidden = {{-1, 60, 0}, {1, 62, 2}}, in_front = {{-1, 10, 0}, {1, 12, 2}};

static hd_world *world_of(hd_world_desc desc) {
    hd_world *world;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    return world;
}

static void cull(hd_view *view, hd_pose pose) {
    hd_camera camera = camera_of(pose);
    cr_assert_eq(hd_cull(view, &camera, &(hd_visible){0}), HD_OK);
}

static hd_view *culled_view(const hd_world *world, hd_pose pose) {
    hd_view *view;
    cr_assert_eq(hd_view_create(world, &(hd_view_desc){.queries = true}, &view), HD_OK);
    cull(view, pose);
    return view;
}

static hd_world *walled_world;
static hd_view *walled_view;

static void build_wall(void) {
    walled_world = world_of((hd_world_desc){.brushes = &wall, .brush_count = 1});
    walled_view = culled_view(walled_world, (hd_pose){0});
}

static void pull_down_wall(void) {
    hd_view_destroy(walled_view);
    hd_world_destroy(walled_world);
}

TestSuite(at_a_wall, .init = build_wall, .fini = pull_down_wall);

static bool shows(const hd_view *view, hd_box box) {
    bool shown = false;
    hd_error error = {0};
    cr_assert_eq(hd_query_box(view, &box, &shown, &error), HD_OK, "%s", error.message);
    return shown;
}

static void expect_refusal(const hd_view *view, const char *words) {
    hd_error error = {0}, image_error = {0};
    bool shown = false;
    float depth = 7;
    cr_expect_eq(hd_query_box(view, &hidden, &shown, &error), HD_ERROR_ARGUMENT, "%s", words);
    cr_expect(strstr(error.message, words), "%s", error.message);
    cr_expect(shown, "a failed query must hide nothing");
    hd_depth_image image = {.width = 1, .height = 1, .error = &image_error};
    cr_expect_eq(hd_query_depths(view, &image, &depth), HD_ERROR_ARGUMENT);
    cr_expect_str_eq(image_error.message, error.message);
    cr_expect_eq(depth, 7);
}

Test(at_a_wall, a_world_with_no_objects_hides_boxes_and_spheres) {
    cr_expect(!shows(walled_view, hidden));
    cr_expect(shows(walled_view, in_front));
    cr_expect(shows(walled_view, (hd_box){{25, 60, 0}, {35, 62, 2}}), "past the wall's end");
    cr_expect(shows(walled_view, (hd_box){{-1, -1, -1}, {1, 1, 1}}), "round the eye");
    cr_expect(!shows(walled_view, (hd_box){{-1, -12, 0}, {1, -10, 2}}), "behind the eye");
    cr_expect(!shows(walled_view, (hd_box){{0, 21.1, 0}, {0, 21.1, 0}}), "just behind the wall");
    cr_expect(!shows(walled_view, (hd_box){{0, 1e12, 0}, {1e9, 2e12, 1e9}}), "past the last layer");
    bool shown[2];
    hd_query_sphere(walled_view, &(hd_sphere){{0, 60, 0}, 5}, &shown[0], NULL);
    hd_query_sphere(walled_view, &(hd_sphere){{0, 60, 0}, 15}, &shown[1], NULL);
    cr_expect(!shown[0] && shown[1]);
}

Test(at_a_wall, an_unsound_box_is_shown_and_spoils_no_other) {
    const double odd[] = {NAN, INFINITY, -INFINITY, 1e300, -1e300};
    for (hd_simd simd = HD_SIMD_SCALAR; hd_simd_name(simd); simd++) {
        if (hd_view_configure(walled_view, &(hd_view_desc){.queries = true, .simd = simd}))
            continue;
        cull(walled_view, (hd_pose){0});
        hd_box boxes[PROBES];
        for (int i = 0; i < PROBES; i++) {
            boxes[i] = i % 7 == 1 ? in_front : hidden;
            if (i % 7 == 3) (i % 2 ? boxes[i].min : boxes[i].max)[i % 3] = odd[i % 5];
            if (i % 7 == 5) boxes[i].min[i % 3] += 3; // inside out
        }
        bool shown[PROBES];
        cr_assert_eq(hd_query_batch(walled_view, &(hd_queries){PROBES, .boxes = boxes}, shown),
                     HD_OK);
        for (int i = 0; i < PROBES; i++) cr_expect_eq(shown[i], i % 7 % 2, "box %d", i);
        hd_sphere balls[] = {{{0, 60, 0}, -1}, {{0, 60, 0}, 1}, {{0, 60, 0}, NAN}};
        cr_assert_eq(hd_query_batch(walled_view, &(hd_queries){3, .spheres = balls}, shown), HD_OK);
        cr_expect(shown[0] && !shown[1] && shown[2]);
    }
}

Test(at_a_wall, a_query_needs_a_cull_that_kept_a_record) {
    expect_refusal(NULL, "view is null");
    cr_assert_neq(hd_cull(walled_view, &(hd_camera){0}, &(hd_visible){0}), HD_OK);
    expect_refusal(walled_view, "no cull");
    cull(walled_view, (hd_pose){0});
    cr_assert_neq(hd_view_configure(walled_view, &(hd_view_desc){.quality = 11}), HD_OK);
    cr_expect(!shows(walled_view, hidden), "a refused setting changes nothing");
    cr_assert_eq(hd_view_configure(walled_view, &(hd_view_desc){.queries = true}), HD_OK);
    expect_refusal(walled_view, "no cull");
    cr_assert_eq(hd_view_configure(walled_view, NULL), HD_OK);
    cull(walled_view, (hd_pose){0});
    expect_refusal(walled_view, "did not ask for queries");
}

static void expect_bad_batch(hd_queries queries, const char *words) {
    hd_error error = {0};
    bool shown = false;
    queries.count = 1;
    queries.error = &error;
    cr_expect_eq(hd_query_batch(walled_view, &queries, &shown), HD_ERROR_ARGUMENT, "%s", words);
    cr_expect(strstr(error.message, words) && shown, "%s", error.message);
}

static void expect_bad_image(hd_depth_image image, hd_status status, const char *words) {
    hd_error error = {0};
    image.error = &error;
    cr_expect_eq(hd_query_depths(walled_view, &image, NULL), status, "%s", words);
    cr_expect(strstr(error.message, words), "%s", error.message);
}

Test(at_a_wall, bad_arguments_are_named) {
    expect_bad_batch((hd_queries){0}, "has 0 of");
    expect_bad_batch((hd_queries){.boxes = &hidden, .float_spheres = (float[4]){0}}, "has 2 of");
    expect_bad_batch((hd_queries){.boxes = &hidden, .stride = 6}, "stride is 6");
    expect_bad_batch((hd_queries){.boxes = &hidden, .origin = {0, NAN}}, "origin[1]");
    cr_expect_eq(hd_query_batch(walled_view, &(hd_queries){0}, NULL), HD_OK, "an empty batch");
    cr_expect_eq(hd_query_batch(walled_view, NULL, NULL), HD_ERROR_ARGUMENT);
    cr_expect_eq(hd_query_box(walled_view, &hidden, NULL, NULL), HD_ERROR_ARGUMENT);
    cr_expect_eq(hd_query_sphere(walled_view, NULL, &(bool){0}, NULL), HD_ERROR_ARGUMENT);
    expect_bad_image((hd_depth_image){.height = 1}, HD_ERROR_ARGUMENT, "width is 0");
    expect_bad_image((hd_depth_image){.width = 1, .height = 16385}, HD_ERROR_LIMIT, "height");
    expect_bad_image((hd_depth_image){.width = 1, .height = 1}, HD_ERROR_ARGUMENT, "depths");
    hd_depth_image right = {.width = 1, .height = 1, .right_eye = true};
    cr_expect_eq(hd_query_depths(walled_view, &right, &(float){0}), HD_ERROR_ARGUMENT);
}

static void ignore_line(void *context, hd_overlay what, const double from[3], const double to[3]) {
    (void)context, (void)what, (void)from, (void)to;
}

Test(at_a_wall, shadow_culls_keep_a_record_and_overlays_leave_it) {
    hd_camera north = camera_of((hd_pose){0}), south = camera_of((hd_pose){.heading = 180});
    hd_shadows *shadows;
    cr_assert_eq(hd_shadows_create(walled_world, &(hd_shadows_desc){.cascade_count = 1}, &shadows),
                 HD_OK);
    cull(walled_view, (hd_pose){.heading = 180});
    hd_sun sun = {.direction = {1, 1, -1}, .splits = {100}};
    cr_assert_eq(
        hd_cull_shadows(walled_view, &north, shadows, &sun, &(hd_visible){0}, &(hd_casters){0}),
        HD_OK);
    cr_assert_eq(hd_view_draw(walled_view, &south, HD_OVERLAY_TILES, ignore_line, NULL), HD_OK);
    cr_expect(shows(walled_view, in_front) && !shows(walled_view, hidden));
    hd_shadows_destroy(shadows);
}

static void expect_stale_after(hd_status change, hd_view *view) {
    cr_assert_eq(change, HD_OK);
    expect_refusal(view, "world has changed");
    cull(view, (hd_pose){0});
    shows(view, hidden);
}

Test(queries, any_change_to_the_world_calls_for_a_new_cull) {
    static const float heights[9];
    hd_model model = {.bounds = {{0, 0, 0}, {1, 1, 1}}};
    hd_world *world = world_of(
        (hd_world_desc){.terrain = {.heights = heights, .columns = 3, .rows = 3, .cell = {1, 1}},
                        .objects = {.bounds = &hidden, .count = 1},
                        .models = &model,
                        .model_count = 1,
                        .capacity = {.movers = 2}});
    hd_view *view = culled_view(world, (hd_pose){0});
    hd_transform place = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    hd_mover box, instance;
    expect_stale_after(hd_mover_add(world, &(hd_mover_desc){.bounds = hidden}, &box), view);
    expect_stale_after(hd_mover_add(world, &(hd_mover_desc){.transform = &place}, &instance), view);
    expect_stale_after(hd_mover_set_bounds(world, box, &in_front), view);
    expect_stale_after(hd_mover_set_transform(world, instance, &place), view);
    expect_stale_after(hd_mover_enable(world, box, false), view);
    expect_stale_after(hd_mover_remove(world, box), view);
    expect_stale_after(hd_world_enable(world, 0, false), view);
    const hd_object_edit removal = {.removed = &(uint32_t){0}, .removed_count = 1};
    expect_stale_after(hd_world_edit_objects(world, &removal), view);
    hd_terrain_edit edit = {.heights = heights, .columns = 1, .rows = 1};
    expect_stale_after(hd_world_edit_terrain(world, &edit), view);
    hd_tile *tile = hd_world_tile(world, 0, 0);
    expect_stale_after(hd_world_detach(world, tile), view);
    expect_stale_after(hd_world_attach(world, tile), view);

    cr_assert_neq(hd_mover_remove(world, box), HD_OK);
    cr_assert_neq(hd_world_enable(world, 99, true), HD_OK);
    shows(view, hidden); // a change that fails is none
    hd_view_destroy(view);
    hd_world_destroy(world);
}

// The same ball in every layout, as a node of a scene graph might hold it.
typedef struct probe {
    hd_box box;
    hd_sphere sphere;
    float float_box[6], float_sphere[4];
} probe;

typedef struct asker {
    const hd_view *view;
    hd_queries queries;
    bool shown[PROBES];
} asker;

static void *ask(void *data) {
    asker *own = data;
    for (int round = 0; round < 20; round++) hd_query_batch(own->view, &own->queries, own->shown);
    return NULL;
}

// On a grid of sixteenths, so that floats hold them exactly. Only the doubles count from zero.
static void scatter_probes(const random_world *land, const double origin[3], probe *probes) {
    for (probe *next = probes; next < probes + PROBES; next++) {
        double centre[3], radius = ceil(around(land->plan, 1, 60)) / 16;
        sketch_point(land->plan, random_world_place(land, one_in(land->plan, 2)), centre);
        next->sphere.radius = next->float_sphere[3] = (float)radius;
        for (int i = 0; i < 3; i++) {
            double local = round((centre[i] - origin[i]) * 16) / 16;
            next->sphere.centre[i] = origin[i] + local;
            next->box.min[i] = origin[i] + local - radius;
            next->box.max[i] = origin[i] + local + radius;
            next->float_sphere[i] = (float)local;
            next->float_box[i] = (float)(local - radius);
            next->float_box[3 + i] = (float)(local + radius);
        }
    }
}

Test(queries, every_layout_on_its_own_thread_agrees_and_allocates_nothing) {
    uint32_t shown = 0, asked = 0;
    FOR_EACH_CASE(seed, 8) {
        sketch *plan = sketch_begin("layouts", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, WITH_ALL_BUT_HOLES);
        allocations counts = {0};
        hd_world_desc desc = sketch_world(plan, NULL);
        desc.allocator = counting_allocator(&counts);
        hd_world *world = world_of(desc);
        hd_pose pose = random_world_walker(&land);
        hd_view *view = culled_view(world, pose);
        const double *at = pose.position, origin[3] = {round(at[0]), round(at[1]), round(at[2])};
        static probe probes[PROBES];
        scatter_probes(&land, origin, probes);

        size_t calls = counts.calls;
        cull(view, pose);
        asker askers[] = {{.queries.boxes = &probes->box},
                          {.queries.spheres = &probes->sphere},
                          {.queries.float_boxes = probes->float_box},
                          {.queries.float_spheres = probes->float_sphere}};
        pthread_t threads[4];
        for (int i = 0; i < 4; i++) {
            askers[i].view = view;
            askers[i].queries.count = PROBES;
            askers[i].queries.stride = sizeof *probes;
            if (i >= 2) memcpy(askers[i].queries.origin, origin, sizeof origin);
            cr_assert_eq(pthread_create(&threads[i], NULL, ask, &askers[i]), 0);
        }
        bool alone[PROBES];
        for (int i = 0; i < PROBES; i++) shown += alone[i] = shows(view, probes[i].box);
        asked += PROBES;
        for (int i = 0; i < 4; i++) {
            pthread_join(threads[i], NULL);
            cr_expect_arr_eq(askers[i].shown, alone, sizeof alone, "case %u, layout %d", seed, i);
        }
        float depths[5 * 3];
        cr_expect_eq(hd_query_depths(view, &(hd_depth_image){.width = 5, .height = 3}, depths),
                     HD_OK);
        cr_expect_eq(counts.calls, calls);
        hd_view_destroy(view);
        hd_world_destroy(world);
        cr_expect_eq(counts.live_bytes, 0);
        free(plan);
    }
    cr_expect(shown > 0 && shown < asked);
}

Test(queries, a_view_that_runs_out_of_memory_keeps_its_record) {
    allocations counts = {0};
    hd_world *world = world_of((hd_world_desc){
        .brushes = &wall, .brush_count = 1, .allocator = counting_allocator(&counts)});
    hd_view *view = culled_view(world, (hd_pose){0});
    for (size_t call = 1;; call++) {
        counts.failing_call = counts.calls + call;
        hd_status status = hd_view_configure(view, &(hd_view_desc){.queries = true});
        if (status == HD_OK) break;
        cr_assert_eq(status, HD_ERROR_MEMORY);
        cr_expect(!shows(view, hidden));
    }
    hd_view_destroy(view);
    hd_world_destroy(world);
    cr_expect_eq(counts.live_bytes, 0);
}

// The world gets the occluders alone, so its walk has nothing of its own to go on for.
static void expect_tight_with_no_objects(unsigned ingredients, double share, double loose_share) {
    tally sums = {0};
    uint32_t closed = 0, loose = 0;
    FOR_EACH_CASE(seed, 6) {
        sketch *plan = sketch_begin("no objects", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, ingredients);
        for (uint32_t i = 0; i < plan->thing_count; i++) plan->things[i].occludes = false;
        hd_world_desc desc = sketch_world(plan, NULL);
        oracle *truth = oracle_create(&desc, DIAGONAL_RISING);
        static const bool none[SKETCH_THINGS];
        hd_world *world = world_of(sketch_world(plan, none));
        hd_view *view;
        hd_view_desc settings = {.queries = true, .weld_metres = -1};
        cr_assert_eq(hd_view_create(world, &settings, &view), HD_OK);
        hd_pose pose = random_world_walker(&land);
        hd_camera camera = camera_of(pose);
        cull(view, pose);

        lens eye = lens_of(&camera);
        for (uint32_t i = 0; i < oracle_object_count(truth); i++) {
            if (oracle_object_id(truth, i) == HD_NO_ID) continue;
            hd_box box = oracle_object_bounds(truth, i);
            bool seen = oracle_aim(truth, &eye, i, 40, 0, &plan->random, &(spot){0});
            bool shown = shows(view, box);
            if (seen && !shown) cr_expect_fail("case %u: object %u is wrongly hidden", seed, i);
            sums.in_view += lens_footprint(&eye, &box, &(footprint){0});
            sums.seen += seen;
            sums.shown = sums.listed += shown;
        }

        static float depths[64 * 36];
        hd_depth_image image = {.width = 64, .height = 36};
        cr_assert_eq(hd_query_depths(view, &image, depths), HD_OK);
        depth_check check = {
            .camera = &camera, .image = &image, .depths = depths, .rays_a_side = 4};
        for (uint32_t pixel = 0; pixel < 64 * 36; pixel++) check_pixel(&check, truth, pixel);
        cr_expect_eq(check.wrong, 0, "case %u", seed);
        closed += check.closed;
        loose += check.loose;
        oracle_destroy(truth);
        hd_view_destroy(view);
        hd_world_destroy(world);
        free(plan);
    }
    expect_hidden_kept_at_most(sums, share);
    expect_loose_pixels_at_most((tally){.closed_pixels = closed, .loose_pixels = loose},
                                loose_share);
}

Test(queries, terrain_alone_hides_boxes_and_fills_the_depth_image) {
    expect_tight_with_no_objects(WITH_TERRAIN, 0.15, 0.5);
}

Test(queries, brushes_alone_hide_boxes_and_fill_the_depth_image) {
    expect_tight_with_no_objects(WITH_BRUSHES, 0.25, 0.2);
}

Test(bits, tell_just_what_is_listed) {
    const uint32_t list[] = {69, 0, 31, 32};
    uint32_t bits[4] = {7, 7, 7, 7};
    cr_assert_eq(hd_list_to_bits(list, 4, 70, bits, NULL), HD_OK);
    cr_expect_arr_eq(bits, ((uint32_t[]){0x80000001, 1, 0x20, 7}), sizeof bits);
    cr_assert_eq(hd_list_to_bits(NULL, 0, 64, bits, NULL), HD_OK);
    cr_expect_arr_eq(bits, ((uint32_t[]){0, 0, 0x20, 7}), sizeof bits);
    cr_expect_eq(hd_list_to_bits(NULL, 0, 0, NULL, NULL), HD_OK);
}

Test(bits, are_all_set_after_a_failure) {
    uint32_t bits[2] = {0};
    hd_error error = {0};
    cr_expect_eq(hd_list_to_bits((uint32_t[]){3, 32}, 2, 32, bits, &error), HD_ERROR_LIMIT);
    cr_expect(strstr(error.message, "list[1] is 32"), "%s", error.message);
    cr_expect(bits[0] == UINT32_MAX && bits[1] == 0);
    cr_expect_eq(hd_list_to_bits(NULL, 1, 32, bits, NULL), HD_ERROR_ARGUMENT);
    cr_expect_eq(hd_list_to_bits(bits, 1, 32, NULL, NULL), HD_ERROR_ARGUMENT);
}
