// What must stay in the list, each beside something that must go.
#include "case.h"

#include <criterion/criterion.h>
#include <math.h>

static viewing slit(sketch *plan) {
    if (plan->seed % 2) level_ground(plan, between(plan, 4, 30));
    double y = around(plan, 3, 60), half = around(plan, 0.005, 0.05) / 2, reach = 0.4 * y;
    sketch_wall(plan, (xyz){-reach, y, -1}, (xyz){-half, y + 0.3, 2 + reach});
    sketch_wall(plan, (xyz){half, y, -1}, (xyz){reach, y + 0.3, 2 + reach});
    for (double times = 1.3; times * y < 30000;
         times *= 6) // NOLINT(cert-flp30-c): no count matters
        sketch_marker(plan, beyond(EYE, (xyz){0, y, 1.7 + 0.02 * y}, times), 0.2, STAYS);
    sketch_marker(plan, beyond(EYE, (xyz){-reach / 2, y, 1.7 + reach / 3}, 3), reach / 2, CULLED);
    return looking_ahead(plan);
}

Test(stays, what_shows_through_a_slit) {
    prove(slit, ANY_HEADING);
}

static viewing doorway(sketch *plan) {
    double y = between(plan, 6, 25), side = one_in(plan, 2) ? 1 : -1;
    sketch_wall(plan, (xyz){-3 * y, y, -2}, (xyz){-0.5, y + 0.2, 6});
    sketch_wall(plan, (xyz){0.5, y, -2}, (xyz){3 * y, y + 0.2, 6});
    sketch_wall(plan, (xyz){-0.5, y, 2.2}, (xyz){0.5, y + 0.2, 6});
    sketch_marker(plan, (xyz){0, y * around(plan, 1.2, 20), 1.7}, 0.5, STAYS);
    sketch_marker(plan, beyond(EYE, (xyz){0.5 * side * y, y, 1.7}, 2), 1, CULLED);

    // Either way, the middle of the doorway is just inside the edge of the screen.
    double edge = between(plan, 0.97, 0.9999), half_width = tan(M_PI / 6) * 16 / 9;
    hd_pose pose = sketch_pose(plan, EYE, 0, 0);
    if (plan->seed % 2) {
        pose.heading += side * atan(edge * half_width) * 180 / M_PI;
        return from_pose(pose);
    }
    pose.far_plane = 1000;
    return (viewing){
        .cameras = {camera_from_cglm(pose, RIGHT_HANDED_NO, (double[]){side * edge, 0})}};
}

Test(stays, what_shows_through_a_doorway_at_the_edge_or_off_centre) {
    prove(doorway, ANY_HEADING);
}

static viewing inside_a_brush(sketch *plan) {
    double half = around(plan, 0.3, 6), x = half * between(plan, -0.6, 0.6);
    if (plan->seed % 3 == 0) sketch_post(plan, (xyz){x, 0, 0}, half, 5);
    if (plan->seed % 3 == 1) sketch_tree(plan, (xyz){x, 0, 0}, 10, half, half)->fate = STAYS;
    if (plan->seed % 3 == 2) sketch_wall(plan, (xyz){x - half, -half, 0}, (xyz){x + half, half, 5});
    sketch_marker(plan, (xyz){0, around(plan, 8, 500), 1.7}, 1, STAYS);
    add_hidden_object(plan, EYE, between(plan, 15, 30));
    return looking_ahead(plan);
}

Test(stays, what_only_a_brush_round_the_eye_would_hide) {
    prove(inside_a_brush, ANY_HEADING);
}

static viewing clipped_wall(sketch *plan) {
    double near = around(plan, 0.25, 5);
    // Either the whole wall is nearer than the near plane, or its left half is.
    double middle = plan->seed % 2 ? near : 0.7 * near, slant = plan->seed % 2 ? 0.5 : 0;
    xyz corners[8];
    for (int i = 0; i < 8; i++) {
        double x = i & 1 ? 0.3 * near : -near;
        corners[i] =
            (xyz){x, middle + slant * x + (i & 2 ? 0.02 * near : 0), 1.7 + (i & 4 ? near : -near)};
    }
    sketch_hull(plan, corners, 8);
    sketch_marker(plan, beyond(EYE, (xyz){-between(plan, 0.1, 0.8), 1, 1.7}, around(plan, 8, 300)),
                  0.3, STAYS);
    add_hidden_object(plan, EYE, between(plan, 15, 30));
    hd_pose pose = sketch_pose(plan, EYE, 0, 0);
    pose.near_plane = near;
    return from_pose(pose);
}

