// The promise for a region of eyes: one cull is held against rays from many cameras in it.
//
// As in trial.h, HULLDOWN_CASE runs one case, and HULLDOWN_SEED and HULLDOWN_ROUNDS give others.
#include "moved_cameras.h"
#include "random_cameras.h"
#include "support/ceilings.h"
#include "support/oracle/must.h"
#include "surface_soups.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum {
    LOOKS = 3,
    WALKED_FRAMES = 16,
    NEARBY_CAMERAS = 10,
    AIMED_RAYS = 14 // a box's corners and six more
};

// The answers of one cull. Each has a flag for every id, and then for every tile.
enum {
    DEFAULT_LIST,
    TIGHTEST_LIST,
    QUERIED,
    ANSWER_COUNT
};

typedef hd_view_desc region_maker(sketch *plan);

typedef struct sums {
    double in_frustum, listed, from_one_eye;
} sums;

static hd_visible cull(trial *test, bool *listed) {
    hd_visible visible;
    hd_status status = test->eye_count == 1 ? hd_cull(test->view, test->cameras, &visible)
                                            : hd_cull_stereo(test->view, &test->cameras[0],
                                                             &test->cameras[1], &visible);
    cr_assert_eq(status, HD_OK, "%s", hd_view_error(test->view)->message);
    mark_listed(&visible, test->id_limit, test->tile_count, listed);
    return visible;
}

static uint32_t list_with(trial *test, hd_view_desc settings, bool *listed) {
    cr_assert_eq(hd_view_configure(test->view, &settings), HD_OK);
    return cull(test, listed).count;
}

static void ask_with(trial *test, hd_view_desc settings, bool *shown) {
    settings.queries = true;
    list_with(test, settings, shown);
    for (uint32_t id = 0; id < test->id_limit; id++) {
        if (test->objects[id] == HD_NO_ID) continue;
        hd_box box = oracle_object_bounds(test->truths[0], test->objects[id]);
        cr_assert_eq(hd_query_box(test->view, &box, &shown[id], NULL), HD_OK);
    }
}

static void compare_kernels(trial *test, hd_view_desc settings, const bool *listed) {
    size_t slots = (size_t)test->id_limit + test->tile_count;
    bool *other = must_allocate(slots, sizeof *other);
    for (settings.simd = HD_SIMD_SCALAR; hd_simd_name(settings.simd); settings.simd++) {
        if (!hd_simd_available(settings.simd)) continue;
        settings.jobs.threads = settings.simd == HD_SIMD_SCALAR ? 3 : 1;
        list_with(test, settings, other);
        cr_assert_arr_eq(other, listed, slots, "case %u: the %s kernel gives another set",
                         test->seed, hd_simd_name(settings.simd));
    }
    free(other);
}

static void check_camera(trial *test, const hd_camera *camera, const hd_view_desc *region,
                         bool *const answers[ANSWER_COUNT]) {
    static const char *const names[] = {"default list", "tightest list", "box query"};
    oracle *truth = test->truths[rng_below(&test->random, (uint32_t)test->cut_count)];
    lens eye = lens_of(camera);
    for (uint32_t slot = 0; slot < test->id_limit + test->tile_count; slot++) {
        bool tile = slot >= test->id_limit;
        if (!tile && test->objects[slot] == HD_NO_ID) continue;
        int answer = TIGHTEST_LIST; // which has no weld, nor has the query
        if (answers[answer][slot]) answer = answers[QUERIED][slot] ? DEFAULT_LIST : QUERIED;
        if (answers[answer][slot]) continue;
        double weld = answer == DEFAULT_LIST ? 0.001 : 0;
        spot at;
        if (!(tile
                  ? oracle_aim_at_tile(truth, &eye, slot - test->id_limit, weld, &test->random, &at)
                  : oracle_aim(truth, &eye, test->objects[slot], AIMED_RAYS, weld, &test->random,
                               &at)))
            continue;
        ray line = lens_ray(&eye, at);
        hd_box box = tile ? oracle_tile_bounds(truth, slot - test->id_limit)
                          : oracle_object_bounds(truth, test->objects[slot]);
        const double *from = test->eyes[0].origin;
        cr_assert_fail(
            "HULLDOWN_CASE=%u, look %u, radius %g, turn %g, %c up: WRONG CULL of %s %u in the %s.\n"
            "From the camera's origin it spans (%.3f, %.3f, %.3f) to (%.3f, %.3f, %.3f), and is "
            "seen from (%.4f, %.4f, %.4f) along (%.6f, %.6f, %.6f), from t = %g",
            test->seed, test->look, region->eye_radius, region->eye_turn,
            hd_world_describe(test->world).up == HD_UP_Y ? 'y' : 'z', tile ? "tile" : "object",
            tile ? slot - test->id_limit : slot, names[answer], box.min[0] - from[0],
            box.min[1] - from[1], box.min[2] - from[2], box.max[0] - from[0], box.max[1] - from[1],
            box.max[2] - from[2], line.origin[0] - from[0], line.origin[1] - from[1],
            line.origin[2] - from[2], line.direction[0], line.direction[1], line.direction[2],
            line.start);
    }
}

