#include "brush_checks.h"
#include "support/ceilings.h"

#include <string.h>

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
    expect_fill(ball, 16, 0.8, true);
    expect_fill(jumble, 16, 0.9, true);
}

Test(brushes, a_house_with_no_floor_is_filled_to_the_ground) {
    for (int up = 0; up < 2; up++) {
        model mesh = {0};
        add_box(&mesh, at(0, 0, 0), at(6, 4, 3), up ? LOW_Y : LOW_Z);
        expect_fill(mesh, 1, 0.98, false);
    }
}

// Turns z up into y up.
static const hd_transform lay_over = {{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}};

// Low and wide, so that its winding number is barely over one half anywhere.
static model floorless_hall(void) {
    model mesh = {0};
    add_box(&mesh, at(0, 0, 0), at(12, 30, 2), LOW_Z);
    return mesh;
}

Test(brushes, a_post_that_dips_below_an_open_rim_leaves_the_hall_filled_to_its_floor) {
    static const double dips[] = {0.001, 0.02, 0.07, 0.3};
    for (int i = 0; i < 16; i++) {
        model mesh = floorless_hall(), brush = {0};
        if (i & 1) transform_from(&mesh, 0, &lay_over);
        hd_box hall = bounds_of(&mesh, 0);
        uint32_t post = mesh.count;
        add_box(&mesh, at(12.1, 3, -dips[i / 4]), at(12.4, 3.3, 1), i & 2 ? LOW_Z : 0);
        if (i & 1) transform_from(&mesh, post, &lay_over);
        hd_brush_set set = brushes_of(&mesh, 1);
        cr_assert_eq(set.count, 1, "%s", set.why_none);
        add_brushes(&brush, set.brushes, 1);
        hd_box filled = bounds_of(&brush, 0);
        for (int axis = 0; axis < 3; axis++)
            cr_assert(filled.min[axis] >= hall.min[axis] && filled.max[axis] <= hall.max[axis]);
        cr_assert_gt(volume_of(&brush), 0.999 * 12 * 30 * 2, "case %d", i);
        cr_assert_gt(set.filled, 0.99);
        hd_brush_set_release(&set);
        model_release(&brush);
        model_release(&mesh);
    }
}

Test(brushes, a_rim_with_a_corner_out_of_level_is_closed_at_its_top) {
    for (int way = -1; way <= 1; way += 2) {
        model mesh = floorless_hall();
        for (uint32_t i = 0; i < 3 * mesh.count; i++) {
            hd_vector *corner = &mesh.triangles[i / 3][i % 3];
            if (hd_length(*corner) == 0) corner->z = 0.07 * way;
        }
        expect_fill(mesh, 2, 0.95, true);
    }
}

Test(brushes, a_tunnel_whose_ends_lie_just_inside_its_box_has_no_floor) {
    model mesh = {0};
    add_box(&mesh, at(0, 0, 0), at(2, 10, 2), LOW_Y | HIGH_Y);
    add_box(&mesh, at(2.5, -0.05, 0), at(3, 10.3, 0.5), 0);
    hd_brush_set set = brushes_of(&mesh, 4);
    cr_assert_gt(set.count, 0, "%s", set.why_none);
    for (uint32_t i = 0; i < set.count; i++) {
        for (uint32_t k = 0; k < set.brushes[i].point_count; k++)
            cr_assert_geq(set.brushes[i].points[3 * k], 2.5, "a brush lies in the tunnel");
    }
    hd_brush_set_release(&set);
    model_release(&mesh);
}

// Its floor is not closed, so the brushes give up much of the inside, and must say so.
Test(brushes, the_fill_of_a_hall_on_stilts_is_reported_truly) {
    model mesh = floorless_hall();
    add_box(&mesh, at(12.1, 3, -3), at(12.4, 3.3, 1), 0);
    expect_fill(mesh, 16, 0.1, true);
}

