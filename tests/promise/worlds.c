// The promise on random worlds: each kind of occluder, each kind of eye and each kind of camera.
#include "cameras.h"
#include "random_world.h"
#include "support/oracle/vector.h"
#include "trial.h"

#include <criterion/criterion.h>

// Fills one camera, or two for a stereo pair, and returns how many.
typedef int camera_maker(const random_world *land, hd_camera cameras[2]);

static tally explore(uint32_t cases, unsigned ingredients, camera_maker *make) {
    tally sums = {0};
    FOR_EACH_CASE(seed, cases) {
        sketch *plan = sketch_begin(criterion_current_test->name, seed, QUARTER_TURNS);
        random_world land = random_world_fill(plan, ingredients);
        hd_world_desc desc = sketch_world(plan, NULL);
        desc.pairing = seed % 4 == 3 ? HD_PAIRING_HULL : HD_PAIRING_SPHERE;
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.sums = &sums;
        for (int look = 0; look < 4; look++) {
            hd_camera cameras[2];
            trial_look(&test, cameras, make(&land, cameras));
        }
        trial_end(&test);
        free(plan);
    }
    return sums;
}

static int walker(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = camera_of(random_world_walker(land));
    return 1;
}

static int flier(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = camera_of(random_world_flier(land));
    return 1;
}

static hd_pose any_pose(const random_world *land) {
    return one_in(land->plan, 2) ? random_world_walker(land) : random_world_flier(land);
}

static int walker_or_flier(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = camera_of(any_pose(land));
    return 1;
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
        desc.capacity.tiles = (2 * radius + 1) * (2 * radius + 1) + 8;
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

// Steep enough for a floor, and low enough that the view reaches the upright faces too.
static int looking_down(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    xyz eye = random_world_place(land, true);
    eye.z += around(plan, 2, 150);
    hd_pose pose = sketch_pose(plan, eye, between(plan, 0, 360), between(plan, -90, -35));
    pose.roll = between(plan, -180, 180);
    pose.fov = between(plan, 20, 130);
    cameras[0] = camera_of(pose);
    return 1;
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

static int any_lens(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    pose.fov = one_in(plan, 3) ? around(plan, 1, 20) : between(plan, 90, 170);
    if (one_in(plan, 4)) pose.fov = pose.fov < 90 ? 1 : 170;
    pose.aspect = around(plan, 0.1, 10);
    if (pose.fov < 90) pose.pitch = between(plan, -5, 5);
    cameras[0] = camera_of(pose);
    return 1;
}

Test(stays, all_that_rays_reach_at_any_field_of_view) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL_BUT_HOLES, any_lens), 0.4);
}

static hd_camera engine_camera(const random_world *land, hd_pose pose, bool off_centre) {
    sketch *plan = land->plan;
    double shift[2] = {0};
    for (int i = 0; off_centre && i < 2; i++) shift[i] = between(plan, -2, 2) / (1 + i);
    if (pose.far_plane == 0) pose.far_plane = land->reach[0] * between(plan, 1, 4) + 20;
    hd_camera camera =
        camera_from_cglm(pose, (clip_space)rng_below(&plan->random, CLIP_SPACE_COUNT), shift);
    if (one_in(plan, 3)) camera_drop_far_plane(&camera);
    return camera;
}

// What engines do last: reverse the depth, flip y, and count from somewhere other than the eye.
static int finish(sketch *plan, hd_camera *camera) {
    if (one_in(plan, 2)) camera_reverse_depth(camera);
    if (one_in(plan, 4))
        for (int i = 1; i < 16; i += 4) camera->projection[i] *= -1;
    if (one_in(plan, 2)) {
        double reach = around(plan, 1, 5000), by[3];
        for (int i = 0; i < 3; i++) by[i] = between(plan, -reach, reach);
        camera_move_origin(camera, by);
    }
    return 1;
}

static int from_cglm(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = engine_camera(land, any_pose(land), false);
    return finish(land->plan, cameras);
}

Test(cameras, come_from_every_clip_space_and_depth_range) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL_BUT_HOLES, from_cglm), 0.25);
}

static int off_centre(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = engine_camera(land, any_pose(land), true);
    return finish(land->plan, cameras);
}

Test(cameras, may_be_off_centre) {
    expect_hidden_kept_at_most(explore(6, WITH_ALL_BUT_HOLES, off_centre), 0.25);
}

// A plane some way ahead of the camera, and tilted. Its normal points away from the eye.
static void plane_ahead(sketch *plan, const hd_pose *pose, double point[3], double normal[3]) {
    hd_camera camera = camera_of(*pose);
    double distance = around(plan, 0.5, 40);
    for (int i = 0; i < 3; i++) {
        point[i] = pose->position[i] - distance * camera.view[4 * i + 2];
        normal[i] = between(plan, -0.55, 0.55) - camera.view[4 * i + 2];
    }
    double length = sqrt(dot3(normal, normal));
    for (int i = 0; i < 3; i++) normal[i] /= length;
}

static int oblique_or_mirrored(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    double point[3], normal[3];
    plane_ahead(plan, &pose, point, normal);
    cameras[0] = engine_camera(land, pose, one_in(plan, 4));
    bool mirrored = one_in(plan, 2);
    if (mirrored) camera_reflect(cameras, point, normal);
    for (int i = 0; mirrored && i < 3; i++) normal[i] *= -1;
    if (!mirrored || !one_in(plan, 4)) camera_clip_at(cameras, point, normal);
    return finish(plan, cameras);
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

static int orthographic(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    pose.ortho_height = around(plan, 10, 300);
    pose.pitch = one_in(plan, 5) ? 0 : one_in(plan, 5) ? -90 : -around(plan, 1, 80);
    double back = one_in(plan, 4) ? 0 : land->reach[0] * around(plan, 0.1, 3);
    hd_camera plain = camera_of(pose);
    for (int i = 0; i < 3; i++) pose.position[i] += back * plain.view[4 * i + 2];
    if (pose.far_plane > 0) pose.far_plane += back;
    if (one_in(plan, 3)) {
        cameras[0] = camera_of(pose);
        return 1;
    }
    pose.far_plane = back + 2 * land->reach[0] + 50;
    cameras[0] = engine_camera(land, pose, one_in(plan, 4));
    if (one_in(plan, 5)) {
        double point[3], normal[3];
        plane_ahead(plan, &pose, point, normal);
        camera_clip_at(cameras, point, normal);
    }
    return finish(plan, cameras);
}

Test(cameras, may_be_orthographic) {
    expect_hidden_kept_at_most(explore(10, WITH_ALL, orthographic), 0.75);
}

static int stereo(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    double apart = one_in(plan, 3) ? around(plan, 0.1, 5) : 0.065;
    double canted = one_in(plan, 3) ? between(plan, 0, 15) : 0, shift = between(plan, 0, 0.2);
    pose.far_plane = 3 * land->reach[0] + 50;
    for (int i = 0; i < 2; i++) {
        hd_pose own = pose;
        double side = i ? 1 : -1;
        own.heading += side * canted;
        cameras[i] = camera_from_cglm(own, RIGHT_HANDED_ZO, (double[]){side * shift, 0});
        camera_step_aside(&cameras[i], side * apart / 2);
    }
    return 2;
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
