// What must be culled. prove() runs each case with its brushes in two orders.
#include "case.h"

#include <criterion/criterion.h>
#include <math.h>

// Something over the top of every wall here, so that listing nothing fails too.
static void add_landmark(sketch *plan) {
    sketch_marker(plan, (xyz){-20, 100, 38}, 2, STAYS);
}

// An object behind a point on an occluder: from a few metres behind it to ten times as far.
static void hide_behind(sketch *plan, xyz through, double width_there) {
    double times = around(plan, 1.15, 10);
    sketch_marker(plan, beyond(EYE, through, times), width_there * times, CULLED);
}

static viewing overlapping_brushes(sketch *plan) {
    double near = between(plan, 20, 25), far = near + between(plan, 0, 5);
    double overlap = around(plan, 0.02, 0.4), side = one_in(plan, 2) ? 1 : -1;
    for (int i = 0; i < 2; i++) {
        double y = i ? far : near, from = (i ? side : -side) > 0 ? -overlap : overlap - 5;
        sketch_wall(plan, (xyz){from, y, -1}, (xyz){from + 5, y + 0.3, 5});
    }
    hide_behind(plan, (xyz){0, far, 2}, between(plan, 1, 2));
    add_landmark(plan);
    return looking_ahead(plan);
}

Test(culled, behind_two_overlapping_brushes) {
    prove(overlapping_brushes, ANY_HEADING);
}

static viewing seam(sketch *plan, bool stacked) {
    if (plan->seed % 2) level_ground(plan, between(plan, 4, 30));
    double y = between(plan, 20, 30), x = between(plan, -5, 5), z = between(plan, 2, 3);
    double thickness = one_in(plan, 4) ? 0 : around(plan, 0.05, 1);
    xyz low = {x - 4, y, 0}, high = {x + 4, y + thickness, z + 2.5};
    sketch_wall(plan, low, stacked ? (xyz){high.x, high.y, z} : (xyz){x, high.y, high.z});
    sketch_wall(plan, stacked ? (xyz){low.x, y, z} : (xyz){x, y, 0}, high);
    hide_behind(plan, (xyz){x, y, z}, between(plan, 0.5, 2));
    add_landmark(plan);
    return looking_ahead(plan);
}

static viewing upright_seam(sketch *plan) {
    return seam(plan, false);
}

static viewing level_seam(sketch *plan) {
    return seam(plan, true);
}

Test(culled, behind_the_seam_of_brushes_side_by_side) {
    prove(upright_seam, ANY_HEADING);
}

Test(culled, behind_the_seam_of_stacked_brushes) {
    prove(level_seam, ANY_HEADING);
}

// The panels are of unequal heights, and small objects peep out round both ends of their seam.
static viewing leaning_seam(sketch *plan) {
    double y = between(plan, 20, 30), x = between(plan, -5, 5), z = between(plan, 2, 4);
    double lean = (one_in(plan, 2) ? 1 : -1) * around(plan, 3e-4, 0.3);
    double thickness = one_in(plan, 4) ? 0 : around(plan, 0.05, 1);
    for (int side = -1; side <= 1; side += 2) {
        double ends[2] = {-between(plan, 2, 3), between(plan, 2, 3)};
        xyz corners[8];
        for (int k = 0; k < 8; k++) {
            double up = ends[k % 2], out = k & 2 ? 4 * side : 0;
            corners[k] = (xyz){x + up * lean + out, y + (k & 4 ? thickness : 0), z + up};
        }
        sketch_hull(plan, corners, 8);
        for (int i = 0; i < 16; i++) {
            double up = ends[i % 2] + between(plan, -0.1, 0.1);
            xyz peep = {x + up * lean + between(plan, -0.1, 0.1), y, z + up};
            sketch_marker(plan, beyond(EYE, peep, between(plan, 20, 30)), around(plan, 0.05, 1),
                          EITHER);
        }
    }
    hide_behind(plan, (xyz){x, y + thickness, z}, between(plan, 0.5, 1.5));
    add_landmark(plan);
    return looking_ahead(plan);
}

Test(culled, behind_a_seam_that_leans) {
    prove(leaning_seam, ANY_HEADING);
}

static viewing palisade(sketch *plan) {
    if (one_in(plan, 2)) level_ground(plan, between(plan, 4, 30));
    double y = between(plan, 20, 30), width = between(plan, 0.4, 0.6);
    double middle = one_in(plan, 3) ? 0 : between(plan, -3, 3);
    for (int i = -10; i < 10; i++) {
        double left = middle + i * width, right = middle + (i + 1) * width;
        xyz foot = {(left + right) / 2, y, -0.5};
        if (plan->seed % 3 == 0) sketch_post(plan, foot, width / 2, 5.5);
        if (plan->seed % 3 == 1) sketch_tree(plan, foot, 11, width, width / 2);
        if (plan->seed % 3 == 2)
            sketch_wall(plan, (xyz){left, y, -0.5}, (xyz){right, y + width, 5});
    }
    hide_behind(plan, (xyz){middle, y, 2.3}, between(plan, 1, 2.5));
    add_landmark(plan);
    return looking_ahead(plan);
}

Test(culled, behind_a_palisade_of_touching_posts) {
    prove(palisade, ANY_HEADING);
}

static viewing two_spans(sketch *plan) {
    if (plan->seed % 2) level_ground(plan, between(plan, 4, 30));
    double y = between(plan, 20, 30), x = between(plan, -4, 4), z = between(plan, 4, 8);
    double depth = between(plan, 2, 3), width = between(plan, 1, 5);
    sketch_wall(plan, (xyz){x - 12, y, z}, (xyz){x, y + width, z + depth});
    sketch_wall(plan, (xyz){x, y, z}, (xyz){x + 12, y + width, z + depth});
    double times = around(plan, 1.4, 8);
    sketch_marker(plan, beyond(EYE, (xyz){x, y, z + depth / 2}, times), 0.8 * times, CULLED);
    sketch_marker(plan, (xyz){x * times, y * times, 1}, 1, STAYS);
    return looking_ahead(plan);
}

