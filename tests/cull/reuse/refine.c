// Refining: its lists are those of an ordinary frame, and it never serves a stale one.
#include "../box_world.h"
#include "../viewed_world.h"

#include "promise/moved_cameras.h"

#include <math.h>
#include <string.h>

enum {
    NOTHING_HIDES = HD_PART_TERRAIN | HD_PART_BRUSHES
};

static const hd_kind kinds[] = {
    {.draw_distance = 220, .lod_distances = {30, 90}},
    {.lod_sizes = {0.2F, 0.05F}},
    {.layers = 2},
    {.culling = HD_CULL_NEVER_OCCLUDED, .draw_distance = 150},
    {.culling = HD_CULL_NEVER},
};

static hd_view_desc refining(hd_view_desc settings) {
    settings.eye_radius = 4;
    settings.eye_turn = 12;
    settings.refine = true;
    return settings;
}

static bool culled_afresh(hd_visible visible) {
    return visible.counts.nodes_tested > 0;
}

// A step of up to a quarter of the region, now and then in a new direction.
static void stroll(rng *random, hd_camera *camera, double course[3], double axis[3]) {
    if (rng_below(random, 8) == 0) random_direction(random, course);
    if (rng_below(random, 8) == 0) random_direction(random, axis);
    camera_turn(camera, axis, 3);
    for (int i = 0; i < 3; i++) camera->origin[i] += course[i];
}

// For each id: a bit for each level that it is listed at. Free it.
static uint8_t *levels_in(const hd_visible *list, uint32_t id_count, float *blends) {
    uint8_t *levels = calloc(id_count, 1);
    hd_group whole = {.count = list->count};
    for (uint32_t g = 0; g < (list->groups ? list->group_count : 1); g++) {
        hd_group group = list->groups ? list->groups[g] : whole;
        for (uint32_t i = group.first; i < group.first + group.count; i++) {
            uint32_t id = list->ids[i];
            if (id >= id_count || levels[id] >> group.lod & 1) cr_assert_fail("%u is repeated", id);
            levels[id] |= (uint8_t)(1 << group.lod);
            blends[id] = list->blends ? list->blends[i] : 1;
        }
    }
    return levels;
}

// Ordinary frames list some nodes whole, so a box query tells what the frustum alone keeps. The
// two round differently, by less than `slack`.
static bool in_frustum(const hd_view *plain, hd_box box, double slack) {
    for (int i = 0; i < 3; i++) {
        box.min[i] -= slack;
        box.max[i] += slack;
    }
    bool shown;
    cr_assert_eq(hd_query_box(plain, &box, &shown, NULL), HD_OK);
    return shown;
}

static void compare_frames(const box_world *trees, hd_view *plain, const hd_visible *expected,
                           const hd_visible *refined) {
    float *blends = calloc(2 * (size_t)trees->count, sizeof *blends);
    uint8_t *wanted = levels_in(expected, trees->count, blends);
    uint8_t *given = levels_in(refined, trees->count, blends + trees->count);
    for (uint32_t id = 0; id < trees->count; id++) {
        if (wanted[id] && given[id]) {
            if (wanted[id] != given[id] || blends[id] != blends[trees->count + id])
                cr_assert_fail("%u has another level", id);
        } else if (wanted[id] || given[id]) {
            // A plane's test keeps boxes beyond the frustum's corners, which the sectors may not.
            cr_assert(given[id] || !in_frustum(plain, trees->boxes[id], -0.05), "%u is missing",
                      id);
        }
    }
    cr_assert_leq(refined->count, expected->count + expected->count / 20 + 10);
    free(wanted);
    free(given);
    free(blends);
}