Test(stays, what_only_the_clipped_part_of_a_wall_would_hide) {
    prove(clipped_wall, ANY_HEADING);
}

static viewing poster(sketch *plan) {
    double y = around(plan, 0.35, 3), half = y * between(plan, 0.05, 0.3);
    xyz low = {-10, y, -3}, high = {10, y + 0.2, 8};
    if (plan->seed % 2)
        sketch_wall(plan, low, high);
    else
        sketch_slab(plan, low, high, MODEL_SOLID_CUBE, STAYS);
    sketch_slab(plan, (xyz){-half, y - 0.01, 1.7 - half}, (xyz){half, y, 1.7 + half},
                MODEL_HOLLOW_CUBE, STAYS);
    sketch_marker(plan, (xyz){0, y + between(plan, 2, 30), 1.7}, 1, CULLED);
    return looking_ahead(plan);
}

Test(stays, a_poster_on_a_wall) {
    prove(poster, ANY_HEADING);
}

static viewing floor_slabs(sketch *plan) {
    double side = around(plan, 3, 20), thickness = around(plan, 0.01, 0.5);
    for (int row = -1; row < 1; row++)
        for (int column = -1; column < 2; column++)
            sketch_slab(plan, (xyz){column * side, row * side, -thickness},
                        (xyz){(column + 1) * side, (row + 1) * side, 0}, MODEL_SOLID_CUBE, STAYS);
    sketch_marker(plan, (xyz){side / 2, side / 2, -side}, side / 5, CULLED);
    hd_pose pose = sketch_pose(plan, (xyz){0, 0, around(plan, 2, 500)}, 0, -90);
    pose.ortho_height = 4 * side;
    return from_pose(pose);
}

Test(stays, floor_slabs_that_are_their_own_brushes_from_straight_above) {
    prove(floor_slabs, ANY_HEADING);
}

// Raises a ridge across the map, from `half_width` before `y` to as far behind.
static void raise_ridge(sketch *plan, double y, double half_width, double height) {
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++)
        plan->heights[i] +=
            (float)(height * fmax(0, 1 - fabs(sketch_sample(plan, i).y - y) / half_width));
}

static viewing gully(sketch *plan) {
    double cell = around(plan, 1, 60), y = cell * round(between(plan, 12, 55));
    sketch_terrain(plan, 129, 129, (double[]){cell, cell});
    raise_ridge(plan, y, cell * round(between(plan, 2, 8)), 2 + 0.2 * y);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++)
        if (fabs(sketch_sample(plan, i).x) < cell / 2) plan->heights[i] = 0;
    sketch_marker(plan, (xyz){0, y * around(plan, 1.3, 10), 1}, 0.3, STAYS);
    sketch_marker(plan, (xyz){y, 2 * y, 2}, 0.05 * y, CULLED);
    return looking_ahead(plan);
}

Test(stays, what_shows_through_a_gully_one_sample_wide) {
    prove(gully, QUARTER_TURNS);
}

static viewing hole(sketch *plan) {
    double cell = around(plan, 3, 30);
    level_ground(plan, cell);
    raise_ridge(plan, 16 * cell, 6 * cell, 4 * cell);
    // A cave's mouth in the foot of the ridge, or a shaft in the level ground before it.
    xyz mouth = {cell / 2, plan->seed % 2 ? 10.5 * cell : 6.5 * cell, 0};
    mouth.z = sketch_ground(plan, mouth.x, mouth.y, true);
    // A line that rises through the cave would meet the back of the ridge, so far ones go in low.
    xyz sill = {mouth.x, fmin(mouth.y, 10 * cell + 1), 0};
    sill.z = sketch_ground(plan, sill.x, sill.y, true);
    sketch_hole(plan, mouth.x, mouth.y);
    for (int i = 0; i < 3; i++) {
        double times = around(plan, 1.1, 8);
        sketch_marker(plan, beyond(EYE, times < 1.8 ? mouth : sill, times), 0.2, STAYS);
    }
    sketch_marker(plan, (xyz){-14 * cell, 28 * cell, cell / 2}, cell, CULLED);
    return looking_ahead(plan);
}

