// The promise among random soups: with each other kind of occluder, and each kind of camera.
#include "exploration.h"
#include "support/oracle/soup.h"
#include "surface_soups.h"

#include <criterion/criterion.h>

static tally explore(uint32_t cases, unsigned ingredients, camera_maker *make) {
    return explore_worlds(random_world_with_surfaces, cases, ingredients, make);
}

Test(soups, hide_when_they_stand_free) {
    tally sums = explore(5, WITH_FREE_SOUPS, walker);
    expect_hidden_kept_at_most(sums, 0.3);
    expect_loose_pixels_at_most(sums, 0.35);
}

Test(soups, hide_as_mirrored_sheared_and_flat_instances) {
    expect_hidden_kept_at_most(explore(5, WITH_INSTANCED_SOUPS, walker), 0.3);
}

Test(soups, hide_in_any_units_and_far_from_their_pivots) {
    expect_hidden_kept_at_most(explore(5, WITH_ODD_MODELS, walker), 0.4);
}

Test(soups, hide_as_chunks_of_ground) {
    expect_hidden_kept_at_most(explore(4, WITH_MESH_HILLS, walker_or_flier), 0.3);
}

Test(soups, hide_together_with_terrain_and_brushes) {
    expect_hidden_kept_at_most(explore(5, WITH_ALL | WITH_SURFACES, walker_or_flier), 0.3);
}

Test(soups, hide_at_every_attitude) {
    expect_hidden_kept_at_most(explore(4, WITH_SURFACES, flier), 0.3);
}

static int straight_up_or_down(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    bool down = one_in(plan, 2);
    xyz eye = random_world_place(land, true);
    eye.z += down ? around(plan, 2, 150) : between(plan, -20, 2);
    hd_pose pose = sketch_pose(plan, eye, between(plan, 0, 360), down ? -90 : 90);
    pose.fov = between(plan, 40, 150);
    cameras[0] = camera_of(pose);
    return 1;
}

Test(soups, hide_straight_up_and_down) {
    expect_hidden_kept_at_most(explore(4, WITH_SURFACES, straight_up_or_down), 0.4);
}

Test(soups, hide_at_any_field_of_view) {
    expect_hidden_kept_at_most(explore(5, WITH_SURFACES, any_lens), 0.3);
}

Test(soups, hide_in_every_clip_space_and_off_centre) {
    expect_hidden_kept_at_most(explore(3, WITH_SURFACES, from_cglm), 0.3);
    expect_hidden_kept_at_most(explore(3, WITH_SURFACES, off_centre), 0.3);
}

Test(soups, hide_in_mirrors_and_past_oblique_near_planes) {
    expect_hidden_kept_at_most(explore(6, WITH_SURFACES, oblique_or_mirrored), 0.3);
}

Test(soups, hide_in_orthographic_views) {
    expect_hidden_kept_at_most(explore(6, WITH_SURFACES, orthographic), 0.4);
}

Test(soups, hide_from_both_eyes) {
    expect_hidden_kept_at_most(explore(3, WITH_SURFACES, stereo), 0.3);
}

// On a triangle's corner, edge or face, or so near one that the near plane cuts it.
static int against_a_triangle(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    soup drawn = soup_of(&plan->surfaces[rng_below(&plan->random, plan->surface_count)], 1);
    const facet *near = &drawn.facets[rng_below(&plan->random, drawn.count)];
    double u = one_in(plan, 3) ? 0 : between(plan, 0, 0.5), v = one_in(plan, 3) ? 0 : u;
    double spread = one_in(plan, 4) ? 0 : around(plan, 0.001, 1);
    for (int k = 0; drawn.count && k < 3; k++)
        pose.position[k] = (1 - u - v) * near->corners[0][k] + u * near->corners[1][k] +
                           v * near->corners[2][k] + between(plan, -spread, spread);
    free(drawn.facets);
    cameras[0] = camera_of(pose);
    return 1;
}

Test(soups, may_touch_the_eye_or_cross_the_near_plane) {
    expect_hidden_kept_at_most(explore(8, WITH_FREE_SOUPS, against_a_triangle), 0.3);
}
