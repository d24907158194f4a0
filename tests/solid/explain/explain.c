// "Why is this hidden?": a worked street, and agreement with the cull in random woods.
#include "../../cull/box_world.h"

#include "world/space.h"

#include <criterion/criterion.h>
#include <hulldown/explain.h>
#include <string.h>

// The eye looks north from the origin. Models are walls 1 m thick, 10 m wide and 10 m high.
enum {
    LEFT_WALL,
    RIGHT_WALL, // a mover
    GLASS,      // before both, and on layer 2
    BEHIND_BOTH,
    BEHIND_THE_EYE,
    DISTANT,
    TINY,
    BEHIND_A_FREE_BRUSH,
    PAST_THE_CORNER, // outside the view, though no one plane of it says so
    NOBODY
};

typedef struct street {
    hd_world *world;
    hd_view *view;
    hd_camera camera;
    hd_mover right_wall;
} street;

static hd_transform wall_at(double x, double y) {
    return (hd_transform){{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, 0}}};
}

static street street_of(bool eye_in_a_brush) {
    static const hd_kind kinds[] = {{0}, {.layers = 2}, {.draw_distance = 500}};
    hd_box wall = {{-5, 0, -5}, {5, 1, 5}};
    hd_box boxes[] = {{{-4, 60, -1}, {4, 62, 1}},        {{-1, -20, -1}, {1, -18, 1}},
                      {{-400, 600, -9}, {-380, 620, 9}}, {{0, 10, 0}, {0.01, 10.01, 0.01}},
                      {{49, 60, -1}, {51, 62, 1}},       {{-300, -100, -900}, {-50, 40, 900}}};
    hd_transform walls[] = {wall_at(-4.9, 30), wall_at(0, 20)}, right = wall_at(4.9, 31);
    hd_brush brushes[] = {{.box = {{18, 30, -5}, {32, 31, 5}}}, {.box = {{-2, -2, -2}, {2, 2, 2}}}};
    hd_objects instances = {.count = 2,
                            .transforms = walls,
                            .ids = (uint32_t[]){LEFT_WALL, GLASS},
                            .kinds = (uint16_t[]){0, 1}};
    hd_world_desc desc = {
        .objects = {.count = 6,
                    .bounds = boxes,
                    .kinds = (uint16_t[]){0, 0, 2, 0, 0, 0},
                    .ids = (uint32_t[]){BEHIND_BOTH, BEHIND_THE_EYE, DISTANT, TINY,
                                        BEHIND_A_FREE_BRUSH, PAST_THE_CORNER}},
        .batches = &instances,
        .batch_count = 1,
        .models =
            &(hd_model){.bounds = wall, .brushes = &(hd_brush){.box = wall}, .brush_count = 1},
        .model_count = 1,
        .brushes = brushes,
        .brush_count = 1U + eye_in_a_brush};
    street made = {.camera = posed((hd_pose){.fov = 60})};
    cr_assert_eq(hd_world_create(&desc, &made.world), HD_OK);
    hd_mover_desc mover = {.id = RIGHT_WALL, .transform = &right};
    cr_assert_eq(hd_mover_add(made.world, &mover, &made.right_wall), HD_OK);
    made.view = view_of(
        made.world,
        (hd_view_desc){.kinds = kinds, .kind_count = 3, .layer_mask = 1, .min_screen_size = 0.02F});
    return made;
}

static void leave(street *place) {
    hd_view_destroy(place->view);
    hd_world_destroy(place->world);
}

static hd_explanation expect(street *place, uint32_t id, hd_verdict verdict, const char *words) {
    hd_explanation why;
    cr_assert_eq(hd_explain(place->view, &place->camera, id, &why), HD_OK);
    cr_assert(why.verdict == verdict && strstr(why.text, words), "%s", why.text);
    cr_assert_eq(why.blocker_count > 0, verdict == HD_VERDICT_OCCLUDED);
    return why;
}

