// A view's rules for a region of eyes and from another camera, and lists of movers alone.
#include "../box_world.h"
#include "../viewed_world.h"

#include "promise/moved_cameras.h"
#include "support/oracle/lens.h"

#include <string.h>

enum {
    NOTHING_HIDES = HD_PART_TERRAIN | HD_PART_BRUSHES
};

static const hd_kind kinds[] = {{.draw_distance = 120, .lod_distances = {30, 70}},
                                {.lod_sizes = {0.2F, 0.05F}}};

// Each id's level plus one, or zero if it is not listed. Free it.
static uint8_t *levels_in(hd_visible list, uint32_t id_count) {
    uint8_t *levels = calloc(id_count, 1);
    for (const hd_group *group = list.groups; group < list.groups + list.group_count; group++) {
        for (uint32_t i = 0; i < group->count; i++)
            levels[list.ids[group->first + i]] = (uint8_t)(group->lod + 1);
    }
    return levels;
}

static const hd_view_desc all_round = {.skip = NOTHING_HIDES,
                                       .kinds = kinds,
                                       .kind_count = 2,
                                       .min_screen_size = 0.02F,
                                       .grouped = true,
                                       .eye_turn = 180};

static box_world *random_boxes(uint32_t seed) {
    return box_world_create(
        seed, (box_world_plan){3000, 300, .kinds = 2, .tile_cells = 16, .largest = 8});
}

Test(region_rules, list_what_any_eye_would_at_its_finest_level) {
    for (uint32_t seed = 0; seed < 6; seed++) {
        box_world *trees = random_boxes(seed);
        hd_view_desc settings = all_round;
        hd_view *point = view_of(trees->world, settings);
        settings.eye_radius = 6;
        hd_view *ball = view_of(trees->world, settings);
        hd_camera centre = posed(box_world_pose(trees));
        hd_visible wide = cull_with(ball, &centre);
        uint8_t *given = levels_in(wide, trees->count);
        for (int i = 0; i < 20; i++) {
            hd_camera eye = camera_nearby(&centre, settings.eye_radius, 0, &trees->random);
            hd_visible own = cull_with(point, &eye);
            uint8_t *wanted = levels_in(own, trees->count);
            for (uint32_t id = 0; id < trees->count; id++) {
                if (wanted[id] && !(given[id] && given[id] <= wanted[id]))
                    cr_assert_fail("%u is wanted at %d, and given at %d", id, wanted[id],
                                   given[id]);
            }
            cr_assert_lt(wide.count, 2 * own.count + 50);
            free(wanted);
        }
        free(given);
        hd_view_destroy(point);
        hd_view_destroy(ball);
        box_world_destroy(trees);
    }
}

enum {
    WALL,
    CRATE
};

static const hd_box wall = {{-20, 30, -10}, {20, 34, 20}};

