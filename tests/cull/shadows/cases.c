// Worked cases for shadow casters, their rules and their errors.
#include "../box_world.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

// The eye looks north at a ridge 30 m high and 300 m away, on a plain.
enum {
    IN_VIEW,
    BEHIND_THE_HILL, // lower than the line of sight over the ridge
    FAR_BEHIND_THE_HILL,
    BEHIND_THE_EYE,
    OUT_TO_THE_SIDE,
    TREE_COUNT,
    COLUMNS = 65,
    ROWS = 129
};

typedef struct valley {
    hd_world *world;
    hd_view *view;
    hd_camera camera;
    hd_mover movers[TREE_COUNT];
} valley;

static valley valley_of(bool moving, hd_view_desc settings) {
    float *heights = calloc((size_t)COLUMNS * ROWS, sizeof *heights);
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        int row = i / COLUMNS;
        heights[i] = fmaxf(0, 30 - 10 * fabsf((float)row - 46));
    }
    const double places[TREE_COUNT][2] = {{0, 60}, {10, 340}, {0, 900}, {0, -30}, {250, 20}};
    hd_box trees[TREE_COUNT];
    for (int i = 0; i < TREE_COUNT; i++) {
        double x = places[i][0], y = places[i][1];
        trees[i] = (hd_box){{x - 3, y - 3, 0}, {x + 3, y + 3, 28}};
    }
    hd_world_desc desc = {.terrain = {.heights = heights,
                                      .columns = COLUMNS,
                                      .rows = ROWS,
                                      .cell = {10, 10},
                                      .origin = {-320, -160, 0},
                                      .tile_cells = 16},
                          .objects = {.count = moving ? 0 : TREE_COUNT,
                                      .bounds = trees,
                                      .kinds = (uint16_t[]){1, 0, 0, 0, 0}}};
    valley made = {.camera = posed((hd_pose){.position = {0, 0, 2}})};
    cr_assert_eq(hd_world_create(&desc, &made.world), HD_OK);
    for (uint32_t id = 0; moving && id < TREE_COUNT; id++) {
        hd_mover_desc mover = {.id = id, .kind = id == IN_VIEW, .bounds = trees[id]};
        cr_assert_eq(hd_mover_add(made.world, &mover, &made.movers[id]), HD_OK);
    }
    made.view = view_of(made.world, settings);
    free(heights);
    return made;
}

static void leave(valley *place) {
    hd_view_destroy(place->view);
    hd_world_destroy(place->world);
}

static uint32_t bits_of(const hd_visible *list) {
    uint32_t bits = 0;
    for (uint32_t i = 0; i < list->count; i++) bits |= 1U << list->ids[i];
    return bits;
}

// The trees in the last cascade, a bit for each.
static uint32_t casters_in(valley *place, hd_shadows_desc desc, hd_sun sun) {
    hd_shadows *shadows;
    hd_visible visible;
    hd_casters casters;
    cr_assert_eq(hd_shadows_create(place->world, &desc, &shadows), HD_OK);
    cr_assert_eq(hd_cull_shadows(place->view, &place->camera, shadows, &sun, &visible, &casters),
                 HD_OK);
    cr_assert_eq(bits_of(&visible) & ~(1U << IN_VIEW), 0);
    uint32_t bits = bits_of(&casters.cascades[casters.cascade_count - 1]);
    hd_shadows_destroy(shadows);
    return bits;
}

static const hd_shadows_desc one = {0}, two = {.cascade_count = 2};

Test(shadow_cases, a_tree_behind_a_hill_casts_where_its_shadow_falls_in_view) {
    for (int moving = 0; moving < 2; moving++) {
        valley place = valley_of(moving, (hd_view_desc){0});
        hd_sun low_in_the_north = {.direction = {0, 1, 0.1}, .splits = {1000}};
        cr_assert_eq(casters_in(&place, one, low_in_the_north),
                     1U << IN_VIEW | 1U << BEHIND_THE_HILL);
        low_in_the_north.whole_slices = true;
        cr_assert_eq(casters_in(&place, one, low_in_the_north),
                     1U << IN_VIEW | 1U << BEHIND_THE_HILL | 1U << FAR_BEHIND_THE_HILL);
        leave(&place);
    }
}