Test(explain, gives_each_reason) {
    street place = street_of(false);
    cr_assert(!expect(&place, LEFT_WALL, HD_VERDICT_LISTED, "object 0 is listed").moving);
    cr_assert(expect(&place, RIGHT_WALL, HD_VERDICT_LISTED, "listed").moving);
    expect(&place, GLASS, HD_VERDICT_OTHER_LAYER, "kind 1 has layers 0x2, and layer_mask is 0x1");
    expect(&place, BEHIND_THE_EYE, HD_VERDICT_OUT_OF_VIEW, "out of view");
    expect(&place, PAST_THE_CORNER, HD_VERDICT_OUT_OF_VIEW, "out of view");
    hd_explanation why = expect(&place, DISTANT, HD_VERDICT_TOO_FAR, "draw_distance of 500 m");
    cr_assert_float_eq(why.distance, hypot(380, 600), 0.1);
    expect(&place, TINY, HD_VERDICT_TOO_SMALL, "min_screen_size is 0.02");
    expect(&place, BEHIND_A_FREE_BRUSH, HD_VERDICT_OCCLUDED, "occluded by a free brush");

    cr_assert_eq(hd_world_enable(place.world, TINY, false), HD_OK);
    cr_assert_eq(hd_mover_enable(place.world, place.right_wall, false), HD_OK);
    expect(&place, TINY, HD_VERDICT_SWITCHED_OFF, "switched off");
    expect(&place, RIGHT_WALL, HD_VERDICT_SWITCHED_OFF, "switched off");
    expect(&place, BEHIND_BOTH, HD_VERDICT_LISTED, "listed");
    leave(&place);
}

// Neither the glass, which is not drawn, nor a brush round the eye is to blame.
Test(explain, blames_just_what_may_hide) {
    for (int round = 0; round < 4; round++) {
        street place = street_of(round & 1);
        if (round & 2) place.camera = posed((hd_pose){.ortho_height = 30});
        hd_explanation why = expect(&place, BEHIND_BOTH, HD_VERDICT_OCCLUDED, " and object ");
        uint32_t blamed = 0;
        for (const hd_blocker *by = why.blockers; by < why.blockers + why.blocker_count; by++) {
            cr_assert(by->surface == HD_SURFACE_BRUSH && by->id <= RIGHT_WALL, "%s", why.text);
            cr_assert_float_eq(by->point[1], 30.5 + by->id, 0.501);
            cr_assert_float_eq(by->target[1], 60, 0.1);
            blamed |= 1U << by->id;
        }
        cr_assert_eq(blamed, 1U << LEFT_WALL | 1U << RIGHT_WALL);
        leave(&place);
    }
}

Test(explain, tells_of_the_nearest_miss_among_objects_with_one_id) {
    street place = street_of(false);
    hd_mover_desc twin = {.id = BEHIND_THE_EYE, .bounds = {{-6, 50, -1}, {-4, 52, 1}}};
    cr_assert_eq(hd_mover_add(place.world, &twin, &(hd_mover){0}), HD_OK);
    cr_assert(expect(&place, BEHIND_THE_EYE, HD_VERDICT_OCCLUDED, "by object 0").moving);
    leave(&place);
}

Test(explain, refuses_bad_input_by_name) {
    street place = street_of(false);
    hd_explanation why = {.blocker_count = 1};
    const char *message = hd_view_error(place.view)->message;
    cr_assert_eq(hd_explain(place.view, &place.camera, NOBODY, &why), HD_ERROR_NOT_FOUND);
    cr_assert(strstr(message, "the id 9") && why.blocker_count == 0);
    cr_assert_eq(hd_explain(place.view, &place.camera, HD_NO_ID, &why), HD_ERROR_NOT_FOUND);
    cr_assert_eq(hd_explain(place.view, NULL, TINY, &why), HD_ERROR_ARGUMENT);
    cr_assert(strstr(message, "camera is null"));
    cr_assert_eq(hd_explain(place.view, &place.camera, TINY, NULL), HD_ERROR_ARGUMENT);
    cr_assert_eq(hd_explain(NULL, &place.camera, TINY, &why), HD_ERROR_ARGUMENT);
    cr_assert_null(hd_verdict_name((hd_verdict)(HD_VERDICT_REPLACED + 1)));
    leave(&place);
}

static void check_blockers(const box_world *trees, const hd_explanation *why) {
    cr_assert(why->blocker_count > 0 && strstr(why->text, "by the terrain"), "%s", why->text);
    for (const hd_blocker *by = why->blockers; by < why->blockers + why->blocker_count; by++) {
        double local[3], point[3];
        bool on_box = true;
        for (int i = 0; i < 3; i++) {
            local[i] = by->point[i] - trees->origin[i];
            on_box &= by->target[i] > why->bounds.min[i] - 1e-6 &&
                      by->target[i] < why->bounds.max[i] + 1e-6;
        }
        hd_turn_point(trees->up, local, point);
        if (!on_box || fabs(point[2] - box_world_ground(point[0], point[1])) > 0.2)
            cr_assert_fail("%s: a line of sight is astray", why->text);
    }
}