static void look(trial *test, hd_view_desc region, sums *total) {
    size_t slots = (size_t)test->id_limit + test->tile_count;
    bool *flags = must_allocate(ANSWER_COUNT, slots);
    bool *const answers[ANSWER_COUNT] = {flags, flags + slots, flags + 2 * slots};
    hd_view_desc tightest = region, asked = region, open = region;
    tightest.quality = 10;
    asked.quality = (float)rng_between(&test->random, 1, 10);
    tightest.weld_metres = asked.weld_metres = -1;
    open.skip = HD_PART_TERRAIN | HD_PART_BRUSHES;

    test->eyes[0] = lens_of(test->cameras);
    total->in_frustum += list_with(test, open, flags);
    total->from_one_eye += list_with(test, (hd_view_desc){0}, flags);
    total->listed += list_with(test, region, answers[DEFAULT_LIST]);
    list_with(test, tightest, answers[TIGHTEST_LIST]);
    ask_with(test, asked, answers[QUERIED]);
    compare_kernels(test, region, answers[DEFAULT_LIST]);
    for (int i = 0; i < NEARBY_CAMERAS; i++) {
        hd_camera camera = camera_nearby(&test->cameras[i % test->eye_count], region.eye_radius,
                                         region.eye_turn, &test->random);
        check_camera(test, &camera, &region, answers);
    }
    free(flags);
}

static random_world fill(sketch *plan, unsigned ingredients) {
    return (ingredients & WITH_SURFACES ? random_world_with_surfaces
                                        : random_world_fill)(plan, ingredients);
}

static sums explore(uint32_t cases, unsigned ingredients, camera_maker *make_camera,
                    region_maker *make_region) {
    sums total = {0};
    FOR_EACH_CASE(seed, cases) {
        sketch *plan = sketch_begin(criterion_current_test->name, seed, QUARTER_TURNS);
        random_world land = fill(plan, ingredients);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        for (test.look = 0; test.look < LOOKS; test.look++) {
            test.eye_count = make_camera(&land, test.cameras);
            look(&test, make_region(plan), &total);
        }
        trial_end(&test);
        free(plan);
    }
    cr_log_info("%s: %.0f in the frustum, %.0f listed, %.0f from one eye",
                criterion_current_test->name, total.in_frustum, total.listed, total.from_one_eye);
    return total;
}

static hd_view_desc a_step(sketch *plan) {
    return (hd_view_desc){.eye_radius = (float)around(plan, 0.05, 0.6)};
}

static hd_view_desc any_region(sketch *plan) {
    hd_view_desc region = {.eye_radius = (float)around(plan, 0.01, 8)};
    if (!one_in(plan, 3)) region.eye_turn = (float)around(plan, 0.5, 100);
    if (region.eye_turn > 0 && one_in(plan, 4)) region.eye_radius = 0;
    return region;
}

static hd_view_desc all_round(sketch *plan) {
    return (hd_view_desc){.eye_radius = one_in(plan, 3) ? 0 : (float)around(plan, 0.05, 1.5),
                          .eye_turn = 180};
}

// Of what one eye's cull hides, a region's lists at most this share.
static void expect_share_lost(sums total, double share) {
    if (!judges_sums()) return;
    cr_expect_leq(total.listed - total.from_one_eye,
                  share * (total.in_frustum - total.from_one_eye));
}

