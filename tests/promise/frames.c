// What a frame does not depend on, and what it does not cost.
#include "cameras.h"
#include "random_world.h"
#include "support/ceilings.h"
#include "support/counting_allocator.h"
#include "support/oracle/must.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    MAX_TILES = 256,
    SLOTS = SKETCH_THINGS + MAX_TILES
};

static hd_world *world_of(hd_world_desc desc) {
    hd_error error = {0};
    hd_world *world;
    desc.error = &error;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK, "%s", error.message);
    return world;
}

static hd_view *view_of(const hd_world *world, hd_view_desc desc) {
    hd_error error = {0};
    hd_view *view;
    desc.error = &error;
    cr_assert_eq(hd_view_create(world, &desc, &view), HD_OK, "%s", error.message);
    return view;
}

static uint32_t cull_into(hd_view *view, hd_pose pose, bool listed[SLOTS]) {
    hd_camera camera = camera_of(pose);
    hd_visible visible;
    if (hd_cull(view, &camera, &visible) != HD_OK)
        cr_assert_fail("%s", hd_view_error(view)->message);
    mark_listed(&visible, SKETCH_THINGS, MAX_TILES, listed);
    return visible.count;
}

static uint32_t differences(const bool a[SLOTS], const bool b[SLOTS]) {
    uint32_t count = 0;
    for (int i = 0; i < SLOTS; i++) count += a[i] != b[i];
    return count;
}

Test(stays, after_a_teleport_or_a_half_turn_what_a_fresh_view_gives) {
    FOR_EACH_CASE(seed, 4) {
        sketch *plan = sketch_begin("teleport", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, WITH_ALL);
        hd_world *world = world_of(sketch_world(plan, NULL));
        hd_view *veteran = view_of(world, (hd_view_desc){0});
        hd_pose pose = {0};
        for (int frame = 0; frame < 24; frame++) {
            pose.heading += 180;
            if (frame % 2 == 0)
                pose = frame % 4 ? random_world_flier(&land) : random_world_walker(&land);
            if (frame % 12 == 10) pose.ortho_height = 80;
            bool used[SLOTS], fresh[SLOTS];
            hd_view *newcomer = view_of(world, (hd_view_desc){0});
            cull_into(veteran, pose, used);
            cull_into(newcomer, pose, fresh);
            cr_expect_eq(differences(used, fresh), 0, "case %u, frame %d", seed, frame);
            hd_view_destroy(newcomer);
        }
        hd_view_destroy(veteran);
        hd_world_destroy(world);
        free(plan);
    }
}

Test(stays, ten_thousand_kilometres_out_the_same_as_at_the_origin) {
    uint32_t listed = 0, changed = 0;
    FOR_EACH_CASE(seed, 6) {
        static bool lists[2][8][SLOTS];
        for (int far = 0; far < 2; far++) {
            sketch *plan = sketch_begin("far out", seed, QUARTER_TURNS);
            for (int i = 0; i < 3; i++) plan->offset[i] = far * (seed >> i & 1 ? -1e7 : 1e7);
            random_world land =
                random_world_fill(plan, seed % 3 ? WITH_ALL_BUT_HOLES : WITH_TRUNKS | WITH_BRUSHES);
            hd_world_desc desc = sketch_world(plan, NULL);
            trial test;
            trial_begin(&test, &desc, plan->thing_count, seed);
            for (int look = 0; look < 8; look++) {
                hd_pose pose = random_world_walker(&land);
                hd_camera camera = camera_of(pose);
                listed += cull_into(test.view, pose, lists[far][look]);
                if (far && look == 7) trial_look(&test, &camera, 1);
            }
            trial_end(&test);
            free(plan);
        }
        for (int look = 0; look < 8; look++) changed += differences(lists[0][look], lists[1][look]);
    }
    // The two worlds differ by nanometres, as doubles do, which may tip a rare verdict.
    cr_expect_leq(changed, listed / 1000, "%u of %u verdicts differ", changed, listed / 2);
}

Test(frames, real_threads_give_the_same_sets) {
    FOR_EACH_CASE(seed, 3) {
        sketch *plan = sketch_begin("threads", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, WITH_ALL);
        hd_world_desc desc = sketch_world(plan, NULL);
        hd_world *alone = world_of(desc);
        desc.jobs.threads = 3;
        hd_world *shared = world_of(desc);
        hd_view *one = view_of(alone, (hd_view_desc){0});
        hd_view *many = view_of(shared, (hd_view_desc){.jobs.threads = 2 + seed % 3});
        for (int frame = 0; frame < 12; frame++) {
            hd_pose pose = frame % 2 ? random_world_flier(&land) : random_world_walker(&land);
            bool first[SLOTS], second[SLOTS];
            cull_into(one, pose, first);
            cull_into(many, pose, second);
            cr_expect_eq(differences(first, second), 0, "case %u, frame %d", seed, frame);
        }
        hd_view_destroy(one);
        hd_view_destroy(many);
        hd_world_destroy(alone);
        hd_world_destroy(shared);
        free(plan);
    }
}