Test(culled, behind_a_deck_of_two_spans_while_what_is_below_stays) {
    prove(two_spans, ANY_HEADING);
}

static viewing roof(sketch *plan, int pieces, double z, double height, double greatest_tilt) {
    if (plan->seed % 2) level_ground(plan, between(plan, 4, 30));
    double half = between(plan, 5, 12), width = 2 * half / pieces;
    for (int i = 0; i < pieces; i++) {
        sketch_wall(plan, (xyz){i * width - half, -half, z},
                    (xyz){(i + 1) * width - half, half, z + 0.3});
    }
    sketch_marker(plan, (xyz){0, 0, 1}, between(plan, 0.5, 2), CULLED);
    sketch_marker(plan, (xyz){0, half / 2, z + 1}, 1, STAYS);
    sketch_marker(plan, (xyz){1.6 * half, 0, 1}, 1, STAYS);
    double tilt = one_in(plan, 2) ? 0 : between(plan, 0, greatest_tilt);
    xyz eye = {0, -height * tan(tilt * M_PI / 180), height};
    return from_pose(sketch_pose(plan, eye, 0, tilt - 90));
}

static viewing whole_roof(sketch *plan) {
    double z = between(plan, 3, 6);
    return roof(plan, 1, z, between(plan, 25, 120), 25);
}

Test(culled, under_a_roof_seen_from_above) {
    prove(whole_roof, ANY_HEADING);
}

// Neither piece hides the object alone, so they need a layer between them and it.
static viewing split_roof(sketch *plan) {
    double z = between(plan, 6, 9);
    return roof(plan, 2, z, between(plan, 25, 70), 15);
}

Test(culled, under_a_roof_of_two_pieces_seen_from_above) {
    prove(split_roof, ANY_HEADING);
}

static viewing wall_in_the_face(sketch *plan) {
    if (plan->seed % 2) level_ground(plan, between(plan, 4, 30));
    double half = around(plan, 2, 50);
    sketch_wall(plan, (xyz){-half, 0.5, 0}, (xyz){half, 0.5 + around(plan, 0.05, 0.5), 2 + half});
    for (int i = -2; i <= 2; i++) {
        double times = around(plan, 3, 500);
        sketch_marker(plan, beyond(EYE, (xyz){0.35 * i, 1, 1.7 + between(plan, 0, 0.35)}, times),
                      0.05 * times, CULLED);
    }
    return looking_ahead(plan);
}

Test(culled, behind_a_wall_that_fills_the_screen) {
    prove(wall_in_the_face, ANY_HEADING);
}

static viewing thin_ridge(sketch *plan) {
    double cell = around(plan, 1, 30);
    sketch_terrain(plan, 129, 129, (double[]){cell, cell});
    double y = cell * round(between(plan, 3, fmin(45, 300 / cell)));
    double height = 1.7 + y * between(plan, 0.08, 0.2);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++)
        if (fabs(sketch_sample(plan, i).y - y) < cell / 2) plan->heights[i] = (float)height;
    double times = between(plan, 1.4, 3), x = y * between(plan, -0.5, 0.5);
    sketch_marker(plan, (xyz){x * times, y * times, height / 4}, height / 2, CULLED);
    sketch_marker(plan, beyond(EYE, (xyz){-x, y, height}, times), 1, STAYS);
    return looking_ahead(plan);
}

Test(culled, behind_a_ridge_one_sample_wide) {
    prove(thin_ridge, QUARTER_TURNS);
}

static viewing hill(sketch *plan) {
    double cell = around(plan, 3, 90), y = cell * between(plan, 10, 16);
    double height = 3 + y * between(plan, 0.1, 0.3);
    level_ground(plan, cell);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++) {
        xyz at = sketch_sample(plan, i);
        plan->heights[i] = (float)(height * exp(-pow(hypot(at.x, at.y - y) / (0.35 * y), 2)));
    }
    sketch_tree(plan, (xyz){0, 1.9 * y, 0}, 0.7 * height, 0.1 * height, 0)->fate = CULLED;
    sketch_tree(plan, (xyz){0, y, height - 1}, 0.7 * height, 0.1 * height, 0)->fate = STAYS;
    return looking_ahead(plan);
}

Test(culled, behind_a_hill) {
    prove(hill, ANY_HEADING);
}

static viewing wall_in_a_tilted_plan(sketch *plan) {
    if (plan->seed % 2) level_ground(plan, between(plan, 4, 30));
    double tilt = between(plan, 15, 50), height = between(plan, 6, 12),
           back = between(plan, 60, 300);
    double sine = sin(tilt * M_PI / 180), cosine = cos(tilt * M_PI / 180);
    sketch_wall(plan, (xyz){-10, -0.4, 0}, (xyz){10, 0, height});
    sketch_marker(plan, (xyz){between(plan, -3, 3), 0.4 * height * cosine / sine, 0.6}, 1, CULLED);
    sketch_marker(plan, (xyz){0, height * cosine / sine + 2, 0.6}, 1, STAYS);
    sketch_marker(plan, (xyz){0, -2, 0.6}, 1, STAYS);
    hd_pose pose = sketch_pose(plan, (xyz){0, -back * cosine, back * sine}, 0, -tilt);
    pose.ortho_height = between(plan, 30, 80);
    return from_pose(pose);
}

Test(culled, behind_a_wall_in_a_tilted_orthographic_view) {
    prove(wall_in_a_tilted_plan, ANY_HEADING);
}