Test(refine, lists_what_an_ordinary_frame_does) {
    uint32_t frames = 0, fresh = 0;
    for (uint32_t seed = 0; seed < 16; seed++) {
        box_world *trees = box_world_create(seed, (box_world_plan){3000, 200, .kinds = seed % 4 + 2,
                                                                   .tile_cells = 8, .largest = 8});
        hd_kind fading[5];
        memcpy(fading, kinds, sizeof fading);
        fading[0].lod_fade = fading[1].lod_fade = seed % 3 ? 0 : 0.3F;
        hd_view_desc settings = {.skip = NOTHING_HIDES,
                                 .kinds = fading,
                                 .kind_count = seed ? 5 : 0,
                                 .layer_mask = 1,
                                 .min_screen_size = seed % 2 ? 0.01F : 0,
                                 .grouped = seed % 5 != 0,
                                 .order = (hd_order)(seed / 4 % 3),
                                 .queries = true};
        hd_view *plain = view_of(trees->world, settings);
        hd_view *view = view_of(trees->world, refining(settings));
        hd_pose pose = box_world_pose(trees);
        pose.far_plane = seed % 3 == 1 ? 300 : 0;
        hd_camera camera = posed(pose);
        double course[3] = {1, 0, 0}, axis[3] = {0, 1, 0};
        size_t calls = trees->memory.calls;
        for (int frame = 0; frame < 30; frame++, frames++) {
            stroll(&trees->random, &camera, course, axis);
            hd_visible expected = cull_with(plain, &camera), refined = cull_with(view, &camera);
            compare_frames(trees, plain, &expected, &refined);
            fresh += culled_afresh(refined);
        }
        cr_assert_eq(trees->memory.calls, calls, "a frame allocates nothing");
        hd_view_destroy(view);
        hd_view_destroy(plain);
        box_world_destroy(trees);
    }
    cr_assert_lt(fresh, frames / 4, "%u of %u frames were culled afresh", fresh, frames);
}

// A heap is so small that all of it has one level and one fade, and goes to its group in one piece.
Test(refine, groups_whole_chunks_as_an_ordinary_frame_does) {
    enum {
        HEAP = 100,
        COUNT = 60 * HEAP
    };
    static hd_box boxes[COUNT];
    rng random = rng_seeded(1);
    for (uint32_t id = 0; id < COUNT; id++) {
        uint32_t heap = id / HEAP;
        boxes[id] = cube_at(rng_between(&random, 0, 0.01), 10 + 2.0 * heap, 0, 0.001);
    }
    box_world heaps = {.count = COUNT, .boxes = boxes};
    cr_assert_eq(hd_world_create(&(hd_world_desc){.objects = {.bounds = boxes, .count = COUNT}},
                                 &heaps.world),
                 HD_OK);
    for (int fades = 0; fades < 2; fades++) {
        const hd_kind kind = {.lod_distances = {20, 40, 65, 90}, .lod_fade = fades ? 0.3F : 0};
        const hd_view_desc settings = {
            .kinds = &kind, .kind_count = 1, .grouped = true, .queries = true};
        hd_view *plain = view_of(heaps.world, settings);
        hd_view *view = view_of(heaps.world, refining(settings));
        for (int frame = 0; frame < 10; frame++) {
            hd_camera camera = posed((hd_pose){.position = {0, 0.3 * frame, 1}});
            hd_visible expected = cull_with(plain, &camera), refined = cull_with(view, &camera);
            cr_assert(expected.count >= COUNT && refined.count == expected.count);
            compare_frames(&heaps, plain, &expected, &refined);
        }
        hd_view_destroy(view);
        hd_view_destroy(plain);
    }
    hd_world_destroy(heaps.world);
}

enum {
    CRATE,
    WALL,
    BEHIND_THE_EYE,
    MOVER
};

