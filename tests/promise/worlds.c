// The promise on random worlds: each kind of occluder, each kind of eye and each kind of camera.
#include "exploration.h"
#include "support/oracle/vector.h"

#include <criterion/criterion.h>

static tally explore(uint32_t cases, unsigned ingredients, camera_maker *make) {
    return explore_worlds(random_world_fill, cases, ingredients, make);
}

Test(worlds, terrain_hides_objects_and_tiles) {
    tally sums = explore(10, WITH_TERRAIN, walker);
    expect_hidden_kept_at_most(sums, 0.15);
    expect_hidden_tiles_kept_at_most(sums, 0.7);
    expect_loose_pixels_at_most(sums, 0.5);
}

Test(worlds, trunks_hide_with_no_terrain) {
    expect_hidden_kept_at_most(explore(6, WITH_TRUNKS, walker), 0.25);
}

Test(worlds, tumbled_brushes_hide_with_no_terrain) {
    expect_hidden_kept_at_most(explore(10, WITH_BRUSHES, walker_or_flier), 0.25);
}

Test(worlds, all_occluders_hide_together) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL_BUT_HOLES, walker), 0.25);
}

Test(worlds, cameras_take_every_attitude) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL_BUT_HOLES, flier), 0.35);
}

Test(worlds, rays_pass_through_holes) {
    expect_hidden_kept_at_most(explore(10, WITH_TERRAIN | WITH_HOLES, walker_or_flier), 0.25);
}

Test(worlds, far_terrain_is_read_from_coarser_levels) {
    tally sums = explore(8, WITH_TERRAIN | WITH_MANY_SAMPLES, walker_or_flier);
    expect_hidden_kept_at_most(sums, 0.3);
    expect_hidden_tiles_kept_at_most(sums, 0.7);
    explore(4, WITH_TERRAIN | WITH_HOLES | WITH_MANY_SAMPLES, walker);
}

// Attaches the tiles in a square round the eye's, and leaves all other cells as holes in `absent`.
static void attach_round(hd_world *world, const hd_terrain *terrain, const hd_pose *pose,
                         uint32_t radius, bool *absent) {
    uint32_t side = terrain->tile_cells, across = terrain->columns - 1;
    double eye[2] = {pose->position[0] - terrain->origin[0],
                     pose->position[row_axis(pose->up)] - terrain->origin[row_axis(pose->up)]};
    for (uint32_t cell = 0; cell < across * (terrain->rows - 1); cell++) {
        uint32_t x = cell % across, y = cell / across, column = x / side, row = y / side;
        absent[cell] = fabs(column - floor(eye[0] / terrain->cell[0] / side)) > radius ||
                       fabs(row - floor(eye[1] / terrain->cell[1] / side)) > radius ||
                       (column + 3 * row) % 7 == 0;
        if (absent[cell] || x % side || y % side) continue;
        hd_tile_desc patch = {column, row, terrain->heights + y * terrain->columns + x,
                              .row_stride = terrain->columns * sizeof(float)};
        hd_tile *tile;
        cr_assert_eq(hd_tile_create(world, &patch, &tile), HD_OK);
        cr_assert_eq(hd_world_attach(world, tile), HD_OK);
    }
}

// Objects that lie far apart take a tile each.
static uint32_t tiles_made_for(const hd_world_desc *desc) {
    hd_world *world;
    cr_assert_eq(hd_world_create(desc, &world), HD_OK);
    uint32_t count = hd_world_describe(world).tiles;
    hd_world_destroy(world);
    return count;
}

// With room for few of its tiles, a world keeps only the coarser levels of its terrain.
Test(worlds, a_terrain_may_be_far_larger_than_what_is_attached) {
    static bool absent[SKETCH_SAMPLES];
    FOR_EACH_CASE(seed, 8) {
        sketch *plan = sketch_begin("sparse", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, WITH_TERRAIN | WITH_MANY_SAMPLES);
        plan->terrain.tile_cells = 8;
        uint32_t radius = 1 + seed % 2;
        hd_world_desc desc = sketch_world(plan, NULL);
        desc.terrain.heights = NULL;
        desc.terrain.holes = NULL;
        desc.capacity.tiles = (2 * radius + 1) * (2 * radius + 1) + tiles_made_for(&desc);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        hd_pose pose = random_world_walker(&land);
        attach_round(test.world, &plan->terrain, &pose, radius, absent);
        desc.terrain.heights = plan->heights;
        desc.terrain.holes = absent;
        trial_set_truth(&test, &desc);
        for (int look = 0; look < 3; look++) {
            hd_camera camera = camera_of(pose);
            trial_look(&test, &camera, 1);
            pose.heading += 120;
        }
        trial_end(&test);
        free(plan);
    }
}

