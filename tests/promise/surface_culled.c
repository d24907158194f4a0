// What meshes must cull at the default settings.
#include "case.h"
#include "surface_mesh.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <math.h>

static const xyz unturned[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

// Something over the top of every wall here, so that listing nothing fails too.
static viewing with_landmark(sketch *plan) {
    sketch_marker(plan, (xyz){-20, 100, 38}, 2, STAYS);
    return looking_ahead(plan);
}

// An object behind a point on an occluder: from a few metres behind it to ten times as far.
static void hide_behind(sketch *plan, xyz through, double width_there) {
    double times = around(plan, 1.2, 10);
    sketch_marker(plan, beyond(EYE, through, times), width_there * times, CULLED);
}

static viewing open_wall(sketch *plan) {
    double y = between(plan, 20, 30);
    bool from_its_back = one_in(plan, 3);
    mesh *wall = mesh_begin(from_its_back ? HD_SIDES_BOTH : HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-6, y, -2}, (xyz){6, y, 6}, 1U << plan->seed % 7);
    if (from_its_back) mesh_reverse(wall, 0);
    sketch_mesh(plan, wall);
    hide_behind(plan, (xyz){between(plan, -2, 2), y, 2}, between(plan, 1, 3));
    return with_landmark(plan);
}

Test(mesh_culled, behind_a_wall_however_finely_it_is_cut) {
    prove(open_wall, ANY_HEADING);
}

// From this far, its clusters each look smaller than any piece that is worth drawing.
static viewing finest_wall(sketch *plan) {
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-6, 90, -2}, (xyz){6, 90, 6}, 64);
    sketch_mesh(plan, wall);
    hide_behind(plan, (xyz){between(plan, -2, 2), 90, 2}, 3);
    return with_landmark(plan);
}

Test(mesh_culled, behind_a_wall_of_tiny_triangles) {
    prove(finest_wall, ANY_HEADING);
}

static xyz on_cliff(const void *context, double u, double v) {
    double bumps = *(const double *)context * sin(40 * u) * sin(23 * v + 9 * u);
    return (xyz){24 * u - 12, 30 + 3 * v + bumps, 12 * v - 4};
}

static viewing cliff(sketch *plan) {
    mesh *rock = mesh_begin(HD_SIDES_FRONT);
    mesh_patch(rock, on_cliff, &(double){between(plan, 0.1, 0.6)}, 8 + 7 * (plan->seed % 8),
               6 + 5 * (plan->seed % 8));
    sketch_mesh(plan, rock);
    hide_behind(plan, (xyz){between(plan, -4, 4), 33, 2}, between(plan, 1, 4));
    return with_landmark(plan);
}

Test(mesh_culled, behind_a_rough_cliff) {
    prove(cliff, ANY_HEADING);
}

// Ground in chunks of 32 m, with a ridge along y = 64.
static xyz on_chunk(const void *context, double u, double v) {
    const xyz *corner = context;
    double x = corner->x + 32 * u, y = corner->y + 32 * v;
    double height = corner->z * exp(-pow((y - 64) / 16, 2)) * (1 + 0.1 * sin(x / 7));
    return (xyz){x, y, round(256 * height) / 256};
}

static void add_chunks(sketch *plan, double height) {
    uint32_t cuts = 4U << rng_below(&plan->random, 3);
    for (int x = -64; x < 64; x += 32) {
        for (int y = -16; y < 112; y += 32) {
            mesh *ground = mesh_begin(HD_SIDES_FRONT);
            mesh_patch(ground, on_chunk, &(xyz){x, y, height}, cuts, cuts);
            sketch_mesh(plan, ground);
        }
    }
}

// The first object is behind the seam x = 0, and the second behind the seam y = 48 too.
static viewing hill_of_chunks(sketch *plan) {
    add_chunks(plan, between(plan, 12, 16));
    hide_behind(plan, (xyz){0, 90, 9}, between(plan, 2, 4));
    sketch_marker(plan, (xyz){between(plan, -30, 30), between(plan, 95, 110), 4}, 7, CULLED);
    return with_landmark(plan);
}

