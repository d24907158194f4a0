// A village of models with generated brushes, against what its full meshes leave visible.
#include "../random_terrain.h"
#include "../ray_caster.h"
#include "support/ceilings.h"
#include "support/oracle/lens.h"

#include <hulldown/hulldown.h>

enum {
    MOST_KINDS = 8,
    PLOTS = 14, // along each side
    BUILDINGS = PLOTS * PLOTS,
    OBJECTS = BUILDINGS + 2000
};

#define PLOT_METRES 20.0

typedef struct village {
    model meshes[MOST_KINDS]; // y up
    double scales[MOST_KINDS];
    uint32_t kind_count;
    hd_transform places[BUILDINGS];
    uint32_t kinds[BUILDINGS];
    hd_box bounds[OBJECTS]; // of the buildings, and then of the things that stand between them
    model all;
} village;

static void lay_out(village *town, rng *random) {
    for (uint32_t i = 0; i < BUILDINGS; i++) {
        uint32_t kind = town->kinds[i] = rng_below(random, town->kind_count), column = i % PLOTS,
                 row = i / PLOTS;
        double turn = rng_between(random, 0, 2 * PI), scale = town->scales[kind];
        double c = scale * cos(turn), s = scale * sin(turn);
        hd_vector shift = random_point(random, (hd_box){{-3, 0, -3}, {3, 0, 3}});
        town->places[i] = (hd_transform){{{c, 0, s, (column + 0.5) * PLOT_METRES + shift.x},
                                          {0, scale, 0, 0},
                                          {-s, 0, c, (row + 0.5) * PLOT_METRES + shift.z}}};
        add_copy(&town->all, &town->meshes[kind], &town->places[i]);
        hd_box own = bounds_of(&town->meshes[kind], 0);
        model box = {0};
        add_box(&box, hd_vector_of(own.min), hd_vector_of(own.max), 0);
        transform_from(&box, 0, &town->places[i]);
        town->bounds[i] = bounds_of(&box, 0);
        model_release(&box);
    }
    double side = PLOTS * PLOT_METRES;
    for (uint32_t i = BUILDINGS; i < OBJECTS; i++) {
        hd_vector foot = random_point(random, (hd_box){{0, 0.01, 0}, {side, 0.01, side}});
        town->bounds[i] = (hd_box){{foot.x, foot.y, foot.z}, {foot.x + 1, 1.8, foot.z + 1}};
    }
    add_quad(&town->all, at(-side, 0, -side), at(-side, 0, 2 * side), at(2 * side, 0, 2 * side),
             at(2 * side, 0, -side));
}

static hd_world *build(const village *town) {
    hd_brush_set sets[MOST_KINDS];
    hd_model models[MOST_KINDS];
    for (uint32_t i = 0; i < town->kind_count; i++) {
        cr_assert_eq(hd_brushes_from_mesh(
                         &(hd_mesh_brushes_desc){.mesh = mesh_of(&town->meshes[i])}, &sets[i]),
                     HD_OK);
        models[i] = (hd_model){bounds_of(&town->meshes[i], 0), .brushes = sets[i].brushes,
                               .brush_count = sets[i].count};
    }
    static const float flat[29 * 29];
    hd_world *world = world_of((hd_world_desc){
        .terrain = {flat, .columns = 29, .rows = 29, .cell = {10, 10}},
        .objects = {.count = BUILDINGS, .transforms = town->places, .models = town->kinds},
        .batches = &(hd_objects){.count = OBJECTS - BUILDINGS, .bounds = town->bounds + BUILDINGS},
        .batch_count = 1,
        .models = models,
        .model_count = town->kind_count,
        .up = HD_UP_Y});
    for (uint32_t i = 0; i < town->kind_count; i++) hd_brush_set_release(&sets[i]);
    return world;
}

// Whether a ray reaches a box, by a centimetre, before a mesh stops it.
static bool reaches(const ray_caster *rays, const ray *line, const hd_box *box) {
    double in = line->start, out = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        double a = (box->min[axis] - line->origin[axis]) / line->direction[axis];
        double b = (box->max[axis] - line->origin[axis]) / line->direction[axis];
        in = hd_max(in, hd_min(a, b));
        out = hd_min(out, hd_max(a, b));
    }
    return in < out &&
           in + 0.01 <
               cast_ray(rays, hd_vector_of(line->origin), hd_vector_of(line->direction)).time;
}