// A wall stands 10 m north of the eye, with a crate behind it.
static viewed_world yard(hd_view_desc settings) {
    const hd_box boxes[] = {cube_at(0, 40, 1, 1), {{-8, 10, 0}, {8, 13, 9}}, cube_at(0, -30, 1, 1)};
    const hd_model wall = {
        .bounds = boxes[WALL], .brushes = &(hd_brush){.box = boxes[WALL]}, .brush_count = 1};
    const hd_objects batches[] = {
        {.count = 1,
         .transforms = &(hd_transform){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
         .ids = (uint32_t[]){WALL}},
        {.count = 1, .bounds = &boxes[BEHIND_THE_EYE], .ids = (uint32_t[]){BEHIND_THE_EYE}}};
    return viewed_world_of((hd_world_desc){.objects = {.bounds = boxes, .count = 1},
                                           .batches = batches,
                                           .batch_count = 2,
                                           .models = &wall,
                                           .model_count = 1,
                                           .capacity.movers = 4},
                           settings);
}

static const hd_view_desc walking = {.eye_radius = 0.5F, .eye_turn = 10, .refine = true};
static const hd_pose in_the_yard = {.position = {0, 0, 1.7}};

static bool covers(viewed_world place, hd_pose pose) {
    hd_camera camera = camera_at(pose);
    return hd_view_covers(place.view, &camera);
}

Test(refine, the_region_is_the_one_that_was_asked_for) {
    viewed_world place = yard(walking);
    cr_assert_not(covers(place, in_the_yard));
    hd_camera centre = camera_at(in_the_yard);
    cr_assert_eq(hd_cull_ahead(place.view, &centre), HD_OK);
    rng random = rng_seeded(1);
    for (int i = 0; i < 500; i++) {
        hd_camera nearby = camera_nearby(&centre, 0.5, 10, &random);
        cr_assert(hd_view_covers(place.view, &nearby));
    }
    cr_assert(covers(place, (hd_pose){.position = {0, 0, 1.7}, .fov = 30}), "a zoom sees no more");
    cr_assert_not(covers(place, (hd_pose){.position = {0.51, 0, 1.7}}));
    cr_assert_not(covers(place, (hd_pose){.position = {0, 0, 1.7}, .heading = 15}));
    cr_assert_not(covers(place, (hd_pose){.position = {0, 0, 1.7}, .fov = 100}));
    cr_assert_not(covers(place, (hd_pose){.position = {0, 0, 1.7}, .near_plane = 20}));
    cr_assert_not(covers(place, (hd_pose){.position = {0, 0, 1.7}, .ortho_height = 20}));
    cr_assert_not(hd_view_covers(place.view, NULL));
    viewed_world_free(place);
}

Test(refine, a_camera_that_has_left_is_culled_afresh) {
    viewed_world place = yard(walking);
    const struct {
        hd_pose pose;
        uint32_t sees;
    } leaps[] = {{{.position = {25, 0, 1.7}}, CRATE},
                 {{.position = {0, 0, 1.7}, .heading = 180}, BEHIND_THE_EYE},
                 {{.position = {0, 0, 1.7}, .near_plane = 20}, CRATE}};
    for (size_t i = 0; i < sizeof leaps / sizeof *leaps; i++) {
        look(place, in_the_yard);
        look(place, in_the_yard);
        hd_visible kept = look(place, in_the_yard);
        cr_assert(!culled_afresh(kept) && !lists(kept, leaps[i].sees));
        cr_assert(lists(look(place, leaps[i].pose), leaps[i].sees), "leap %zu", i);
    }
    viewed_world_free(place);
}

Test(refine, a_longer_view_is_culled_afresh) {
    hd_view_desc settings = walking;
    settings.skip = NOTHING_HIDES;
    settings.min_screen_size = 0.1F;
    viewed_world place = yard(settings);
    cr_assert_not(lists(look(place, in_the_yard), CRATE), "it is too small");
    cr_assert(lists(look(place, (hd_pose){.position = {0, 0, 1.7}, .fov = 20}), CRATE));

    settings.min_screen_size = 0;
    cr_assert_eq(hd_view_configure(place.view, &settings), HD_OK);
    cr_assert_not(lists(look(place, (hd_pose){.position = {0, 0, 1.7}, .far_plane = 20}), CRATE));
    cr_assert(lists(look(place, (hd_pose){.position = {0, 0, 1.7}, .far_plane = 50}), CRATE));
    viewed_world_free(place);
}

Test(refine, a_change_to_the_world_is_seen_at_once) {
    viewed_world place = yard(walking);
    cr_assert_not(lists(look(place, in_the_yard), CRATE));
    cr_assert_eq(hd_world_enable(place.world, WALL, false), HD_OK);
    cr_assert_not(covers(place, in_the_yard));
    cr_assert(lists(look(place, in_the_yard), CRATE));
    cr_assert_eq(hd_world_enable(place.world, WALL, true), HD_OK);
    for (int i = 0; i < 2; i++) cr_assert_not(lists(look(place, in_the_yard), CRATE));
    cr_assert(covers(place, in_the_yard));

    // Enough to make the view grow.
    enum {
        ADDED = 5000
    };
    static hd_box boxes[ADDED];
    static uint32_t ids[ADDED];
    for (uint32_t i = 0; i < ADDED; i++) {
        boxes[i] = cube_at(0, 20 + i, 1, 0.2);
        ids[i] = 10 + i;
    }
    hd_object_edit edit = {.removed = (uint32_t[]){WALL},
                           .removed_count = 1,
                           .objects = {.bounds = boxes, .ids = ids, .count = ADDED}};
    cr_assert_eq(hd_world_edit_objects(place.world, &edit), HD_OK);
    for (int i = 0; i < 3; i++) cr_assert_eq(look(place, in_the_yard).count, ADDED + 1);
    viewed_world_free(place);
}

Test(refine, movers_are_tested_where_they_now_are) {
    hd_view_desc settings = walking;
    settings.queries = true;
    viewed_world place = yard(settings);
    look(place, in_the_yard);
    hd_mover mover;
    cr_assert_eq(hd_mover_add(place.world, &(hd_mover_desc){.id = MOVER}, &mover), HD_OK);
    const struct {
        hd_box box;
        bool seen;
    } places[] = {{cube_at(0, 5, 1, 0.5), true},
                  {cube_at(1, 30, 1, 0.5), false},
                  {cube_at(28, 30, 1, 0.5), true},
                  {cube_at(0, -9, 1, 0.5), false}};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        cr_assert_eq(hd_mover_set_bounds(place.world, mover, &places[i].box), HD_OK);
        cr_assert(covers(place, in_the_yard));
        cr_assert_eq(lists(look(place, in_the_yard), MOVER), places[i].seen, "place %zu", i);
        bool shown;
        cr_assert_eq(hd_query_box(place.view, &places[i].box, &shown, NULL), HD_OK);
        cr_assert_eq(shown, places[i].seen);
    }
    viewed_world_free(place);
}