// A view with no rules and no beams tells the reasons apart by itself.
Test(explain, agrees_with_the_cull) {
    const hd_kind kinds[] = {{.layers = 2}, {.draw_distance = 150}};
    uint32_t verdicts[HD_VERDICT_OCCLUDED + 1] = {0};
    for (uint32_t seed = 0; seed < 12; seed++) {
        box_world *trees = box_world_create(seed, (box_world_plan){400, 60, 4, 16, 4});
        hd_view_desc desc = {
            .kinds = kinds, .kind_count = 2, .layer_mask = 1, .min_screen_size = 0.003F};
        hd_view *view = view_of(trees->world, desc);
        desc.skip = HD_PART_TERRAIN;
        hd_view *open = view_of(trees->world, desc),
                *bare = view_of(trees->world, (hd_view_desc){.skip = HD_PART_TERRAIN});
        hd_camera camera = posed(box_world_pose(trees));
        hd_visible lists[] = {cull_with(view, &camera), cull_with(open, &camera),
                              cull_with(bare, &camera)};
        uint32_t *places[3];
        for (int i = 0; i < 3; i++) places[i] = places_in(&lists[i], trees->count);
        size_t calls = trees->memory.calls;
        for (uint32_t id = 0; id < trees->count; id += 2) {
            hd_explanation why;
            hd_status status = hd_explain(view, &camera, id, &why);
            bool listed = places[0][id] != HD_NO_ID, allowed = places[1][id] != HD_NO_ID,
                 in_view = places[2][id] != HD_NO_ID;
            // Each view may list different objects that are just out of view.
            bool sound =
                why.verdict == HD_VERDICT_OUT_OF_VIEW || (listed && !in_view) ||
                (why.verdict == HD_VERDICT_OTHER_LAYER
                     ? trees->kinds[id] == 0
                     : in_view && allowed == (listed || why.verdict == HD_VERDICT_OCCLUDED));
            if (status != HD_OK || listed != (why.verdict == HD_VERDICT_LISTED) || !sound)
                cr_assert_fail("seed %u: %s", seed, why.text);
            if (why.verdict == HD_VERDICT_OCCLUDED) check_blockers(trees, &why);
            verdicts[why.verdict]++;
        }
        cr_assert_eq(trees->memory.calls, calls);
        for (int i = 0; i < 3; i++) free(places[i]);
        hd_view_destroy(view);
        hd_view_destroy(open);
        hd_view_destroy(bare);
        box_world_destroy(trees);
    }
    for (hd_verdict verdict = 0; verdict <= HD_VERDICT_OCCLUDED; verdict++)
        cr_assert(verdict == HD_VERDICT_SWITCHED_OFF || verdicts[verdict] > 0, "none is %s",
                  hd_verdict_name(verdict));
}

// Three sheets stand before a crate: one that faces away, an object's, and behind those a free one.
Test(explain, a_surface_is_named_only_where_it_is_drawn) {
    static const float square[] = {-9, 0, -9, 9, 0, -9, 9, 0, 9, -9, 0, -9, 9, 0, 9, -9, 0, 9};
    hd_surface_desc sheet = {.positions = square, .vertex_count = 6, .triangle_count = 2},
                    free_sheet = sheet;
    free_sheet.origin[1] = 30;
    hd_transform places[] = {{{{-1, 0, 0, 0}, {0, -1, 0, 10}, {0, 0, 1, 0}}}, wall_at(0, 20)};
    hd_camera camera = posed((hd_pose){.fov = 60});
    // The second time, the eye is in a brush, and the lines are followed from the crate.
    for (uint32_t in_a_brush = 0; in_a_brush < 2; in_a_brush++) {
        hd_world_desc desc = {
            .objects = {.count = 1, .bounds = &(hd_box){{-1, 60, -1}, {1, 62, 1}}},
            .batches = &(hd_objects){.count = 2, .transforms = places},
            .batch_count = 1,
            .models = &(hd_model){.surfaces = &sheet, .surface_count = 1},
            .model_count = 1,
            .brushes = &(hd_brush){.box = {{-2, -2, -2}, {2, 2, 2}}},
            .brush_count = in_a_brush,
            .surfaces = &free_sheet,
            .surface_count = 1};
        hd_world *world;
        hd_view *view;
        cr_assert(hd_world_create(&desc, &world) == HD_OK &&
                  hd_view_create(world, &(hd_view_desc){0}, &view) == HD_OK);
        hd_explanation why;
        cr_assert_eq(hd_explain(view, &camera, 0, &why), HD_OK);
        cr_expect_str_eq(why.text, in_a_brush ? "object 0 is occluded by a free surface"
                                              : "object 0 is occluded by object 2");
        cr_expect_eq(why.blockers[0].surface, HD_SURFACE_TRIANGLE);
        cr_expect_float_eq(why.blockers[0].point[1], in_a_brush ? 30 : 20, 1e-6);
        hd_view_destroy(view);
        hd_world_destroy(world);
    }
}