// Tries a grid of rays over the box's place on the screen.
static bool shows(const ray_caster *rays, const lens *eye, const hd_box *box) {
    footprint print;
    if (!lens_footprint(eye, box, &print)) return false;
    for (int i = 0; i < 144; i++) {
        int column = i % 12, row = i / 12;
        spot place = {print.min.x + (print.max.x - print.min.x) * (column + 0.5) / 12,
                      print.min.y + (print.max.y - print.min.y) * (row + 0.5) / 12};
        ray line = lens_ray(eye, place);
        if (fabs(place.x) < 1 && fabs(place.y) < 1 && reaches(rays, &line, box)) return true;
    }
    return false;
}

// Somewhere on a street, and in no building's box.
static hd_pose pose_in(const village *town, rng *random) {
    for (;;) {
        hd_vector eye = random_point(random, (hd_box){{40, 1.7, 40}, {240, 1.7, 240}});
        bool clear = true;
        for (const hd_box *box = town->bounds; box < town->bounds + BUILDINGS; box++) {
            clear = clear && (eye.x < box->min[0] || eye.x > box->max[0] || eye.z < box->min[2] ||
                              eye.z > box->max[2]);
        }
        if (clear)
            return (hd_pose){{eye.x, eye.y, eye.z}, rng_between(random, 0, 360), .up = HD_UP_Y};
    }
}

static void check(village *town) {
    rng random = rng_seeded(60);
    lay_out(town, &random);
    hd_world *world = build(town);
    ray_caster rays = ray_caster_of(&town->all);
    hd_view *view;
    cr_assert_eq(hd_view_create(world, &(hd_view_desc){0}, &view), HD_OK);
    uint32_t kept = 0, seen = 0;
    for (int frame = 0; frame < 16; frame++) {
        hd_pose pose = pose_in(town, &random);
        hd_camera camera;
        hd_visible visible;
        cr_assert(hd_camera_from_pose(&pose, &camera, NULL) == HD_OK &&
                  hd_cull(view, &camera, &visible) == HD_OK);
        bool listed[OBJECTS] = {0};
        for (uint32_t i = 0; i < visible.count; i++) listed[visible.ids[i]] = true;
        lens eye = lens_of(&camera);
        for (uint32_t i = 0; i < OBJECTS; i++) {
            if (!shows(&rays, &eye, &town->bounds[i])) continue;
            cr_assert(listed[i], "object %u shows in frame %d", i, frame);
            seen++;
        }
        kept += visible.count;
    }
    cr_log_info("kept %u of which %u show", kept, seen);
    if (judges_each_case())
        cr_assert(seen > 200 && kept <= 1.5 * seen, "kept %u of which %u show", kept, seen);
    hd_view_destroy(view);
    hd_world_destroy(world);
    caster_release(&rays);
    model_release(&town->all);
    for (uint32_t i = 0; i < town->kind_count; i++) model_release(&town->meshes[i]);
}

static village town;

Test(village, of_generated_models_keeps_at_most_half_as_much_again) {
    town = (village){.kind_count = 3, .scales = {1, 2.5, 5}};
    add_box(&town.meshes[0], at(-5, -3, 0), at(5, 3, 5), LOW_Z);
    add_box(&town.meshes[0], at(-2, -6, 0), at(2, 0, 8), LOW_Z);
    add_gate(&town.meshes[1]);
    add_ball(&town.meshes[2], 6, 0.3);
    for (int i = 0; i < 3; i++) {
        transform_from(&town.meshes[i], 0,
                       &(hd_transform){{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}});
    }
    check(&town);
}

Test(village_data, of_game_models_keeps_at_most_half_as_much_again) {
    static const char *const files[] = {"building_home_A_blue.gltf", "wall_straight.gltf",
                                        "wall_straight_gate.gltf",   "building_bridge_A.gltf",
                                        "mountain_A.gltf",           "tree_single_A.gltf",
                                        "building_castle_blue.gltf"};
    town = (village){.kind_count = 7, .scales = {12, 7, 7, 7, 7, 9, 6}};
    for (uint32_t i = 0; i < town.kind_count; i++) town.meshes[i] = game_model(files[i]);
    check(&town);
}
