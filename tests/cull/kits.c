// Houses of a building kit's panels hide what houses of whole walls do.
#include "support/random.h"
#include "viewed_world.h"

#include <math.h>

enum {
    PROPS = 60, // the first ids
    MOST_PANELS = 1024,
    CASES = 24,
    HEADINGS = 12
};

typedef struct house_plan {
    double width, height, thickness, turn; // of a panel, and of the house in radians
    uint32_t columns[2], storeys;
    bool has_pillars;
} house_plan;

typedef struct house {
    hd_transform places[PROPS + MOST_PANELS];
    uint32_t models[PROPS + MOST_PANELS], count;
    double turn;
} house;

static void add_box(house *built, uint32_t model, hd_box box) {
    double c = cos(built->turn), s = sin(built->turn), *low = box.min, size[3];
    for (int i = 0; i < 3; i++) size[i] = box.max[i] - low[i];
    cr_assert_lt(built->count, PROPS + MOST_PANELS);
    built->models[built->count] = model;
    built->places[built->count++] =
        (hd_transform){{{c * size[0], -s * size[1], 0, c * low[0] - s * low[1]},
                        {s * size[0], c * size[1], 0, s * low[0] + c * low[1]},
                        {0, 0, size[2], low[2]}}};
}

// Cuts a box into so many pieces along each axis. Pillars stand between those along `pillar_axis`.
static void add_panels(house *built, hd_box whole, const uint32_t cuts[3], int pillar_axis) {
    for (uint32_t i = 0; i < cuts[0] * cuts[1] * cuts[2]; i++) {
        uint32_t at[3] = {i % cuts[0], i / cuts[0] % cuts[1], i / cuts[0] / cuts[1]};
        hd_box piece;
        for (int k = 0; k < 3; k++) {
            double step = (whole.max[k] - whole.min[k]) / cuts[k];
            piece.min[k] = whole.min[k] + at[k] * step;
            piece.max[k] = whole.min[k] + (at[k] + 1) * step;
        }
        if (pillar_axis >= 0 && at[pillar_axis] > 0) {
            hd_box pillar = piece;
            pillar.max[pillar_axis] = piece.min[pillar_axis] += 0.2;
            pillar.min[1 - pillar_axis] -= 0.05;
            pillar.max[1 - pillar_axis] += 0.05;
            add_box(built, 1, pillar);
        }
        add_box(built, 1, piece);
    }
}

static viewed_world house_of(house_plan plan, bool in_panels, hd_view_desc settings) {
    static house built;
    static const float heights[33 * 33];
    static const hd_brush cube = {.box = {{0, 0, 0}, {1, 1, 1}}};
    static const hd_model models[] = {{.bounds = {{0, 0, 0}, {1, 1, 1}}},
                                      {{{0, 0, 0}, {1, 1, 1}}, .brushes = &cube, .brush_count = 1}};
    built = (house){.turn = plan.turn};
    double half[2] = {plan.columns[0] * plan.width / 2, plan.columns[1] * plan.width / 2};
    double top = plan.storeys * plan.height - 0.5;
    for (int i = 0; i < PROPS; i++) {
        int row = i / 10;
        double x = (half[0] - 1.2) * (i % 10 / 4.5 - 1), y = (half[1] - 1.2) * (row / 2.5 - 1);
        add_box(&built, 0, cube_at(x, y, 0.3 + (uint32_t)i % plan.storeys * plan.height, 0.3));
    }
    for (int side = 0; side < 4; side++) {
        int along = side % 2, across = 1 - along;
        hd_box wall = {{-half[0], -half[1], -0.5}, {half[0], half[1], top}};
        if (side < 2) wall.max[across] = wall.min[across] + plan.thickness;
        if (side >= 2) wall.min[across] = wall.max[across] - plan.thickness;
        uint32_t cuts[3] = {1, 1, in_panels ? plan.storeys : 1};
        if (in_panels) cuts[along] = plan.columns[along];
        add_panels(&built, wall, cuts, plan.has_pillars ? along : -1);
    }
    add_panels(&built, (hd_box){{-half[0], -half[1], top}, {half[0], half[1], top + 0.2}},
               (uint32_t[]){in_panels ? plan.columns[0] : 1, in_panels ? plan.columns[1] : 1, 1},
               -1);
    return viewed_world_of(
        (hd_world_desc){
            .terrain = {heights, .columns = 33, .rows = 33, .cell = {16, 16},
                        .origin = {-250, -250}},
            .objects = {.count = built.count, .transforms = built.places, .models = built.models},
            .models = models,
            .model_count = 2},
        settings);
}

static house_plan any_house(rng *random, int i) {
    double width = rng_between(random, 0.9, 4);
    return (house_plan){width,
                        rng_between(random, 2.5, 4),
                        i % 4 == 3 ? 0 : rng_between(random, 0.1, 0.4),
                        i % 3 ? rng_between(random, 0, 7) : 0,
                        {(uint32_t)ceil(12 / width), (uint32_t)ceil(8 / width)},
                        1 + rng_below(random, 3),
                        i % 5 == 4};
}

