// What must stay in the list, among meshes. Each case also holds something that a mesh must cull.
#include "case.h"
#include "surface_mesh.h"

#include <criterion/criterion.h>
#include <math.h>

static uint32_t some_cuts(sketch *plan) {
    return 1U << rng_below(&plan->random, 4);
}

// As add_hidden_object(), behind a quad.
static void add_object_behind_quad(sketch *plan, xyz eye, double distance) {
    xyz middle = {eye.x + 0.55 * distance, eye.y + distance, eye.z}, half = {0.2, 0, 0.2};
    mesh *quad = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(quad, along(middle, half, -distance), along(middle, half, distance), 1);
    sketch_mesh(plan, quad);
    sketch_marker(plan, beyond(eye, middle, between(plan, 1.5, 2.5)), 0.05 * distance, CULLED);
}

// An object on the line from the eye through a point, from just behind it to far off.
static void show_through(sketch *plan, xyz through, double width_there) {
    double times = around(plan, 1.1, 30);
    sketch_marker(plan, beyond(EYE, through, times), width_there * times, STAYS);
}

static viewing slit(sketch *plan) {
    double y = around(plan, 3, 60), x = between(plan, -0.1, 0.1) * y;
    double gap = plan->seed % 2 ? 0.005 : around(plan, 0.005, 0.05), half = 0.15 * y;
    bool level = one_in(plan, 2), one_mesh = one_in(plan, 2);
    mesh *shape = mesh_begin(one_in(plan, 2) ? HD_SIDES_BOTH : HD_SIDES_FRONT);
    for (int side = 0; side < 2; side++) {
        xyz low = {x - half, y, EYE.z - half}, high = {x + half, y, EYE.z + half};
        xyz *inner = side ? &low : &high;
        *(level ? &inner->z : &inner->x) = (level ? EYE.z : x) + (side - 0.5) * gap;
        mesh_wall(shape, low, high, some_cuts(plan));
        if (one_mesh && !side) continue;
        sketch_mesh(plan, shape);
        shape->count = 0;
    }
    show_through(plan, (xyz){x, y, EYE.z}, gap * between(plan, 0.1, 3));
    add_object_behind_quad(plan, EYE, 20);
    return looking_ahead(plan);
}

Test(mesh_stays, seen_through_a_slit_of_5_mm) {
    prove(slit, ANY_HEADING);
}

static viewing from_behind(sketch *plan) {
    double y = around(plan, 2, 50);
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-y, y, -y}, (xyz){y, y, y}, some_cuts(plan));
    mesh_reverse(wall, 0);
    sketch_mesh(plan, wall);
    show_through(plan, (xyz){0, y, 2}, 0.02 * y);
    add_object_behind_quad(plan, EYE, 20);
    return looking_ahead(plan);
}

Test(mesh_stays, behind_the_back_of_a_one_sided_wall) {
    prove(from_behind, ANY_HEADING);
}

static viewing inside_a_shell(sketch *plan) {
    double half = around(plan, 2, 500);
    mesh *shell = mesh_begin(HD_SIDES_FRONT);
    mesh_box(shell, (xyz){-half, -half, -half}, (xyz){half, half, half + 2}, some_cuts(plan));
    sketch_mesh(plan, shell);
    show_through(plan, (xyz){0, half, 2}, 0.02 * half);
    add_object_behind_quad(plan, EYE, 20);
    return looking_ahead(plan);
}

Test(mesh_stays, outside_a_house_that_the_eye_is_in) {
    prove(inside_a_shell, ANY_HEADING);
}

static viewing under_a_dome(sketch *plan) {
    double half = around(plan, 100, 5000);
    mesh *sky = mesh_begin(one_in(plan, 2) ? HD_SIDES_BOTH : HD_SIDES_FRONT);
    mesh_box(sky, (xyz){-half, -half, -half}, (xyz){half, half, half}, some_cuts(plan));
    mesh_reverse(sky, 0);
    sketch_mesh(plan, sky);
    for (int i = 0; i < 6; i++)
        sketch_marker(plan,
                      (xyz){between(plan, -0.3, 0) * half, between(plan, 0.5, 0.98) * half, 0}, 1,
                      STAYS);
    add_object_behind_quad(plan, EYE, 20);
    return looking_ahead(plan);
}

