#include "caster.h"

#include <string.h>

static hd_brush_set brushes_of(const model *mesh, uint32_t most) {
    hd_error error = {0};
    hd_brush_set set;
    hd_status status =
        hd_brushes_from_mesh(&(hd_mesh_brushes_desc){mesh_of(mesh), most, .error = &error}, &set);
    cr_assert_eq(status, HD_OK, "%s", error.message);
    cr_assert(set.count <= most && (set.count == 0) == (set.why_none != NULL));
    for (uint32_t i = 0; i < set.count; i++) {
        cr_assert_eq(hd_brush_check(&set.brushes[i], NULL, &error), HD_OK, "%s", error.message);
    }
    return set;
}

// Mostly near its surface, where a fault would be.
static hd_vector point_in(const hd_brush *brush, rng *random) {
    const uint32_t *triangle = brush->triangles + 3 * rng_below(random, brush->triangle_count);
    hd_vector sum = {0, 0, 0}, first = hd_vector_of(brush->points);
    double total = 0;
    for (int k = 0; k < 4; k++) {
        uint32_t corner = k < 3 ? triangle[k] : rng_below(random, brush->point_count);
        double weight = pow(rng_between(random, 0, 1), k < 3 ? 3 : 6);
        sum = step(sum, hd_sub(hd_vector_of(brush->points + 3 * corner), first), weight);
        total += weight;
    }
    return step(first, sum, 1 / total);
}

// Every sampled point of a brush is in the model, and every line through one meets the model.
static void expect_inside(const model *mesh, const hd_brush_set *set, bool lines_too, rng *random) {
    caster rays = caster_of(mesh);
    for (uint32_t i = 0; i < 600; i++) {
        hd_vector point = point_in(&set->brushes[i % set->count], random);
        cr_assert_gt(winding_at(mesh, point), 0.5, "brush %u reaches outside", i % set->count);
    }
    for (uint32_t i = 0; i < 20000 && lines_too; i++) {
        hd_vector point = point_in(&set->brushes[i % set->count], random),
                  way = random_direction(random);
        if (isfinite(cast_ray(&rays, point, way).time)) continue;
        cr_assert(isfinite(cast_ray(&rays, point, hd_scale(way, -1)).time),
                  "brush %u hides more than its model", i % set->count);
    }
    caster_release(&rays);
}

static double part_filled(const model *mesh, const hd_brush_set *set, rng *random) {
    model shells = {0};
    add_brushes(&shells, set->brushes, set->count);
    hd_box bounds = bounds_of(mesh, 0);
    int filled = 0, inside = 0;
    while (inside < 300) {
        hd_vector point = random_point(random, bounds);
        if (winding_at(mesh, point) < 0.5) continue;
        inside++;
        filled += winding_at(&shells, point) > 0.5;
    }
    model_release(&shells);
    return (double)filled / inside;
}

// Checks a model's brushes, and frees it.
static void expect_fill(model mesh, uint32_t most, double least, bool lines_too) {
    rng random = rng_seeded(50);
    hd_brush_set set = brushes_of(&mesh, most);
    cr_assert_gt(set.count, 0, "%s", set.why_none);
    expect_inside(&mesh, &set, lines_too, &random);
    double filled = part_filled(&mesh, &set, &random);
    cr_assert_geq(filled, least, "only %g is filled", filled);
    cr_assert_float_eq(set.filled, filled, 0.2);
    hd_brush_set_release(&set);
    model_release(&mesh);
}

static void expect_none(model mesh, const char *reason) {
    hd_brush_set set = brushes_of(&mesh, 16);
    cr_assert(set.count == 0 && strstr(set.why_none, reason), "%u brushes: %s", set.count,
              set.why_none);
    hd_brush_set_release(&set);
    model_release(&mesh);
}

Test(brushes, a_box_at_any_scale_and_attitude_is_one_brush) {
    rng random = rng_seeded(51);
    for (int power = -3; power <= 3; power += 2) {
        model mesh = {0}, shell = {0};
        add_box(&mesh, at(0, 0, 0), at(1, 0.05, 3), 0);
        hd_transform place = random_turn(&random, pow(10, power), at(power > 0 ? 4.3e6 : 0, 0, 1));
        transform_from(&mesh, 0, &place);
        hd_brush_set set = brushes_of(&mesh, 16);
        cr_assert_eq(set.count, 1);
        add_brushes(&shell, set.brushes, 1);
        cr_assert(volume_of(&shell) > 0.998 * volume_of(&mesh) &&
                  volume_of(&shell) < volume_of(&mesh));
        expect_inside(&mesh, &set, false, &random);
        hd_brush_set_release(&set);
        model_release(&mesh);
        model_release(&shell);
    }
}

Test(brushes, one_brush_grows_through_parts_that_overlap_or_touch) {
    model mesh = {0};
    add_box(&mesh, at(0, 0, 0), at(2, 1, 1), 0);
    add_box(&mesh, at(1, 0, 0), at(3, 1, 1), 0);
    add_box(&mesh, at(3, 0, 0), at(4, 1, 1), 0);
    expect_fill(mesh, 1, 0.99, true);
}

Test(brushes, a_wide_thin_wall_comes_before_a_block_of_more_volume) {
    model mesh = {0};
    add_box(&mesh, at(0, 0, 0), at(10, 0.07, 10), 0);
    add_box(&mesh, at(0, 5, 0), at(2, 7, 2), 0);
    hd_brush_set set = brushes_of(&mesh, 1);
    cr_assert(set.count == 1 && set.brushes[0].points[1] < 1);
    hd_brush_set_release(&set);
    model_release(&mesh);
}