Test(eyes, may_look_steeply_down) {
    expect_hidden_kept_at_most(explore(8, WITH_ALL, looking_down), 0.5);
}

static int off_the_map(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    double bearing = between(plan, 0, 2 * M_PI), x = sin(bearing), y = cos(bearing);
    double rim = fmin(land->reach[0] / fabs(x), land->reach[1] / fabs(y));
    double distance = rim * (1 + around(plan, 0.001, 3));
    xyz eye = {x * distance, y * distance, sketch_ground(plan, 0.9 * rim * x, 0.9 * rim * y, true)};
    eye.z += rim * between(plan, -0.1, 0.2);
    cameras[0] =
        camera_of(sketch_pose(plan, eye, bearing * 180 / M_PI + between(plan, 120, 240), 0));
    return 1;
}

Test(eyes, may_be_off_the_map) {
    expect_hidden_kept_at_most(explore(8, WITH_TERRAIN, off_the_map), 0.25);
    explore(3, WITH_TERRAIN | WITH_HOLES | WITH_MANY_SAMPLES, off_the_map);
}

static int under_the_ground(const random_world *land, hd_camera cameras[2]) {
    hd_pose pose = random_world_walker(land);
    pose.position[up_axis(pose.up)] -= 3 + around(land->plan, 0.1, 30);
    cameras[0] = camera_of(pose);
    return 1;
}

Test(eyes, may_be_under_the_ground) {
    explore(4, WITH_ALL, under_the_ground);
}

static int between_the_diagonals(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    xyz eye = random_world_place(land, false);
    double lower = sketch_ground(plan, eye.x, eye.y, false);
    eye.z = lower + (eye.z - lower) * between(plan, 0, 1.2);
    hd_pose pose = sketch_pose(plan, eye, between(plan, 0, 360), 0);
    pose.near_plane = around(plan, 0.001, 0.3);
    cameras[0] = camera_of(pose);
    return 1;
}

Test(eyes, may_be_between_the_diagonals_of_a_cell) {
    explore(6, WITH_TERRAIN, between_the_diagonals);
}

Test(eyes, see_what_a_renderer_with_the_named_diagonal_shows) {
    tally sums = {0};
    FOR_EACH_CASE(seed, 6) {
        sketch *plan = sketch_begin("named diagonal", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, WITH_TERRAIN);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.sums = &sums;
        test.base.terrain_diagonal = (hd_drawn_diagonal)(HD_DRAWN_ANTI + seed % 3);
        trial_set_truth(&test, &desc);
        for (int look = 0; look < 6; look++) {
            hd_camera cameras[2];
            trial_look(&test, cameras, between_the_diagonals(&land, cameras));
        }
        trial_end(&test);
        free(plan);
    }
    expect_hidden_kept_at_most(sums, 0.4);
}

// So low that the near face dips into the ground.
static int prone(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    xyz eye = random_world_place(land, one_in(plan, 2));
    eye.z += between(plan, 0.01, 0.15);
    cameras[0] = camera_of(sketch_pose(plan, eye, between(plan, 0, 360), between(plan, -5, 10)));
    return 1;
}

Test(eyes, may_lie_prone) {
    explore(6, WITH_ALL, prone);
}

// In a brush, or so near one that the near plane cuts it.
static int against_a_brush(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    const hd_brush *brush = &plan->brushes[rng_below(&plan->random, plan->brush_count)];
    const double *near = brush->shape == HD_BRUSH_BOX        ? brush->box.max
                         : brush->shape == HD_BRUSH_CYLINDER ? brush->cylinder.base
                                                             : brush->points;
    if (one_in(plan, 3)) near = plan->things[2 * rng_below(&plan->random, 300) + 1].trunk.base;
    double spread = around(plan, 0.05, 1.5);
    for (int i = 0; i < 3; i++) pose.position[i] = near[i] + between(plan, -spread, spread);
    cameras[0] = camera_of(pose);
    return 1;
}

Test(eyes, may_touch_or_enter_a_brush) {
    expect_hidden_kept_at_most(explore(10, WITH_TRUNKS | WITH_BRUSHES, against_a_brush), 0.25);
}

