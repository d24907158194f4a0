// The beam tree as an oracle for the culler. Each object's box goes into the solid as see-through
// polygons, so it has a visible fragment exactly when the promise says that it must be listed.
#include "../random_terrain.h"

#include <hulldown/hulldown.h>

enum {
    OBJECTS = 40,
    BRUSHES = 8
};

typedef struct scene {
    random_terrain land;
    hd_box boxes[OBJECTS];
    double points[BRUSHES][8][3];
    hd_brush brushes[BRUSHES];
    model mesh, walls; // the objects' 12 triangles each come first in `mesh`
    double seen_area[OBJECTS];
} scene;

static void lay_out(scene *small, rng *random, bool has_terrain) {
    raise_hills(&small->land, random, 9, 8, 8, 5, 0);
    for (int i = 0; i < OBJECTS; i++) {
        hd_vector low = random_point(random, (hd_box){{0, 0, -4}, {62, 68, 5}});
        hd_vector high = hd_add(low, random_point(random, (hd_box){{0.1, 0.1, 0.1}, {2, 2, 2}}));
        small->boxes[i] = (hd_box){{low.x, low.y, low.z}, {high.x, high.y, high.z}};
        add_box(&small->mesh, low, high, 0);
    }
    for (uint32_t i = 0; i < small->mesh.count; i++) small->mesh.see_through[i] = true;
    for (int i = 0; i < BRUSHES; i++) {
        hd_transform place =
            random_turn(random, 1, random_point(random, (hd_box){{8, 8, 0}, {56, 62, 4}}));
        small->brushes[i] = tumbled_box(&small->walls, at(8, 6, 0.6), &place, small->points[i]);
    }
    add_copy(&small->mesh, &small->walls, NULL);
    if (has_terrain) add_ground(&small->mesh, &small->land, (hd_diagonal)rng_below(random, 3));
}

static void note(void *context, const hd_polygon *fragment, bool visible) {
    scene *small = context;
    if (visible && fragment->see_through)
        small->seen_area[fragment->triangle / 12] += polygon_area(fragment);
}

typedef struct tally {
    uint32_t visible, listed, in_view;
} tally;

static void check_camera(scene *small, const hd_solid *solid, hd_view *const views[2], rng *random,
                         tally *sum) {
    hd_vector eye = random_point(random, (hd_box){{2, 2, 5.6}, {62, 68, 9}});
    hd_pose pose = {.position = {eye.x, eye.y, eye.z},
                    .heading = atan2(32 - eye.x, 35 - eye.y) * 180 / PI,
                    .pitch = rng_between(random, -30, 10),
                    .roll = rng_between(random, -180, 180),
                    .fov = rng_between(random, 30, 110),
                    .ortho_height = rng_below(random, 4) ? 0 : 20};
    hd_camera camera;
    hd_visible visible, in_view;
    cr_assert_eq(hd_camera_from_pose(&pose, &camera, NULL), HD_OK);
    cr_assert(hd_cull(views[0], &camera, &visible) == HD_OK &&
              hd_cull(views[1], &camera, &in_view) == HD_OK);
    for (int i = 0; i < OBJECTS; i++) small->seen_area[i] = 0;
    // Without back faces, a brush that the near plane cuts open hides nothing, as the promise has
    // it.
    cr_assert_eq(
        hd_solid_visible(solid, &(hd_sight){&camera, .cull_back_faces = true}, note, small), HD_OK);
    bool listed[OBJECTS] = {0};
    for (uint32_t i = 0; i < visible.count; i++) listed[visible.ids[i]] = true;
    for (int i = 0; i < OBJECTS; i++) {
        cr_assert(listed[i] || small->seen_area[i] == 0, "%g square metres of object %d show",
                  small->seen_area[i], i);
        sum->visible += small->seen_area[i] > 0;
    }
    sum->listed += visible.count;
    sum->in_view += in_view.count;
}

Test(culling, lists_every_object_with_a_visible_fragment_and_few_others) {
    rng random = rng_seeded(40);
    tally sum = {0};
    for (int round = 0; round < 10; round++) {
        static scene small;
        lay_out(&small, &random, round % 2);
        hd_solid *solid = solid_of(&small.mesh, HD_POLYGONS_IN_NODES);
        hd_world *world =
            world_of((hd_world_desc){.terrain = round % 2 ? small.land.terrain : (hd_terrain){0},
                                     .objects = {.bounds = small.boxes, .count = OBJECTS},
                                     .brushes = small.brushes,
                                     .brush_count = BRUSHES});
        hd_view *views[2];
        hd_view_create(world, &(hd_view_desc){.quality = 10, .weld_metres = -1}, &views[0]);
        hd_view_create(world, &(hd_view_desc){.skip = HD_PART_TERRAIN | HD_PART_BRUSHES},
                       &views[1]);
        for (int i = 0; i < 12; i++) check_camera(&small, solid, views, &random, &sum);
        for (int i = 0; i < 2; i++) hd_view_destroy(views[i]);
        hd_world_destroy(world);
        hd_solid_destroy(solid);
        model_release(&small.mesh);
        model_release(&small.walls);
    }
    cr_log_info("%u visible, %u listed, %u in view", sum.visible, sum.listed, sum.in_view);
    cr_assert(sum.visible > 500 && 2 * (sum.listed - sum.visible) < sum.in_view - sum.visible,
              "%u visible, %u listed, %u in view", sum.visible, sum.listed, sum.in_view);
}