Test(shadow_cases, trees_out_of_view_cast_only_with_the_sun_behind_them) {
    for (int moving = 0; moving < 2; moving++) {
        valley place = valley_of(moving, (hd_view_desc){0});
        hd_sun south = {.direction = {0, -1, 0.3}, .splits = {200, 250}};
        cr_assert_eq(casters_in(&place, one, south), 1U << IN_VIEW | 1U << BEHIND_THE_EYE);
        cr_assert_eq(casters_in(&place, two, south), 0);
        hd_sun east = {.direction = {1, 0, 0.05}, .splits = {200}};
        cr_assert_eq(casters_in(&place, one, east), 1U << IN_VIEW | 1U << OUT_TO_THE_SIDE);
        hd_sun noon = {.direction = {0, 0, 1e300}, .splits = {200}};
        cr_assert_eq(casters_in(&place, one, noon), 1U << IN_VIEW);

        cr_assert_eq(moving ? hd_mover_enable(place.world, place.movers[BEHIND_THE_EYE], false)
                            : hd_world_enable(place.world, BEHIND_THE_EYE, false),
                     HD_OK);
        cr_assert_eq(casters_in(&place, one, south), 1U << IN_VIEW);
        leave(&place);
    }
}

Test(shadow_cases, the_view_s_rules_choose_receivers_and_their_own_choose_casters) {
    const hd_kind kinds[] = {{.layers = 1}, {.layers = 2}};
    for (int moving = 0; moving < 2; moving++) {
        valley place = valley_of(moving, (hd_view_desc){.kinds = kinds, .kind_count = 2});
        hd_sun south = {.direction = {0, -1, 0.1}, .splits = {50, 70}};
        hd_shadows_desc desc = {
            .cascade_count = 2, .kinds = kinds, .kind_count = 2, .layer_mask = 1};
        cr_assert_eq(casters_in(&place, desc, south), 1U << BEHIND_THE_EYE);
        desc.layer_mask = 2;
        cr_assert_eq(casters_in(&place, desc, south), 1U << IN_VIEW);

        // Looking up, the tree is all that is in view.
        place.camera = posed((hd_pose){.position = {0, 0, 2}, .pitch = 20, .fov = 10});
        south = (hd_sun){.direction = {0, -1, 0}, .splits = {100}};
        cr_assert(casters_in(&place, one, south) & 1U << BEHIND_THE_EYE);
        hd_view_desc without_it = {.kinds = kinds, .kind_count = 2, .layer_mask = 1};
        cr_assert_eq(hd_view_configure(place.view, &without_it), HD_OK);
        cr_assert_eq(casters_in(&place, one, south), 0);
        leave(&place);
    }
}

Test(shadow_cases, lists_are_ordered_from_the_sun_and_grouped_from_the_eye) {
    valley place = valley_of(false, (hd_view_desc){0});
    const hd_kind kinds[] = {{.lod_distances = {100}}};
    hd_shadows_desc desc = {
        .order = HD_ORDER_NEAR_TO_FAR, .kinds = kinds, .kind_count = 1, .grouped = true};
    hd_sun sun = {.direction = {0, 1, 0.01}, .splits = {1000}};
    hd_shadows *shadows;
    hd_visible visible;
    hd_casters casters;
    cr_assert_eq(hd_shadows_create(place.world, &desc, &shadows), HD_OK);
    cr_assert_eq(hd_cull_shadows(place.view, &place.camera, shadows, &sun, &visible, &casters),
                 HD_OK);
    const hd_visible *list = casters.cascades;
    const uint32_t ids[] = {FAR_BEHIND_THE_HILL, BEHIND_THE_HILL, IN_VIEW};
    const hd_group groups[] = {{0, 1, 0, 2}, {1, 0, 2, 1}};
    cr_assert(list->count == 3 && list->group_count == 2);
    cr_assert_arr_eq(list->ids, ids, sizeof ids);
    cr_assert_arr_eq(list->groups, groups, sizeof groups);
    hd_shadows_destroy(shadows);
    leave(&place);
}

Test(shadow_cases, the_camera_s_list_is_hd_cull_s_and_nothing_is_allocated) {
    box_world *trees = box_world_create(4, (box_world_plan){8000, 200, 3, 16, 8});
    hd_view *view =
        view_of(trees->world, (hd_view_desc){.min_screen_size = 0.004F, .jobs.threads = 2});
    hd_view *plain =
        view_of(trees->world, (hd_view_desc){.min_screen_size = 0.004F, .simd = HD_SIMD_SCALAR});
    hd_shadows *shadows[2];
    for (int i = 0; i < 2; i++)
        cr_assert_eq(hd_shadows_create(trees->world, &two, &shadows[i]), HD_OK);
    size_t calls = trees->memory.calls;
    for (int round = 0; round < 20; round++) {
        hd_camera camera = posed(box_world_pose(trees));
        hd_sun sun = {.direction = {1, 1, 1}, .splits = {60, 300}};
        hd_visible got;
        hd_casters casters[2];
        for (int i = 0; i < 2; i++)
            cr_assert_eq(
                hd_cull_shadows(i ? view : plain, &camera, shadows[i], &sun, &got, &casters[i]),
                HD_OK);
        hd_visible expected = cull_with(plain, &camera);
        cr_assert(got.count == expected.count && got.tile_count == expected.tile_count);
        cr_assert_arr_eq(got.ids, expected.ids, got.count * sizeof *got.ids);
        const hd_visible *a = &casters[0].cascades[1], *b = &casters[1].cascades[1];
        cr_assert_eq(a->count, b->count);
        cr_assert_arr_eq(a->ids, b->ids, a->count * sizeof *a->ids);
    }
    cr_assert_eq(trees->memory.calls, calls);
    for (int i = 0; i < 2; i++) hd_shadows_destroy(shadows[i]);
    hd_view_destroy(view);
    hd_view_destroy(plain);
    box_world_destroy(trees);
}