Test(stays, what_shows_through_a_hole_in_the_terrain) {
    prove(hole, QUARTER_TURNS);
}

static viewing under_the_ground(sketch *plan) {
    double cell = around(plan, 3, 30);
    level_ground(plan, cell);
    raise_ridge(plan, 12 * cell, 6 * cell, 4 * cell);
    xyz eye = {0, 0, -around(plan, 0.1, 50)};
    sketch_marker(plan, (xyz){0, cell * between(plan, 2, 30), eye.z}, 0.1, STAYS);
    add_hidden_object(plan, eye, between(plan, 15, 30));
    return from_pose(sketch_pose(plan, eye, 0, 0));
}

Test(stays, what_is_under_the_ground_with_the_eye) {
    prove(under_the_ground, ANY_HEADING);
}

static viewing below_the_rim(sketch *plan) {
    double cell = around(plan, 3, 30);
    level_ground(plan, cell);
    raise_ridge(plan, 0, 8 * cell, 6 * cell);
    xyz eye = {0, -cell * between(plan, 46, 90), -around(plan, 0.5, 50)};
    sketch_marker(plan, (xyz){0, cell * between(plan, -30, 30), eye.z}, 0.5, STAYS);
    sketch_marker(plan, (xyz){0, 60 * cell, eye.z}, 0.5, STAYS);
    add_hidden_object(plan, eye, between(plan, 15, 30));
    return from_pose(sketch_pose(plan, eye, 0, 0));
}

Test(stays, what_shows_under_the_rim_from_off_the_map) {
    prove(below_the_rim, ANY_HEADING);
}

static viewing basin(sketch *plan) {
    double cell = around(plan, 5, 60), depth = cell * between(plan, 2, 5);
    plan->offset[plan->up == HD_UP_Y ? 1 : 2] = 0;
    level_ground(plan, cell);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++) {
        xyz at = sketch_sample(plan, i);
        plan->heights[i] = (float)(depth * (pow(hypot(at.x, at.y) / (32 * cell), 2) - 1));
    }
    raise_ridge(plan, 8 * cell, 4 * cell, 0.7 * depth);
    for (int i = 0; i < 3; i++) {
        double y = cell * between(plan, -18, 2);
        sketch_marker(plan, (xyz){0, y, sketch_ground(plan, 0, y, true) + 0.5}, 1, STAYS);
    }
    sketch_marker(plan, (xyz){0, 14 * cell, sketch_ground(plan, 0, 14 * cell, true)}, 1, CULLED);
    xyz eye = {0, -22 * cell, sketch_ground(plan, 0, -22 * cell, true) + 1.7};
    return from_pose(sketch_pose(plan, eye, 0, -5));
}

Test(stays, what_stands_in_a_basin_below_zero) {
    prove(basin, ANY_HEADING);
}

static viewing coarse_ridge(sketch *plan) {
    static float drawn[SKETCH_SAMPLES];
    double cell = around(plan, 10, 60), y = 20 * cell, height = 3 * cell;
    double crest = plan->seed % 2 ? between(plan, 0.5, 1.5) : cell * between(plan, 0.1, 0.5);
    level_ground(plan, cell);
    raise_ridge(plan, y, 8 * cell, height);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++) drawn[i] = plan->heights[i];
    raise_ridge(plan, y, cell, crest); // what the coarse level of detail leaves out

    sketch_marker(plan, beyond(EYE, (xyz){0, y, height + 0.05 * crest}, 1.5), 0.02, STAYS);
    sketch_marker(plan, (xyz){0.3 * y, 1.5 * y, 1}, cell, CULLED);
    viewing seen = looking_ahead(plan);
    seen.drawn_heights = drawn;
    if (plan->seed % 2)
        seen.base.terrain_error_metres = (float)(1.001 * crest);
    else
        seen.base.terrain_error_radians = (float)(1.001 * crest / y);
    return seen;
}