// The wall is of kind 0, and may be shown only within a sphere.
static viewed_world crate_behind_a_wall(const hd_sphere *shown_within, hd_view_desc settings) {
    const hd_box crate = cube_at(0, 80, 1, 1);
    const hd_objects crates = {
        .count = 1, .bounds = &crate, .ids = (uint32_t[]){CRATE}, .kinds = (uint16_t[]){1}};
    return viewed_world_of(
        (hd_world_desc){
            .objects = {.count = 1,
                        .transforms = &(hd_transform){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
                        .shown_within = shown_within},
            .batches = &crates,
            .batch_count = 1,
            .models =
                &(hd_model){.bounds = wall, .brushes = &(hd_brush){.box = wall}, .brush_count = 1},
            .model_count = 1},
        settings);
}

static void expect_border_at_zero(viewed_world place) {
    hd_visible inside = look(place, (hd_pose){.position = {0, 1.2, 1}});
    cr_assert(lists(inside, WALL) && !lists(inside, CRATE));
    for (int side = -1; side <= 1; side += 2) {
        hd_visible across = look(place, (hd_pose){.position = {0, 0.9 * side, 1}});
        cr_assert(lists(across, WALL) && lists(across, CRATE));
    }
    hd_visible outside = look(place, (hd_pose){.position = {0, -1.2, 1}});
    cr_assert(!lists(outside, WALL) && lists(outside, CRATE));
    viewed_world_free(place);
}

Test(region_rules, a_wall_that_some_eye_does_not_draw_hides_nothing) {
    expect_border_at_zero(crate_behind_a_wall(
        NULL, (hd_view_desc){
                  .kinds = &(hd_kind){.draw_distance = 30}, .kind_count = 1, .eye_radius = 1}));
    expect_border_at_zero(
        crate_behind_a_wall(&(hd_sphere){{0, 50, 1}, 50}, (hd_view_desc){.eye_radius = 1}));
}

Test(region_rules, a_refined_frame_chooses_proxies_for_its_own_eye) {
    viewed_world place = crate_behind_a_wall(&(hd_sphere){{0, 50, 1}, 50},
                                             (hd_view_desc){.eye_radius = 1, .refine = true});
    for (int step = -9; step <= 9; step += 2) {
        hd_visible visible = look(place, (hd_pose){.position = {0, 0.1 * step, 1}});
        cr_assert_eq(lists(visible, WALL), step > 0);
        cr_assert(step > 0 || lists(visible, CRATE));
    }
    viewed_world_free(place);
}

static bool has_middle_in_view(const lens *optics, const hd_box *box) {
    hd_box middle;
    for (int i = 0; i < 3; i++) middle.min[i] = middle.max[i] = (box->min[i] + box->max[i]) / 2;
    return lens_footprint(optics, &middle, &(footprint){0});
}

// Both views look all round, but one that refines lists only its own camera's frustum.
Test(lod_camera, another_pass_draws_what_the_player_does) {
    for (uint32_t seed = 0; seed < 6; seed++) {
        box_world *trees = random_boxes(seed);
        hd_view_desc settings = all_round;
        hd_view *player = view_of(trees->world, settings);
        settings.refine = seed % 2;
        settings.eye_radius = (float)(seed % 3);
        hd_view *mirror = view_of(trees->world, settings);
        hd_pose elsewhere = box_world_pose(trees);
        elsewhere.fov = 130;
        hd_camera eye = posed(box_world_pose(trees)), other = posed(elsewhere);
        lens optics = lens_of(&other);
        for (int frame = 0; frame < 6; frame++) {
            eye.origin[0] += 0.8 * frame * frame;
            cr_assert_eq(hd_view_set_lod_camera(mirror, &eye), HD_OK);
            uint8_t *wanted = levels_in(cull_with(player, &eye), trees->count);
            uint8_t *given = levels_in(cull_with(mirror, &other), trees->count);
            for (uint32_t id = 0; id < trees->count; id++) {
                bool in_view = !settings.refine || has_middle_in_view(&optics, &trees->boxes[id]);
                if (given[id] != wanted[id] && (given[id] || in_view))
                    cr_assert_fail("seed %u, frame %d: %u differs", seed, frame, id);
            }
            free(wanted);
            free(given);
        }
        hd_view_destroy(player);
        hd_view_destroy(mirror);
        box_world_destroy(trees);
    }
}

Test(lod_camera, decides_what_hides_and_may_be_unset) {
    viewed_world place = crate_behind_a_wall(
        NULL, (hd_view_desc){.kinds = &(hd_kind){.draw_distance = 100}, .kind_count = 1});
    const hd_pose near_the_wall = {.position = {0, 0, 1}};
    hd_camera far_off = camera_at((hd_pose){.position = {500, 0, 1}});
    cr_assert_eq(hd_view_set_lod_camera(place.view, &far_off), HD_OK);
    cr_assert_eq(hd_view_set_lod_camera(place.view, &(hd_camera){0}), HD_ERROR_ARGUMENT);
    hd_visible visible = look(place, near_the_wall);
    cr_assert(!lists(visible, WALL) && lists(visible, CRATE));
    cr_assert_eq(hd_view_set_lod_camera(place.view, NULL), HD_OK);
    visible = look(place, near_the_wall);
    cr_assert(lists(visible, WALL) && !lists(visible, CRATE));
    viewed_world_free(place);
}

Test(movers_only, lists_the_movers_of_a_whole_cull) {
    for (uint32_t seed = 0; seed < 8; seed++) {
        box_world *trees = box_world_create(
            seed, (box_world_plan){3000, 1 + seed * seed * 4, 1, .tile_cells = 16, .largest = 4});
        hd_view_desc settings = {.eye_radius = 0.7F, .eye_turn = seed % 2 ? 180 : 0};
        hd_view *whole = view_of(trees->world, settings);
        settings.movers_only = true;
        hd_view *server = view_of(trees->world, settings);
        for (int i = 0; i < 10; i++) {
            hd_camera camera = posed(box_world_pose(trees));
            hd_visible all = cull_with(whole, &camera), movers = cull_with(server, &camera);
            uint32_t *places = places_in(&all, trees->count), expected = 0;
            for (uint32_t id = trees->plan.objects; id < trees->count; id++)
                expected += places[id] != HD_NO_ID;
            cr_assert(movers.count == expected && movers.tile_count == 0);
            for (uint32_t k = 0; k < movers.count; k++)
                cr_assert(movers.ids[k] >= trees->plan.objects &&
                          places[movers.ids[k]] != HD_NO_ID);
            free(places);
        }
        hd_view_destroy(whole);
        hd_view_destroy(server);
        box_world_destroy(trees);
    }
}