Test(shadow_cases, each_allocation_may_fail_in_a_world_that_is_empty) {
    box_world *trees = box_world_create(1, (box_world_plan){.kinds = 1});
    hd_view *view = view_of(trees->world, (hd_view_desc){0});
    hd_shadows_desc desc = {.cascade_count = 3, .grouped = true, .order = HD_ORDER_NEAR_TO_FAR};
    hd_shadows *shadows;
    size_t bytes = trees->memory.live_bytes, failing = 1;
    for (;; failing++) {
        trees->memory.failing_call = trees->memory.calls + failing;
        hd_status status = hd_shadows_create(trees->world, &desc, &shadows);
        if (status == HD_OK) break;
        cr_assert(status == HD_ERROR_MEMORY && !shadows && trees->memory.live_bytes == bytes);
    }
    cr_assert_gt(failing, 10);
    hd_visible visible;
    hd_casters casters;
    hd_sun sun = {.direction = {1e-300, 0, 0}, .splits = {1e-30F, 1, (float)HD_MAX_COORDINATE}};
    cr_assert_eq(hd_cull_shadows(view, (hd_camera[]){posed(box_world_pose(trees))}, shadows, &sun,
                                 &visible, &casters),
                 HD_OK);
    cr_assert(casters.cascade_count == 3 && casters.cascades[2].count == 0);
    hd_shadows_destroy(shadows);
    hd_view_destroy(view);
    box_world_destroy(trees);
}

Test(shadow_cases, the_least_and_the_greatest_settings_are_sound) {
    valley place = valley_of(false, (hd_view_desc){.terrain_error_metres = 0.1F});
    const float most = (float)HD_MAX_COORDINATE;
    hd_sun sun = {.direction = {0, -1, 0.3}, .splits = {1e-30F, most}};
    cr_assert_eq(casters_in(&place, one, sun), 0);
    cr_assert_eq(casters_in(&place, two, sun) & 9, 1U << IN_VIEW | 1U << BEHIND_THE_EYE);
    sun.margin_metres[1] = most;
    sun.radius_radians = sun.blend = 1;
    cr_assert_eq(casters_in(&place, two, sun), (1U << TREE_COUNT) - 1);
    leave(&place);
}