Test(mesh_culled, behind_a_hill_in_chunks) {
    prove(hill_of_chunks, ANY_HEADING);
}

Test(mesh_culled, behind_a_hill_whose_chunks_are_in_separate_tiles) {
    FOR_EACH_CASE(seed, 6) {
        sketch *plan = sketch_begin("tiled hill", 4 * seed, ANY_HEADING); // whose meshes are free
        viewing seen = hill_of_chunks(plan);
        hd_world_desc whole = sketch_world(plan, NULL), bare = whole;
        bare.surface_count = 0;
        bare.capacity = (hd_capacity){.objects = 100, .tiles = 100};
        trial test;
        trial_begin(&test, &bare, plan->thing_count, seed);
        for (uint32_t i = 0; i < plan->surface_count; i++) {
            hd_tile_desc chunk = {.surfaces = &plan->surfaces[i], .surface_count = 1};
            hd_tile *tile;
            cr_assert_eq(hd_tile_create(test.world, &chunk, &tile), HD_OK);
            cr_assert_eq(hd_world_attach(test.world, tile), HD_OK);
        }
        trial_set_truth(&test, &whole);
        trial_look(&test, seen.cameras, 1);
        for (uint32_t id = 0; id < plan->thing_count; id++)
            if (plan->things[id].fate == CULLED) trial_expect_culled(&test, id);
        trial_end(&test);
        free(plan);
    }
}

static viewing ground_from_above(sketch *plan) {
    add_chunks(plan, between(plan, 0, 10));
    double pitch = plan->seed % 2 ? -90 : between(plan, -80, -45), height = between(plan, 60, 150);
    hd_pose pose =
        sketch_pose(plan, (xyz){0, 48 + height / tan(pitch * M_PI / 180), height}, 0, pitch);
    if (one_in(plan, 3)) pose.ortho_height = 100;
    for (int i = -1; i <= 1; i++)
        sketch_marker(plan, (xyz){32 * i, 48, -20}, between(plan, 1, 5), CULLED);
    sketch_marker(plan, (xyz){5, 30, 1}, 2, STAYS);
    return from_pose(pose);
}

Test(mesh_culled, under_the_ground_from_high_above) {
    prove(ground_from_above, ANY_HEADING);
}

// A wall of 2 m panels, each an instance of one model. Some are turned round, or mirrored.
static viewing kit_wall(sketch *plan, bool closed) {
    mesh *panel = mesh_begin(closed || one_in(plan, 2) ? HD_SIDES_FRONT : HD_SIDES_BOTH);
    if (closed)
        mesh_box(panel, (xyz){-1, -0.125, 0}, (xyz){1, 0.125, 3}, 1);
    else
        mesh_wall(panel, (xyz){-1, 0, 0}, (xyz){1, 0, 3}, 1);
    uint32_t model = sketch_mesh_model(plan, panel);
    double y = between(plan, 12, 60), shift = between(plan, -1, 1);
    for (int x = -5; x <= 5; x += 2) {
        for (int z = -2; z <= 1; z += 3) {
            double across = one_in(plan, 3) ? -1 : 1, depth = closed && one_in(plan, 3) ? -1 : 1;
            sketch_instance(plan, model, (xyz){x + shift, y, z},
                            (xyz[]){{across, 0, 0}, {0, depth, 0}, {0, 0, 1}});
        }
    }
    hide_behind(plan, (xyz){shift + 2 * round(between(plan, -1, 1)), y, 1}, between(plan, 1, 2.5));
    return with_landmark(plan);
}

static viewing kit_of_quads(sketch *plan) {
    return kit_wall(plan, false);
}

static viewing kit_of_boxes(sketch *plan) {
    return kit_wall(plan, true);
}

Test(mesh_culled, behind_the_seams_of_a_kit_of_quads) {
    prove(kit_of_quads, ANY_HEADING);
}