Test(stays, all_that_rays_reach_at_any_field_of_view) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL_BUT_HOLES, any_lens), 0.4);
}

Test(cameras, come_from_every_clip_space_and_depth_range) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL_BUT_HOLES, from_cglm), 0.25);
}

Test(cameras, may_be_off_centre) {
    expect_hidden_kept_at_most(explore(6, WITH_ALL_BUT_HOLES, off_centre), 0.25);
}

Test(cameras, may_be_mirrored_or_have_an_oblique_near_plane) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL_BUT_HOLES, oblique_or_mirrored), 0.5);
}

Test(cameras, may_be_reflected_in_water) {
    tally sums = {0};
    FOR_EACH_CASE(seed, 8) {
        sketch *plan = sketch_begin("water", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, seed % 2 ? WITH_TERRAIN : WITH_ALL);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.sums = &sums;
        for (int look = 0; look < 4; look++) {
            // The water may lie under the eye's own ground, as it does from a shore.
            xyz eye = random_world_place(&land, false);
            double ground = eye.z, water[3], up[3];
            eye.z += around(plan, 1, 30);
            sketch_point(plan, (xyz){eye.x, eye.y, ground + between(plan, -8, 0.9)}, water);
            sketch_direction(plan, (xyz){0, 0, 1}, up);
            hd_pose pose = sketch_pose(plan, eye, between(plan, 0, 360), between(plan, -45, 5));
            hd_camera camera = engine_camera(&land, pose, false);
            camera_reflect(&camera, water, up);
            camera_clip_at(&camera, water, up);
            test.real_eye = pose.position;
            trial_look(&test, &camera, finish(plan, &camera));
        }
        trial_end(&test);
        free(plan);
    }
    expect_hidden_kept_at_most(sums, 0.5);
}

Test(cameras, may_be_orthographic) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL, orthographic), 0.75);
}

Test(cameras, may_be_a_stereo_pair) {
    expect_hidden_kept_at_most(explore(5, WITH_ALL_BUT_HOLES, stereo), 0.25);
}

// Draws the terrain as far from its samples as the margin allows: all down, all up or each way.
static void draw_within_margin(const sketch *plan, const hd_view_desc *margin, const hd_pose *pose,
                               rng *random, float *drawn) {
    sheet ground = {plan->terrain, plan->up, DIAGONAL_RISING, false};
    double cell_diagonal = hypot(plan->terrain.cell[0], plan->terrain.cell[1]);
    uint32_t raised_in_four = rng_below(random, 2) ? 0 : rng_below(random, 5);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++) {
        double point[3];
        sheet_sample(&ground, i % plan->terrain.columns, i / plan->terrain.columns, point);
        subtract3(point, pose->position, point);
        // The margin must hold between the samples too, where the eye may be nearer.
        double distance = fmax(0, hypot(point[0], point[row_axis(plan->up)]) - cell_diagonal);
        double error = margin->terrain_error_metres + margin->terrain_error_radians * distance;
        // No renderer buries its own eye, or its near plane.
        bool raised = rng_below(random, 4) < raised_in_four && distance > 3 * pose->near_plane + 1;
        drawn[i] = (float)(plan->heights[i] + (raised ? 0.999 : -0.999) * error);
    }
}

Test(worlds, terrain_may_be_drawn_anywhere_within_its_margin) {
    static float drawn[SKETCH_SAMPLES];
    tally sums = {0};
    FOR_EACH_CASE(seed, 10) {
        sketch *plan = sketch_begin("margin", seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, seed % 2 ? WITH_TERRAIN : WITH_ALL_BUT_HOLES);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.sums = &sums;
        desc.terrain.heights = drawn;
        for (int look = 0; look < 3; look++) {
            hd_pose pose = any_pose(&land);
            test.base.terrain_error_metres = look == 0 ? 0 : (float)around(plan, 0.1, 5);
            test.base.terrain_error_radians = look == 1 ? 0 : (float)around(plan, 0.001, 0.03);
            draw_within_margin(plan, &test.base, &pose, &plan->random, drawn);
            trial_set_truth(&test, &desc);
            hd_camera camera = camera_of(pose);
            trial_look(&test, &camera, 1);
        }
        trial_end(&test);
        free(plan);
    }
    expect_hidden_kept_at_most(sums, 0.55);
}