Test(frames, every_quality_keeps_the_promise_and_the_highest_is_tighter) {
    uint32_t by_fastest = 0, by_tightest = 0;
    FOR_EACH_CASE(seed, 3) {
        sketch *plan = sketch_begin("quality", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, WITH_ALL_BUT_HOLES);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        hd_view *fastest = view_of(test.world, (hd_view_desc){.quality = 1});
        hd_view *tightest = view_of(test.world, (hd_view_desc){.quality = 10});
        for (int quality = 1; quality <= 10; quality++) {
            hd_pose pose = random_world_walker(&land);
            hd_camera camera = camera_of(pose);
            test.base.quality = (float)quality;
            trial_look(&test, &camera, 1);
            bool listed[SLOTS];
            by_fastest += cull_into(fastest, pose, listed);
            by_tightest += cull_into(tightest, pose, listed);
        }
        hd_view_destroy(fastest);
        hd_view_destroy(tightest);
        trial_end(&test);
        free(plan);
    }
    if (!judges_each_case()) return;
    cr_expect_lt(by_tightest, by_fastest, "quality 10 lists %u, and 1 lists %u", by_tightest,
                 by_fastest);
}

// Culls through views of every kernel, quality, order and size.
static uint32_t cull_through_all(hd_view *const *views, int count, const random_world *land) {
    uint32_t listed = 0;
    for (int i = 0; i < count; i++) {
        hd_pose pose = i % 2 ? random_world_flier(land) : random_world_walker(land);
        pose.fov = between(land->plan, 1, 170);
        pose.aspect = around(land->plan, 0.2, 5);
        if (one_in(land->plan, 5)) pose.ortho_height = 200;
        hd_camera left = camera_of(pose), right = left;
        camera_step_aside(&right, 0.065);
        hd_visible visible;
        cr_assert_eq(hd_cull(views[i], &left, &visible), HD_OK);
        cr_assert_eq(hd_cull_stereo(views[i], &left, &right, &visible), HD_OK);
        listed += visible.count;
    }
    return listed;
}

// Adds, moves, switches or removes an occluder, switches an object, and drops or loads a tile.
static void change_between_frames(hd_world *world, const random_world *land, int frame,
                                  hd_mover *mover, hd_tile *tile) {
    thing *object = &land->plan->things[land->plan->thing_count - 1];
    random_world_move(land, object);
    hd_mover_desc desc = {
        .id = object->id, .transform = &object->transform, .model = MODEL_SOLID_CUBE};
    if (frame % 4 == 0) cr_assert_eq(hd_mover_add(world, &desc, mover), HD_OK);
    if (frame % 4 == 1) cr_assert_eq(hd_mover_set_transform(world, *mover, desc.transform), HD_OK);
    if (frame % 4 == 2) cr_assert_eq(hd_mover_enable(world, *mover, false), HD_OK);
    if (frame % 4 == 3) cr_assert_eq(hd_mover_remove(world, *mover), HD_OK);
    if (frame % 2 == 0) cr_assert_eq(hd_world_enable(world, (uint32_t)frame / 4, frame % 4), HD_OK);
    cr_assert_eq((frame % 2 ? hd_world_attach : hd_world_detach)(world, tile), HD_OK);
}

Test(frames, allocate_nothing_and_nor_do_the_changes_between_them) {
    FOR_EACH_CASE(seed, 2) {
        sketch *plan = sketch_begin("allocations", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, WITH_ALL);
        allocations counts = {0};
        hd_world_desc desc = sketch_world(plan, NULL);
        desc.allocator = counting_allocator(&counts);
        hd_world *world = world_of(desc);
        random_world_add_instance(&land);

        hd_view *views[2 * (HD_SIMD_NEON + 1)];
        int view_count = 0;
        for (hd_simd simd = HD_SIMD_BEST; simd <= HD_SIMD_NEON; simd++) {
            if (!hd_simd_available(simd)) continue;
            views[view_count++] = view_of(world, (hd_view_desc){.simd = simd});
            views[view_count++] = view_of(world, (hd_view_desc){.simd = simd,
                                                                .quality = simd % 2 ? 1 : 10,
                                                                .order = (hd_order)(simd % 3),
                                                                .grouped = simd % 2,
                                                                .jobs.threads = simd ? 1 : 2});
        }
        size_t before = counts.calls, listed = 0;
        cr_assert_gt(before, 0);
        hd_tile *tile = hd_world_tile(world, 0, 0);
        hd_mover mover = {0};
        for (int frame = 0; frame < 8; frame++) {
            listed += cull_through_all(views, view_count, &land);
            change_between_frames(world, &land, frame, &mover, tile);
        }
        cr_expect_gt(listed, 0);
        cr_expect_eq(counts.calls, before, "case %u: %zu allocations", seed, counts.calls - before);

        while (view_count--) hd_view_destroy(views[view_count]);
        hd_world_destroy(world);
        cr_expect_eq(counts.live_bytes, 0);
        free(plan);
    }
}