Test(mesh_culled, behind_the_seams_of_a_kit_of_closed_boxes) {
    prove(kit_of_boxes, ANY_HEADING);
}

// 12 x 8 x 3 m, with its walls in panels of 2 m that overlap at the corners.
static viewing kit_house(sketch *plan) {
    mesh *panel = mesh_begin(HD_SIDES_FRONT);
    mesh_box(panel, (xyz){0, 0, -0.5}, (xyz){2, 0.25, 3}, 1);
    uint32_t model = sketch_mesh_model(plan, panel);
    for (int side = 0; side < 2; side++) {
        for (int x = -6; x < 6; x += 2)
            sketch_instance(plan, model, (xyz){x, side ? 3.75 : -4, 0}, unturned);
        for (int y = -4; y < 4; y += 2)
            sketch_instance(plan, model, (xyz){side ? 6 : -5.75, y, 0},
                            (xyz[]){{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}});
    }
    mesh *roof = mesh_begin(HD_SIDES_FRONT);
    mesh_box(roof, (xyz){-6, -4, 3}, (xyz){6, 4, 3.25}, 1);
    sketch_mesh(plan, roof);
    for (int x = -4; x <= 4; x += 2)
        sketch_marker(plan, (xyz){x, between(plan, -2, 2), 1}, 0.6, CULLED);
    sketch_marker(plan, (xyz){0, 0, 5}, 1, STAYS);
    double distance = between(plan, 15, 60), bearing = between(plan, 0, 2 * M_PI);
    return from_pose(sketch_pose(plan,
                                 (xyz){-distance * sin(bearing), -distance * cos(bearing), 1.7},
                                 bearing * 180 / M_PI, 0));
}

Test(mesh_culled, inside_a_house_of_panels) {
    prove(kit_house, ANY_HEADING);
}

// Two walls that cross in a V, or that overlap one behind the other. Neither covers the object.
static viewing crossing_walls(sketch *plan) {
    double y = between(plan, 20, 25), overlap = between(plan, 0.3, 0.6);
    double slant = one_in(plan, 2) ? 0 : between(plan, -0.6, 0.6);
    for (int side = -1; side <= 1; side += 2) {
        double from = side < 0 ? overlap - 6 : -overlap;
        mesh *wall = mesh_begin(HD_SIDES_FRONT);
        mesh_panel(wall, (xyz){from, y + (slant == 0 ? side : side * slant * from), -2},
                   (xyz){6, 6 * side * slant, 0}, (xyz){0, 0, 7}, 1, 1);
        sketch_mesh(plan, wall);
    }
    hide_behind(plan, (xyz){0, y + 2, 2}, between(plan, 1.5, 2.5));
    return with_landmark(plan);
}

Test(mesh_culled, behind_two_meshes_that_cut_into_each_other) {
    prove(crossing_walls, ANY_HEADING);
}

// The object stands deep in the ground, so that the wall hides its top and the terrain its foot.
static viewing wall_on_terrain(sketch *plan) {
    level_ground(plan, between(plan, 4, 20));
    double y = between(plan, 15, 25);
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-8, y, -0.5}, (xyz){8, y, 5}, 1 + rng_below(&plan->random, 4));
    sketch_mesh(plan, wall);
    sketch_marker(plan, (xyz){between(plan, -2, 2), y * between(plan, 1.6, 2), -1}, 8, CULLED);
    return with_landmark(plan);
}

Test(mesh_culled, across_the_joint_of_a_wall_and_the_terrain) {
    prove(wall_on_terrain, ANY_HEADING);
}

static viewing wall_beside_brush(sketch *plan) {
    double y = between(plan, 20, 25);
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-6, y, -2}, (xyz){0.5, y, 5}, 1);
    sketch_mesh(plan, wall);
    sketch_wall(plan, (xyz){-0.5, y + 0.1, -2}, (xyz){6, y + 0.4, 5});
    hide_behind(plan, (xyz){0, y + 2, 2}, between(plan, 1.5, 2.5));
    return with_landmark(plan);
}