Test(region, terrain_hides_from_a_step_away) {
    expect_share_lost(explore(8, WITH_TERRAIN, walker, a_step), 0.15);
}

Test(region, trunks_and_brushes_hide_from_a_step_away) {
    expect_share_lost(explore(8, WITH_TRUNKS | WITH_BRUSHES, walker, a_step), 0.42);
}

Test(region, all_occluders_hide_together) {
    expect_share_lost(explore(8, WITH_ALL_BUT_HOLES, walker, a_step), 0.2);
}

Test(region, surfaces_hide_from_a_step_away) {
    expect_share_lost(explore(6, WITH_SURFACES, walker, a_step), 0.25);
    explore(4, WITH_ALL | WITH_SURFACES, walker_or_flier, any_region);
    explore(2, WITH_ALL | WITH_SURFACES, walker_or_flier, all_round);
}

Test(region, may_be_of_any_size) {
    explore(8, WITH_ALL, walker_or_flier, any_region);
    explore(3, WITH_TERRAIN | WITH_HOLES | WITH_MANY_SAMPLES, walker, any_region);
    explore(3, WITH_ALL, looking_down, any_region);
}

Test(region, may_look_all_round) {
    explore(6, WITH_ALL, walker_or_flier, all_round);
}

Test(region, may_be_round_any_camera) {
    camera_maker *const makers[] = {any_lens,     from_cglm, off_centre, oblique_or_mirrored,
                                    orthographic, stereo};
    for (size_t i = 0; i < sizeof makers / sizeof *makers; i++)
        explore(3, WITH_ALL, makers[i], any_region);
}

// Each frame's list is held against its own camera, or pair of cameras.
static uint32_t walk(trial *test, hd_view_desc settings) {
    settings.refine = true;
    settings.weld_metres = -1;
    do settings.simd = (hd_simd)(1 + rng_below(&test->random, 8));
    while (!hd_simd_available(settings.simd));
    cr_assert_eq(hd_view_configure(test->view, &settings), HD_OK);
    bool *listed = must_allocate((size_t)test->id_limit + test->tile_count, sizeof *listed);
    uint32_t refined = 0;
    double course[3], axis[3];
    for (test->look = 0; test->look < WALKED_FRAMES; test->look++) {
        if (test->look % 7 == 0) random_direction(&test->random, course);
        if (test->look % 9 == 0) random_direction(&test->random, axis);
        hd_visible visible = cull(test, listed);
        refined += visible.counts.nodes_tested == 0;
        test->eyes[0] = lens_of(test->cameras);
        for (hd_camera *eye = test->cameras; eye < test->cameras + test->eye_count; eye++) {
            // Where no region serves, a frame is an ordinary one, and both sides may hide.
            const lens own = lens_of(eye);
            bool two_sided =
                !hd_view_covers(test->view, eye) && trial_starts_at_the_ground(test, &own);
            for (int cut = 0; cut < test->cut_count; cut++)
                oracle_ground(test->truths[cut])->has_underside = two_sided;
            check_camera(test, eye, &settings, (bool *const[]){listed, listed, listed});
            if (settings.eye_turn > 0) camera_turn(eye, axis, settings.eye_turn / 3);
            for (int i = 0; i < 3; i++) eye->origin[i] += course[i] * settings.eye_radius / 3;
        }
    }
    free(listed);
    return refined;
}

Test(region, refined_lists_hold_along_a_walk) {
    camera_maker *const makers[] = {walker, walker,       flier,   from_cglm, oblique_or_mirrored,
                                    stereo, orthographic, any_lens};
    uint32_t frames = 0, refined = 0;
    FOR_EACH_CASE(seed, 24) {
        sketch *plan = sketch_begin("refined", seed, QUARTER_TURNS);
        random_world land = fill(plan, seed % 3 ? WITH_ALL : WITH_ALL | WITH_SURFACES);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.eye_count = makers[seed % 8](&land, test.cameras);
        refined += walk(&test, any_region(plan));
        frames += WALKED_FRAMES;
        trial_end(&test);
        free(plan);
    }
    cr_log_info("%u of %u frames were refined", refined, frames);
    if (judges_sums()) cr_expect_gt(refined, frames / 2);
}