Test(mesh_stays, under_a_sky_dome) {
    prove(under_a_dome, ANY_HEADING);
}

// One triangle of a fine wall is missing, see-through or reversed. It may be under a pixel wide.
static viewing one_triangle_short(sketch *plan) {
    double y = around(plan, 5, 400), half = fmin(0.2 * y, 10);
    uint32_t cuts = 4 + rng_below(&plan->random, 50);
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-half, y, EYE.z - half}, (xyz){half, y, EYE.z + half}, cuts);
    uint32_t chosen = 2 * (cuts / 2 * cuts + cuts / 2) + one_in(plan, 2);
    xyz *own = wall->corners[chosen], a = own[0], b = own[1], c = own[2];
    if (plan->seed % 3 == 0) wall->sides[chosen] = HD_SIDES_NONE;
    if (plan->seed % 3 >= 1) own[1] = c;
    if (plan->seed % 3 == 2) own[2] = b;
    sketch_mesh(plan, wall);
    show_through(plan, along((xyz){0}, along(along(a, b, 1), c, 1), 1.0 / 3), 0.2 * half / cuts);
    add_object_behind_quad(plan, EYE, 20);
    return looking_ahead(plan);
}

Test(mesh_stays, seen_through_a_missing_triangle) {
    prove(one_triangle_short, ANY_HEADING);
}

// Four closed boxes round a window, or three round an arch.
static viewing window(sketch *plan) {
    double y = around(plan, 5, 200), half = around(plan, 0.01, 0.5), outer = 0.1 * y + 1,
           back = y + 0.3;
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_box(wall, (xyz){-outer, y, EYE.z - outer}, (xyz){-half, back, EYE.z + outer}, 1);
    mesh_box(wall, (xyz){half, y, EYE.z - outer}, (xyz){outer, back, EYE.z + outer}, 1);
    mesh_box(wall, (xyz){-half, y, EYE.z + half}, (xyz){half, back, EYE.z + outer}, 1);
    if (one_in(plan, 2))
        mesh_box(wall, (xyz){-half, y, EYE.z - outer}, (xyz){half, back, EYE.z - half}, 1);
    sketch_mesh(plan, wall);
    show_through(plan, (xyz){0, back, EYE.z}, half / 2);
    add_object_behind_quad(plan, EYE, 20);
    return looking_ahead(plan);
}

Test(mesh_stays, seen_through_a_window_or_an_arch) {
    prove(window, ANY_HEADING);
}

// The model faces -y. A mirror in x or z leaves it facing the eye, and one in y turns it away.
static viewing mirrored(sketch *plan) {
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    mesh_wall(wall, (xyz){-4, 0, -4}, (xyz){4, 0, 4}, some_cuts(plan));
    uint32_t model = sketch_mesh_model(plan, wall);
    for (int i = 0; i < 4; i++) {
        int mirrors = 2 * i + one_in(plan, 2);
        const xyz axes[3] = {{mirrors & 1 ? -1 : 1, 0, 0},
                             {0, mirrors & 2 ? -1 : 1, 0},
                             {0, 0, mirrors & 4 ? -1 : 1}};
        xyz middle = {10 * (i - 1.5), 30, EYE.z};
        sketch_instance(plan, model, middle, axes);
        sketch_marker(plan, beyond(EYE, middle, between(plan, 1.2, 2)), 1,
                      mirrors & 2 ? STAYS : CULLED);
    }
    return looking_ahead(plan);
}

Test(mesh_stays, behind_a_mirrored_instance_that_faces_away) {
    prove(mirrored, ANY_HEADING);
}