Test(shadow_cases, bad_input_is_refused_by_name) {
    valley place = valley_of(false, (hd_view_desc){0}), other = valley_of(true, (hd_view_desc){0});
    hd_error error;
    hd_shadows *shadows;
    hd_shadows_desc desc = {.cascade_count = HD_MAX_CASCADES + 1, .error = &error};
    cr_assert_eq(hd_shadows_create(place.world, &desc, &shadows), HD_ERROR_LIMIT);
    cr_assert(!shadows && strstr(error.message, "cascade_count"));
    cr_assert_eq(hd_shadows_create(place.world, &(hd_shadows_desc){.kind_count = 1}, &shadows),
                 HD_ERROR_ARGUMENT);
    cr_assert_eq(hd_shadows_create(NULL, NULL, &shadows), HD_ERROR_ARGUMENT);
    cr_assert_eq(hd_shadows_create(place.world, &two, &shadows), HD_OK);

    const struct {
        hd_sun sun;
        hd_view *view;
        const hd_camera *camera;
        const char *cause;
    } cases[] = {
        {{.splits = {1, 2}}, place.view, &place.camera, "sun.direction"},
        {{.direction = {1, NAN}, .splits = {1, 2}}, place.view, &place.camera, "sun.direction"},
        {{.direction = {1}, .splits = {1}}, place.view, &place.camera, "sun.splits[1]"},
        {{.direction = {1}, .splits = {1, INFINITY}}, place.view, &place.camera, "sun.splits[1]"},
        {{.direction = {1}, .splits = {1, 2}, .margin_metres = {-1}},
         place.view,
         &place.camera,
         "margin_metres[0]"},
        {{.direction = {1}, .splits = {1, 2}, .blend = 2}, place.view, &place.camera, "sun.blend"},
        {{.direction = {1}, .splits = {1, 2}, .radius_radians = NAN},
         place.view,
         &place.camera,
         "radius_radians"},
        {{.direction = {1}, .splits = {1, 2}}, place.view, NULL, "camera is null"},
        {{.direction = {1}, .splits = {1, 2}}, other.view, &place.camera, "different worlds"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_visible visible = {.count = 1};
        hd_casters casters = {.cascade_count = 1};
        cr_assert_eq(hd_cull_shadows(cases[i].view, cases[i].camera, shadows, &cases[i].sun,
                                     &visible, &casters),
                     HD_ERROR_ARGUMENT);
        const char *message = hd_view_error(cases[i].view)->message;
        cr_assert(strstr(message, cases[i].cause) && !visible.count && !casters.cascade_count, "%s",
                  message);
    }
    hd_shadows_destroy(shadows);
    leave(&place);
    leave(&other);
}

// The pile is mapped as one box. Two birds are out of view above, and one of them shades it.
Test(shadows, a_pile_of_objects_receives_as_one_of_them_does) {
    enum {
        PILE = 2000
    };
    static hd_box boxes[PILE + 2];
    for (int i = 0; i < PILE; i++) boxes[i] = (hd_box){{-4, 30, 0}, {4, 38, 8}};
    boxes[PILE] = (hd_box){{3, 37, 80}, {3.5, 37.5, 81}};
    boxes[PILE + 1] = (hd_box){{15, 37, 80}, {15.5, 37.5, 81}};
    hd_world *world;
    const hd_world_desc desc = {.objects = {.count = PILE + 2, .bounds = boxes}};
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    hd_view *view = view_of(world, (hd_view_desc){0});
    hd_shadows *shadows;
    cr_assert_eq(hd_shadows_create(world, &(hd_shadows_desc){0}, &shadows), HD_OK);
    const hd_camera camera = posed((hd_pose){.position = {0, 0, 2}});
    const hd_sun noon = {.direction = {0, 0, 1}, .splits = {60}};
    hd_visible visible;
    hd_casters casters;
    cr_assert_eq(hd_cull_shadows(view, &camera, shadows, &noon, &visible, &casters), HD_OK);
    uint32_t *places = places_in(&casters.cascades[0], PILE + 2);
    cr_assert(visible.count == PILE && casters.cascades[0].count == PILE + 1);
    cr_assert_neq(places[PILE], HD_NO_ID);
    free(places);
    hd_shadows_destroy(shadows);
    hd_view_destroy(view);
    hd_world_destroy(world);
}

// A tower behind the eye shades the ground ahead, which is no object and no terrain.
Test(shadows, a_free_surface_receives_them) {
    const float corners[] = {-50, 5, 0, 50, 5, 0, 0, 90, 0};
    const hd_surface_desc ground = {.positions = corners, .vertex_count = 3, .triangle_count = 1};
    for (uint32_t variant = 0; variant < 3; variant++) {
        valley place = {.camera = posed((hd_pose){.position = {0, 0, 2}})};
        hd_world_desc desc = {
            .objects = {.count = 1, .bounds = &(hd_box){{-2, -14, 0}, {2, -10, 40}}},
            .surfaces = &ground,
            .surface_count = variant > 0};
        cr_assert_eq(hd_world_create(&desc, &place.world), HD_OK);
        place.view = view_of(place.world, (hd_view_desc){.eye_radius = variant == 2 ? 0.5F : 0,
                                                         .refine = variant == 2});
        hd_sun sun = {.direction = {0, -1, 1}, .splits = {100}};
        cr_assert_eq(casters_in(&place, (hd_shadows_desc){0}, sun), variant > 0, "variant %u",
                     variant);
        leave(&place);
    }
}

// An eye that steps back 6 m sees the ground behind this one, in two of a tile's sixteen parts.
Test(shadow_cases, all_the_ground_in_the_fringe_of_a_region_receives) {
    static const float level[33 * 33];
    const hd_box clouds[] = {{{-2, -3, 500}, {-1.5, -2.5, 501}}, {{1.5, -3, 500}, {2, -2.5, 501}}};
    const hd_world_desc desc = {
        .terrain = {level, .columns = 33, .rows = 33, .cell = {4, 4}, .origin = {-64, -64}},
        .objects = {.count = 2, .bounds = clouds}};
    valley place = {.camera = posed((hd_pose){.position = {0, 1, 0.5}})};
    cr_assert_eq(hd_world_create(&desc, &place.world), HD_OK);
    place.view = view_of(place.world, (hd_view_desc){.eye_radius = 6});
    cr_assert_eq(casters_in(&place, one, (hd_sun){.direction = {0, 0, 1}, .splits = {10}}), 3);
    leave(&place);
}