Test(refine, a_moving_wall_hides_nothing) {
    viewed_world place = yard(walking);
    cr_assert_eq(hd_world_enable(place.world, WALL, false), HD_OK);
    hd_transform where = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    hd_mover gate;
    cr_assert_eq(hd_mover_add(place.world, &(hd_mover_desc){MOVER, .transform = &where}, &gate),
                 HD_OK);
    look(place, in_the_yard);
    where.rows[2][3] = 50;
    cr_assert_eq(hd_mover_set_transform(place.world, gate, &where), HD_OK);
    hd_visible visible = look(place, in_the_yard);
    cr_assert(!culled_afresh(visible) && lists(visible, CRATE));
    viewed_world_free(place);
}

Test(refine, a_list_too_long_to_keep_is_still_whole) {
    enum {
        SIDE = 400
    };
    hd_box *boxes = calloc((size_t)SIDE * SIDE, sizeof *boxes);
    for (int i = 0; i < SIDE * SIDE; i++) {
        div_t at = div(i, SIDE);
        boxes[i] = cube_at(at.rem - 200, at.quot + 500, 0, 0.4);
    }
    viewed_world place = viewed_world_of(
        (hd_world_desc){.objects = {.bounds = boxes, .count = SIDE * SIDE}}, walking);
    for (int i = 0; i < 3; i++) cr_assert_eq(look(place, in_the_yard).count, SIDE * SIDE);
    cr_assert_not(covers(place, in_the_yard));
    viewed_world_free(place);
    free(boxes);
}

Test(refine, bad_settings_are_named) {
    viewed_world place = yard((hd_view_desc){0});
    const struct {
        hd_view_desc settings;
        const char *named;
    } cases[] = {{{.eye_radius = -1}, "eye_radius is -1"},
                 {{.eye_radius = NAN}, "eye_radius"},
                 {{.eye_turn = 181}, "eye_turn is 181"},
                 {{.refine = true}, "neither eye_radius nor eye_turn"},
                 {{.eye_radius = 1, .refine = true, .movers_only = true}, "movers_only"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        cr_assert_eq(hd_view_configure(place.view, &cases[i].settings), HD_ERROR_ARGUMENT);
        cr_assert_not_null(strstr(hd_view_error(place.view)->message, cases[i].named));
    }
    hd_camera camera = camera_at(in_the_yard);
    cr_assert_eq(hd_cull_ahead(place.view, &camera), HD_ERROR_ARGUMENT);
    cr_assert_not_null(strstr(hd_view_error(place.view)->message, "set refine"));

    cr_assert_eq(hd_view_configure(place.view, &(hd_view_desc){.eye_radius = 1, .queries = true}),
                 HD_OK);
    look(place, in_the_yard);
    float depth;
    cr_assert_eq(hd_query_depths(place.view, &(hd_depth_image){.width = 1, .height = 1}, &depth),
                 HD_ERROR_ARGUMENT);
    viewed_world_free(place);
}