static model ragged_ball(rng random) {
    model mesh = {0};
    add_ball(&mesh, 8, 0.2);
    mesh.count = mesh.count * 7 / 10;
    hd_transform turn = random_turn(&random, 1, at(0, 0, 0));
    transform_from(&mesh, 0, &turn);
    return mesh;
}

Test(brushes, stay_inside_a_model_with_a_ragged_opening) {
    expect_fill(ragged_ball(rng_seeded(53)), 8, judges_each_case() ? 0.6 : 0, true);
}

// This turn brings some of the rim so low that it counts as a missing floor.
Test(brushes, keep_out_of_a_line_of_sight_that_goes_on_under_the_floor) {
    expect_fill(ragged_ball(rng_pinned(0x75752F93B61B8987U)), 8, 0.5, true);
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

// A square that faces along its own z.
static void add_card(model *mesh, double half, const hd_transform *place) {
    uint32_t first = mesh->count;
    add_quad(mesh, at(-half, -half, 0), at(half, -half, 0), at(half, half, 0), at(-half, half, 0));
    transform_from(mesh, first, place);
}

Test(brushes, opaque_leaves_enclose_none_of_the_air_between_them) {
    rng random = rng_seeded(55);
    for (int leaves = 150; leaves <= 600; leaves *= 4) {
        model tree = {0};
        add_box(&tree, at(-0.4, -0.4, 0), at(0.4, 0.4, 4), 0);
        for (int i = 0; i < leaves; i++) {
            hd_transform place = random_turn(&random, 1, at(0, 0, 8));
            double out = rng_between(&random, 1.5, 3); // each faces away from the middle
            for (int k = 0; k < 3; k++) place.rows[k][3] += out * place.rows[k][2];
            add_card(&tree, 0.45, &place);
        }
        hd_brush_set set = brushes_of(&tree, 16);
        cr_assert_eq(set.count, 1);
        for (uint32_t i = 0; i < set.brushes[0].point_count; i++)
            cr_assert_leq(set.brushes[0].points[3 * i + 2], 4);
        hd_brush_set_release(&set);
        model_release(&tree);
    }
}

Test(brushes, faces_that_meet_and_share_no_edge_are_not_taken_for_leaves) {
    rng random = rng_seeded(56);
    model ball = {0}, parted = {0};
    add_ball(&ball, 10, 0);
    for (uint32_t i = 0; i < ball.count; i++) {
        const hd_vector *corners = ball.triangles[i];
        hd_vector cuts[3];
        for (int k = 0; k < 3; k++) {
            hd_vector edge = hd_sub(corners[(k + 1) % 3], corners[k]);
            cuts[k] = step(corners[k], edge, rng_between(&random, 0.2, 0.8));
        }
        add_triangle(&parted, cuts[0], cuts[1], cuts[2]);
        for (int k = 0; k < 3; k++) add_triangle(&parted, corners[k], cuts[k], cuts[(k + 2) % 3]);
    }
    model_release(&ball);
    expect_fill(parted, 8, 0.7, false);
}

Test(brushes, a_hollow_that_is_walled_with_crossing_panels_stays_empty) {
    model block = {0}, shells = {0};
    add_box(&block, at(-9, -9, -9), at(9, 9, 9), 0);
    for (int side = 0; side < 6; side++) {
        int axis = side / 2;
        double inward = side % 2 ? -1 : 1;
        hd_transform place = {{{0}}};
        place.rows[(axis + 1) % 3][0] = 1;
        place.rows[(axis + 2) % 3][1] = place.rows[axis][2] = inward;
        place.rows[axis][3] = -inward;
        add_card(&block, 1.2, &place);
    }
    hd_brush_set set = brushes_of(&block, 16);
    add_brushes(&shells, set.brushes, set.count);
    cr_assert_lt(winding_at(&shells, at(0, 0, 0)), 0.5);
    cr_assert_gt(winding_at(&shells, at(5, 5, 5)), 0.5);
    hd_brush_set_release(&set);
    model_release(&block);
    model_release(&shells);
}