Test(brushes, a_gate_stays_open_and_so_does_a_slit) {
    model mesh = {0};
    add_gate(&mesh);
    add_box(&mesh, at(3.005, -0.5, 0), at(5, 0.5, 4), 0);
    expect_fill(mesh, 16, 0.95, true);
}

Test(brushes, round_and_jumbled_models_are_filled) {
    rng random = rng_seeded(52);
    model ball = {0}, jumble = {0};
    add_ball(&ball, 16, 0.25);
    add_jumble(&jumble, &random, 5);
    expect_fill(ball, 8, 0.8, true);
    expect_fill(jumble, 16, 0.9, true);
}

Test(brushes, a_house_with_no_floor_is_filled_to_the_ground) {
    for (int up = 0; up < 2; up++) {
        model mesh = {0};
        add_box(&mesh, at(0, 0, 0), at(6, 4, 3), up ? LOW_Y : LOW_Z);
        expect_fill(mesh, 1, 0.98, false);
    }
}

Test(brushes, stay_inside_a_model_with_a_ragged_opening) {
    rng random = rng_seeded(53);
    model mesh = {0};
    add_ball(&mesh, 8, 0.2);
    mesh.count = mesh.count * 7 / 10;
    hd_transform turn = random_turn(&random, 1, at(0, 0, 0));
    transform_from(&mesh, 0, &turn);
    expect_fill(mesh, 8, 0.6, true);
}

Test(brushes, a_tunnel_or_a_room_between_two_windows_gets_none) {
    for (unsigned axis = 0; axis < 3; axis++) {
        model tunnel = {0};
        add_box(&tunnel, at(0, 0, 0),
                at(axis == 0 ? 20 : 1, axis == 1 ? 20 : 1, axis == 2 ? 20 : 1), 3U << 2 * axis);
        expect_none(tunnel, "seen through");
    }
    model room = {0};
    add_ball(&room, 8, 0);
    room.triangles[0][0] = room.triangles[0][1];
    room.count--;
    rng random = rng_seeded(54);
    hd_brush_set set = brushes_of(&room, 8);
    model shells = {0};
    add_brushes(&shells, set.brushes, set.count);
    for (int i = 0; i < 100; i++) {
        double turn = rng_between(&random, 0, PI / 8), out = rng_between(&random, 0, 0.3);
        cr_assert_lt(winding_at(&shells, at(out * cos(turn), out * sin(turn), 0.9)), 0.5);
    }
    hd_brush_set_release(&set);
    model_release(&room);
    model_release(&shells);
}

Test(brushes, sheets_and_degenerate_triangles_have_no_inside) {
    model sheet = {0}, bowl = {0}, needles = {0};
    add_quad(&sheet, at(0, 0, 0), at(1, 0, 0), at(1, 1, 1), at(0, 1, 1));
    add_box(&bowl, at(0, 0, 0), at(1, 1, 1), HIGH_Z);
    for (uint32_t i = 0; i < bowl.count; i++) flip(&bowl, i);
    add_triangle(&needles, at(0, 0, 0), at(1, 1, 1), at(2, 2, 2));
    add_triangle(&needles, at(3, 3, 3), at(3, 3, 3), at(3, 3, 3));
    expect_none(sheet, "enclose nothing");
    expect_none(bowl, "enclose nothing");
    expect_none(needles, "any area");
}

Test(brushes, see_through_triangles_hide_nothing) {
    model hedge = {0}, shop = {0}, tree = {0};
    add_box(&hedge, at(0, 0, 0), at(1, 1, 1), 0);
    memset(hedge.see_through, true, hedge.count);
    expect_none(hedge, "opaque");
    add_box(&shop, at(0, 0, 0), at(1, 1, 1), 0);
    shop.see_through[4] = shop.see_through[5] = true;
    expect_none(shop, "seen through");

    add_ball(&tree, 4, 0);
    memset(tree.see_through, true, tree.count);
    add_box(&tree, at(-0.1, -0.1, -2), at(0.1, 0.1, 0.5), 0);
    hd_brush_set set = brushes_of(&tree, 16);
    cr_assert_eq(set.count, 1);
    for (uint32_t i = 0; i < set.brushes[0].point_count; i++) {
        cr_assert_float_eq(fabs(set.brushes[0].points[3 * i]), 0.1, 1e-4);
    }
    hd_brush_set_release(&set);
    model_release(&tree);
}

Test(game_models, the_mountain_is_four_fifths_filled) {
    expect_fill(game_model("mountain_A.obj"), 16, 0.8, true);
}

Test(game_models, the_bridge_is_three_fifths_filled) {
    expect_fill(game_model("building_bridge_A.obj"), 16, 0.6, true);
}

Test(game_models, the_wall_is_three_fifths_filled) {
    expect_fill(game_model("wall_straight.obj"), 16, 0.6, true);
}

Test(game_models, the_home_is_three_fifths_filled) {
    expect_fill(game_model("building_home_A_blue.gltf"), 16, 0.6, true);
}

Test(game_models, the_gate_hides_no_more_than_its_model_with_doors_or_without) {
    expect_fill(game_model("wall_straight_gate.obj"), 16, 0.6, true);
    expect_fill(game_model("wall_straight_gate.gltf"), 16, 0.6, true);
}

Test(game_models, the_rock_the_tree_and_the_castle_hold_their_brushes) {
    expect_fill(game_model("rock_single_A.gltf"), 16, 0.9, true);
    expect_fill(game_model("tree_single_A.gltf"), 16, 0.9, true);
    expect_fill(game_model("building_castle_blue.gltf"), 16, 0.6, true);
}