Test(mesh_culled, across_the_joint_of_a_wall_and_a_brush) {
    prove(wall_beside_brush, ANY_HEADING);
}

// Along y from behind the eye to 60 m ahead, and facing inward.
static xyz on_tunnel(const void *context, double u, double v) {
    double radius = *(const double *)context, angle = 2 * M_PI * fmod(u, 1);
    return (xyz){-radius * sin(angle), 70 * v - 10, EYE.z + 0.5 + radius * cos(angle)};
}

static viewing tunnel(sketch *plan) {
    mesh *tube = mesh_begin(HD_SIDES_FRONT);
    uint32_t sides = 4 + rng_below(&plan->random, 21);
    mesh_patch(tube, on_tunnel, &(double){between(plan, 2.5, 4)}, sides, 1U << plan->seed % 6);
    sketch_mesh(plan, tube);
    for (int i = 0; i < 6; i++)
        sketch_marker(plan, (xyz){20 * cos(i * M_PI / 3), 60, 15 * sin(i * M_PI / 3)},
                      between(plan, 1, 5), CULLED);
    sketch_marker(plan, (xyz){0, 200, EYE.z}, 1, STAYS);
    return looking_ahead(plan);
}

Test(mesh_culled, outside_a_tunnel_from_within) {
    prove(tunnel, ANY_HEADING);
}

static viewing wall_at_the_nose(sketch *plan) {
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-20, 0.5, -20}, (xyz){20, 0.5, 20}, 1 + rng_below(&plan->random, 8));
    sketch_mesh(plan, wall);
    for (int i = -1; i <= 1; i++) sketch_marker(plan, (xyz){35 * i, 40, 0}, 10, CULLED);
    sketch_marker(plan, (xyz){0, 0.4, EYE.z}, 0.05, STAYS);
    return looking_ahead(plan);
}

Test(mesh_culled, behind_a_wall_that_fills_the_screen) {
    prove(wall_at_the_nose, ANY_HEADING);
}

static viewing tilted_orthographic(sketch *plan) {
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-10, 0, 0}, (xyz){10, 0, 14}, 1 + rng_below(&plan->random, 4));
    sketch_mesh(plan, wall);
    sketch_marker(plan, (xyz){between(plan, -4, 4), 4, 3}, 2, CULLED);
    sketch_marker(plan, (xyz){16, 4, 1}, 2, STAYS);
    double pitch = between(plan, 15, 45) * M_PI / 180;
    hd_pose pose = sketch_pose(plan, (xyz){0, -80 * cos(pitch), 80 * sin(pitch)},
                               between(plan, -5, 5), -pitch * 180 / M_PI);
    pose.ortho_height = 50;
    return from_pose(pose);
}

Test(mesh_culled, behind_a_wall_in_a_tilted_orthographic_view) {
    prove(tilted_orthographic, ANY_HEADING);
}

// The mirror is 5 m behind the eye, which faces it. A wall that faces the mirror hides in it too.
static viewing in_a_mirror(sketch *plan) {
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-6, 20, -3}, (xyz){6, 20, 6}, 2);
    sketch_mesh(plan, wall);
    sketch_marker(plan, (xyz){between(plan, -2, 2), between(plan, 25, 60), 2}, 2, CULLED);
    sketch_marker(plan, (xyz){20, 40, 2}, 2, STAYS);
    double point[3], normal[3];
    sketch_point(plan, (xyz){0, -5, 0}, point);
    sketch_direction(plan, (xyz){0, 1, 0}, normal);
    hd_pose pose = sketch_pose(plan, EYE, 180 + between(plan, -5, 5), 0);
    pose.far_plane = 1000;
    viewing seen = from_pose(pose);
    camera_reflect(seen.cameras, point, normal);
    camera_clip_at(seen.cameras, point, normal);
    return seen;
}

Test(mesh_culled, behind_a_wall_in_a_mirror) {
    prove(in_a_mirror, ANY_HEADING);
}