// Summed over eyes all round.
static uint32_t props_listed(viewed_world place, double distance, double height) {
    uint32_t total = 0;
    for (int i = 0; i < HEADINGS; i++) {
        double heading = 5 + 360.0 * i / HEADINGS, angle = heading * acos(-1) / 180;
        hd_visible visible =
            look(place, (hd_pose){{-distance * sin(angle), -distance * cos(angle), height},
                                  .heading = heading,
                                  .pitch = -atan2(height, distance) * 180 / acos(-1)});
        for (uint32_t id = 0; id < PROPS; id++) total += lists(visible, id);
    }
    return total;
}

static void compare_with_whole_walls(hd_view_desc settings, double height) {
    rng random = rng_pinned(1);
    for (int i = 0; i < CASES; i++) {
        house_plan plan = any_house(&random, i);
        viewed_world whole = house_of(plan, false, settings), kit = house_of(plan, true, settings);
        for (int distance = 15; distance <= 240; distance *= 2) {
            uint32_t least = props_listed(whole, distance, height);
            uint32_t listed = props_listed(kit, distance, height);
            cr_expect_leq(listed, least + 3 * HEADINGS, "case %d from %d m: %u, and %u if whole", i,
                          distance, listed, least);
            if (distance == 30)
                cr_expect_lt(listed, PROPS * HEADINGS / 3, "case %d: %u", i, listed);
        }
        viewed_world_free(whole);
        viewed_world_free(kit);
    }
}

Test(kits, hide_what_whole_walls_do) {
    compare_with_whole_walls((hd_view_desc){0}, 1.7);
}

Test(kits, hide_what_a_whole_roof_does) {
    compare_with_whole_walls((hd_view_desc){0}, 30);
}

Test(kits, hide_what_whole_walls_do_from_an_eye_with_a_radius) {
    compare_with_whole_walls((hd_view_desc){.eye_radius = 0.25F}, 1.7);
}

// Nine panels in a row, each with a marker behind its middle and behind the seam on its right.
static viewed_world fence_of(hd_view_desc settings) {
    static hd_transform places[27];
    static uint32_t models[27];
    static uint16_t kinds[27] = {[4] = 1};
    static const hd_brush panel = {.box = {{-1, 0, -2}, {1, 0.2, 2}}};
    static const hd_model shapes[] = {
        {{{-1, 0, -2}, {1, 0.2, 2}}, .brushes = &panel, .brush_count = 1},
        {.bounds = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}}}};
    for (int i = 0; i < 27; i++) {
        double x = 2 * (i % 9) - 8 + (i >= 18), times = i < 9 ? 1 : 2;
        places[i] = (hd_transform){{{1, 0, 0, x * times}, {0, 1, 0, 150 * times}, {0, 0, 1, 0}}};
        models[i] = i >= 9;
    }
    return viewed_world_of(
        (hd_world_desc){
            .objects = {.count = 27, .transforms = places, .models = models, .kinds = kinds},
            .models = shapes,
            .model_count = 2},
        settings);
}

static uint32_t markers_listed(viewed_world place) {
    hd_visible visible = look(place, (hd_pose){0});
    uint32_t bits = 0;
    for (uint32_t i = 0; i < 17; i++) bits |= (uint32_t)lists(visible, 9 + i) << i;
    return bits;
}

// The markers behind the middle panel and its two seams.
static const uint32_t behind_the_middle = 1U << 4 | 1U << (9 + 3) | 1U << (9 + 4);

Test(kits, a_panel_that_is_off_or_removed_opens_only_its_own_place) {
    viewed_world place = fence_of((hd_view_desc){0});
    cr_expect_eq(markers_listed(place), 0);
    cr_assert_eq(hd_world_enable(place.world, 4, false), HD_OK);
    cr_expect_eq(markers_listed(place), behind_the_middle);
    cr_assert_eq(hd_world_enable(place.world, 4, true), HD_OK);
    cr_expect_eq(markers_listed(place), 0);
    cr_assert_eq(hd_world_edit_objects(
                     place.world, &(hd_object_edit){.removed = &(uint32_t){4}, .removed_count = 1}),
                 HD_OK);
    cr_expect_eq(markers_listed(place), behind_the_middle);
    viewed_world_free(place);
}

Test(kits, a_panel_that_the_rules_leave_out_hides_nothing) {
    hd_kind kinds[] = {{0}, {.draw_distance = 100}};
    viewed_world place = fence_of((hd_view_desc){.kinds = kinds, .kind_count = 2});
    cr_expect_eq(markers_listed(place), behind_the_middle);
    viewed_world_free(place);
}