Test(stays, what_shows_over_a_ridge_that_is_drawn_coarse) {
    prove(coarse_ridge, QUARTER_TURNS);
}

// The camera of `pose`, reflected in a plane through `on`, and clipped there.
static viewing reflected(sketch *plan, hd_pose pose, xyz on, xyz facing) {
    double point[3], normal[3];
    sketch_point(plan, on, point);
    sketch_direction(plan, facing, normal);
    pose.far_plane = 5000;
    hd_camera camera =
        camera_from_cglm(pose, (clip_space)(plan->seed % CLIP_SPACE_COUNT), (double[2]){0});
    camera_reflect(&camera, point, normal);
    camera_clip_at(&camera, point, normal);
    return (viewing){.cameras = {camera}};
}

static viewing mirror(sketch *plan) {
    // The mirror hangs at y = 0 on a wall, so the reflected eye is behind that wall.
    double away = between(plan, 1, 6);
    xyz image = {0, -away, 1.7};
    sketch_wall(plan, (xyz){-20, -0.4, -5}, (xyz){20, -0.01, 10});
    sketch_marker(plan, (xyz){0, around(plan, 2, 300), 1.7}, 0.5, STAYS);
    add_hidden_object(plan, image, between(plan, 15, 30));
    hd_pose pose = sketch_pose(plan, (xyz){0, away, 1.7}, 180 + between(plan, -8, 8), 0);
    return reflected(plan, pose, (xyz){0, 0, 0}, (xyz){0, 1, 0});
}

Test(stays, what_a_mirror_shows) {
    prove(mirror, ANY_HEADING);
}

static viewing lake(sketch *plan) {
    // The water lies at z = 1 over a bed at 0, so the reflected eye is under the ground.
    double height = between(plan, 2, 6), y = between(plan, 40, 60);
    level_ground(plan, between(plan, 5, 30));
    sketch_marker(plan, (xyz){0, around(plan, 30, 140), between(plan, 2, 8)}, 0.5, STAYS);
    sketch_wall(plan, (xyz){0.25 * y, y, 0}, (xyz){0.75 * y, y + 1, 20});
    sketch_marker(plan, beyond((xyz){0, 0, 1 - height}, (xyz){0.5 * y, y, 10}, 2), 2, CULLED);
    hd_pose pose = sketch_pose(plan, (xyz){0, 0, 1 + height}, 0, -between(plan, 5, 15));
    return reflected(plan, pose, (xyz){0, 0, 1}, (xyz){0, 0, 1});
}

Test(stays, what_water_reflects) {
    prove(lake, ANY_HEADING);
}

static viewing cistern(sketch *plan) {
    // The eye looks down through a hole at water that lies under the ground. The reflection rises
    // out of the ground farther on, where nothing is drawn from below.
    double cell = between(plan, 2, 4), height = between(plan, 2, 4), depth = between(plan, 1, 4);
    level_ground(plan, cell);
    xyz hole = {cell / 2, 4.5 * cell, 0}, eye = {0, 0, height}, image = {0, 0, -height - 2 * depth};
    sketch_hole(plan, hole.x, hole.y);
    xyz water = beyond(eye, hole, 1 + depth / height);
    sketch_marker(plan, beyond(image, water, between(plan, 2.5, 4)), 0.3, STAYS);
    water.x -= water.y / 2;
    sketch_marker(plan, beyond(image, water, 3), 0.3, CULLED);
    hd_pose pose = sketch_pose(plan, eye, 0, -between(plan, 5, 15));
    viewing seen = reflected(plan, pose, (xyz){0, 0, -depth}, (xyz){0, 0, 1});
    seen.on_water = true;
    sketch_point(plan, eye, seen.real_eye);
    return seen;
}