// A quad, and on its edge a flap that is folded back over it, with or without a third leaf. Their
// fronts and backs must not add up to cover where there is only a back.
static viewing folded(sketch *plan) {
    double y = between(plan, 15, 30), gap = one_in(plan, 2) ? 0 : around(plan, 0.001, 1);
    const xyz hinge = {0, y, -3}, up = {0, 0, 9};
    mesh *shape = mesh_begin(HD_SIDES_FRONT);
    mesh_panel(shape, along(hinge, (xyz){-4, 0, 0}, 1), (xyz){4, 0, 0}, up, 1, 1);
    for (int leaf = one_in(plan, 2); leaf < 2; leaf++)
        mesh_panel(shape, hinge, (xyz){-8, leaf ? gap : -gap, 0}, up, 1, 1);
    if (one_in(plan, 2))
        mesh_panel(shape, along(hinge, (xyz){-4, 0, 0}, 1), (xyz){4, 0, 0}, up, 1, 1);
    sketch_mesh(plan, shape);
    show_through(plan, (xyz){-6, y, 2}, 0.5);
    show_through(plan, (xyz){1, y, 2}, 0.5);
    sketch_marker(plan, beyond(EYE, (xyz){-2, y, 2}, 1.5), 1, CULLED);
    return looking_ahead(plan);
}

Test(mesh_stays, past_a_fold_or_three_triangles_on_one_edge) {
    prove(folded, ANY_HEADING);
}

static viewing poster(sketch *plan) {
    double y = around(plan, 0.4, 80), slant = between(plan, -1, 1);
    mesh *wall = mesh_begin(HD_SIDES_FRONT);
    uint32_t cuts = some_cuts(plan);
    mesh_panel(wall, (xyz){-0.8 * y, y - 0.8 * y * slant, -2 * y},
               (xyz){2.4 * y, 2.4 * y * slant, 0}, (xyz){0, 0, 4 * y + 4}, cuts, cuts);
    sketch_mesh(plan, wall);
    thing *sheet = sketch_slab(plan, (xyz){0, y - 0.01, EYE.z}, (xyz){0.001, y, EYE.z + 0.1},
                               MODEL_HOLLOW_CUBE, STAYS);
    sheet->occludes = false;
    sketch_marker(plan, (xyz){0, 3 * y + 1, EYE.z}, 0.1 * y, CULLED);
    return looking_ahead(plan);
}

Test(mesh_stays, as_a_poster_on_a_wall) {
    prove(poster, ANY_HEADING);
}

// The wall's left part is nearer than the near plane.
static viewing cut_by_the_near_plane(sketch *plan) {
    hd_pose pose = sketch_pose(plan, EYE, 0, 0);
    double near = pose.near_plane = around(plan, 0.1, 3);
    mesh *wall = mesh_begin(one_in(plan, 2) ? HD_SIDES_BOTH : HD_SIDES_FRONT);
    uint32_t cuts = 1 + rng_below(&plan->random, 5);
    mesh_panel(wall, (xyz){-3 * near, 0.1 * near, EYE.z - 3 * near}, (xyz){6 * near, 1.8 * near, 0},
               (xyz){0, 0, 6 * near}, cuts, cuts);
    sketch_mesh(plan, wall);
    sketch_marker(plan, (xyz){-around(plan, 0.2, 20), 40, EYE.z}, 0.1, STAYS);
    sketch_marker(plan, (xyz){20, 40, EYE.z}, 1, CULLED);
    return from_pose(pose);
}

Test(mesh_stays, behind_what_the_near_plane_cuts_off) {
    prove(cut_by_the_near_plane, ANY_HEADING);
}

static viewing own_floors(sketch *plan) {
    mesh *slab = mesh_begin(HD_SIDES_FRONT);
    mesh_panel(slab, (xyz){0}, (xyz){4, 0, 0}, (xyz){0, 4, 0}, 1, 1);
    uint32_t model = sketch_mesh_model(plan, slab);
    for (int x = -3; x < 3; x++)
        for (int y = -3; y < 3; y++)
            sketch_instance(plan, model, (xyz){4 * x, 4 * y, 0},
                            (xyz[]){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})
                ->fate = STAYS;
    sketch_marker(plan, (xyz){2, 2, -5}, 1, CULLED);
    hd_pose pose = sketch_pose(plan, (xyz){0, 0, around(plan, 2, 200)}, 0, -90);
    pose.ortho_height = 40;
    return from_pose(pose);
}

Test(mesh_stays, as_floors_that_are_their_own_surfaces) {
    prove(own_floors, ANY_HEADING);
}