Test(stays, what_water_under_a_hole_reflects) {
    prove(cistern, QUARTER_TURNS);
}

static viewing two_eyes(sketch *plan) {
    // A post narrower than the eyes are apart: each sees what it hides from the other.
    const double half_apart = 0.0325;
    double y = between(plan, 0.4, 1), times = around(plan, 10, 300);
    sketch_wall(plan, (xyz){-0.025, y, 0}, (xyz){0.025, y + 0.01, 4});
    for (int side = -1; side <= 1; side++)
        sketch_marker(plan, beyond((xyz){side * half_apart, 0, 1.7}, (xyz){0, y, 1.7}, times),
                      0.005 * times, STAYS);
    add_hidden_object(plan, EYE, between(plan, 15, 30));
    viewing seen = from_pose(sketch_pose(plan, EYE, 0, 0));
    seen.stereo = true;
    seen.cameras[1] = seen.cameras[0];
    camera_step_aside(&seen.cameras[0], -half_apart);
    camera_step_aside(&seen.cameras[1], half_apart);
    return seen;
}

Test(stays, what_either_of_two_eyes_sees) {
    prove(two_eyes, ANY_HEADING);
}

static viewing overhang(sketch *plan) {
    if (one_in(plan, 2)) level_ground(plan, between(plan, 4, 30));
    double y = between(plan, 15, 30), z = between(plan, 3, 5);
    if (plan->seed % 2) {
        sketch_wall(plan, (xyz){-9, y, z}, (xyz){9, y + 3, z + 4});
        sketch_wall(plan, (xyz){-9, y, -1}, (xyz){-7, y + 3, z});
        sketch_wall(plan, (xyz){7, y, -1}, (xyz){9, y + 3, z});
    } else {
        xyz crown[9] = {{0, y, z + 12}};
        for (int i = 1; i < 9; i++)
            crown[i] = (xyz){4 * cos(i * M_PI / 4), y + 4 * sin(i * M_PI / 4), z};
        sketch_hull(plan, crown, 9);
        sketch_tree(plan, (xyz){0, y, -1}, 2 * (z + 1), 1, 0.4);
    }
    sketch_marker(plan, beyond(EYE, (xyz){1.5, y, 2}, around(plan, 1.3, 20)), 0.3, STAYS);
    sketch_marker(plan, beyond(EYE, (xyz){0, y, z + 2}, 2), 1.5, CULLED);
    return looking_ahead(plan);
}

Test(stays, what_shows_under_a_bridge_or_a_crown) {
    prove(overhang, ANY_HEADING);
}

static viewing outsized_objects(sketch *plan) {
    double cell = around(plan, 3, 30);
    level_ground(plan, cell);
    plan->terrain.tile_cells = 8;
    raise_ridge(plan, 12 * cell, 4 * cell, 3 * cell);
    sketch_marker(plan, (xyz){0, 26 * cell, cell / 2}, cell, CULLED);
    // Round the eye; larger than a tile; across four tiles; and with its middle behind the eye.
    sketch_marker(plan, EYE, around(plan, 1, 3000), STAYS);
    sketch_marker(plan, (xyz){0, 25 * cell, 0}, cell * between(plan, 16, 40), STAYS);
    sketch_marker(plan, (xyz){0, 8 * cell, 1}, cell, STAYS);
    sketch_slab(plan, (xyz){0.5, -60 * cell, 0}, (xyz){1, 5, 3}, MODEL_HOLLOW_CUBE, STAYS);

    // In plain view, with its pivot behind the ridge or off the map.
    double y = cell * between(plan, 20, 80);
    plan->models[plan->model_count] =
        (hd_model){.bounds = {{0, 6 * cell - y, 1}, {1, 6 * cell - y + 1, 2}}};
    sketch_slab(plan, (xyz){0, y, 0}, (xyz){1, y + 1, 1}, plan->model_count++, STAYS);
    return looking_ahead(plan);
}

Test(stays, an_outsized_or_displaced_object_once) {
    prove(outsized_objects, QUARTER_TURNS);
}
