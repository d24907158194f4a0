#include "../ray_caster.h"
#include "support/oracle/lens.h"

#include <hulldown/hulldown.h>

// Polygons in the order that they were given, as triangles. Those of hidden fragments go apart.
typedef struct record {
    model seen, hidden;
    uint32_t sources[1 << 15]; // of `seen`
} record;

static void note(void *context, const hd_polygon *polygon, bool visible) {
    record *notes = context;
    uint32_t first = notes->seen.count;
    add_polygon(visible ? &notes->seen : &notes->hidden, polygon);
    if (notes->seen.count > sizeof notes->sources / sizeof *notes->sources) cr_assert_fail();
    for (uint32_t i = first; i < notes->seen.count; i++) notes->sources[i] = polygon->triangle;
}

static void note_polygon(void *context, const hd_polygon *polygon) {
    note(context, polygon, true);
}

static void forget(record *notes) {
    model_release(&notes->seen);
    model_release(&notes->hidden);
}

// Where a ray passes well inside a triangle, or infinity.
static double crossing(const hd_vector corners[3], hd_vector from, hd_vector way) {
    hd_vector a = hd_sub(corners[1], corners[0]), b = hd_sub(corners[2], corners[0]);
    hd_vector arm = hd_sub(from, corners[0]), normal = hd_cross(a, b);
    double rate = hd_dot(normal, way), time = -hd_dot(normal, arm) / rate;
    double u = hd_dot(hd_cross(arm, b), way) / rate, v = hd_dot(hd_cross(a, arm), way) / rate;
    return time > 0 && u > 0 && v > 0 && u + v < 1 ? time : INFINITY;
}

// One of the four kinds of sight, with the rays that it stands for.
typedef struct outlook {
    hd_sight sight;
    hd_camera camera;
} outlook;

static void choose_outlook(outlook *look, int kind, rng *random) {
    hd_vector eye = hd_scale(random_direction(random), rng_between(random, 0.5, 5));
    *look = (outlook){0};
    hd_vector_store(eye, kind == 0 ? look->sight.eye : look->sight.direction);
    if (kind < 2) return;
    hd_pose pose = {.position = {eye.x, eye.y, eye.z},
                    .heading = atan2(-eye.x, -eye.y) * 180 / PI,
                    .pitch = -asin(eye.z / hd_length(eye)) * 180 / PI,
                    .roll = rng_between(random, 0, 360),
                    .fov = 40,
                    .far_plane = rng_below(random, 2) ? 0 : hd_length(eye) + 0.5,
                    .ortho_height = kind == 3 ? 2 : 0};
    cr_assert_eq(hd_camera_from_pose(&pose, &look->camera, NULL), HD_OK);
    look->sight.camera = &look->camera;
}

// A ray of an outlook. Gives the time at which it ends.
static double draw_ray(const outlook *look, rng *random, hd_vector *from, hd_vector *way) {
    hd_vector target = random_point(random, (hd_box){{-2, -2, -2}, {2, 2, 2}});
    *way = hd_vector_of(look->sight.direction);
    *from = hd_length(*way) > 0 ? step(target, hd_unit(*way), -10) : hd_vector_of(look->sight.eye);
    if (hd_length(*way) == 0) *way = hd_sub(target, *from);
    if (!look->sight.camera) return INFINITY;
    lens eye = lens_of(&look->camera);
    ray line = lens_ray(&eye, (spot){target.x / 2, target.y / 2});
    *way = hd_vector_of(line.direction);
    *from = step(hd_vector_of(line.origin), *way, line.start);
    return line.end - line.start;
}

static uint32_t first_triangle(const ray_caster *rays, hd_vector from, hd_vector way, double end) {
    cast truth = cast_ray(rays, from, way);
    return truth.time < end ? truth.triangle : HD_NO_ID;
}

// Paints one ray with each polygon in turn. Gives the triangle that is nearest by their order.
static uint32_t painted(const record *notes, hd_order order, hd_vector from, hd_vector way,
                        double end) {
    uint32_t nearest = HD_NO_ID;
    double last = 0;
    for (uint32_t i = 0; i < notes->seen.count; i++) {
        uint32_t index = order == HD_ORDER_FAR_TO_NEAR ? notes->seen.count - 1 - i : i;
        double time = crossing(notes->seen.triangles[index], from, way);
        if (!(time < end)) continue;
        cr_assert_gt(time, last - 1e-4);
        if (nearest == HD_NO_ID) nearest = notes->sources[index];
        last = time;
    }
    return nearest;
}

static record notes;

Test(order, painting_in_either_order_shows_what_embree_sees) {
    rng random = rng_seeded(30);
    int hits = 0, differing = 0;
    for (int round = 0; round < 32; round++) {
        model mesh = {0};
        add_jumble(&mesh, &random, 4);
        hd_solid *solid = solid_of(&mesh, (hd_solid_layout)(round / 4 % 2));
        ray_caster rays = ray_caster_of(&mesh);
        outlook look;
        choose_outlook(&look, round % 4, &random);
        hd_order order = round / 8 % 2 ? HD_ORDER_FAR_TO_NEAR : HD_ORDER_NEAR_TO_FAR;
        cr_assert_eq(hd_solid_order(solid, &look.sight, order, note_polygon, &notes), HD_OK);
        for (int i = 0; i < 100; i++) {
            hd_vector from, way;
            double end = draw_ray(&look, &random, &from, &way);
            uint32_t truth = first_triangle(&rays, from, way, end);
            hits += truth != HD_NO_ID;
            differing += painted(&notes, order, from, way, end) != truth;
        }
        forget(&notes);
        caster_release(&rays);
        hd_solid_destroy(solid);
        model_release(&mesh);
    }
    cr_assert(hits > 1000 && differing <= 1, "%d hits, %d differ", hits, differing);
}

static double area_in_sight(const hd_solid *solid, hd_sight sight) {
    cr_assert_eq(hd_solid_order(solid, &sight, HD_ORDER_ANY, note_polygon, &notes), HD_OK);
    double area = area_of(&notes.seen);
    forget(&notes);
    return area;
}

Test(order, the_frustum_and_back_faces_are_culled) {
    model mesh = {0};
    add_box(&mesh, at(-1, 9, -1), at(1, 11, 1), 0);
    add_box(&mesh, at(-1, -11, -1), at(1, -9, 1), 0);
    add_box(&mesh, at(30, 9, -1), at(32, 11, 1), 0);
    add_box(&mesh, at(-1, 99, -1), at(1, 101, 1), 0);
    hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
    hd_camera camera;
    hd_camera_from_pose(&(hd_pose){.far_plane = 50}, &camera, NULL);
    cr_assert_float_eq(area_in_sight(solid, (hd_sight){0}), 4 * 24, 1e-9);
    cr_assert_float_eq(area_in_sight(solid, (hd_sight){.cull_back_faces = true}), 5 * 4, 1e-9);
    cr_assert_float_eq(area_in_sight(solid, (hd_sight){.camera = &camera}), 24, 1e-9);
    // The same camera with its depth reversed, from 1 to 0.
    for (int i = 2; i < 16; i += 4)
        camera.projection[i] = (camera.projection[i + 1] - camera.projection[i]) / 2;
    camera.depth = HD_DEPTH_ONE_TO_ZERO;
    cr_assert_float_eq(area_in_sight(solid, (hd_sight){&camera, .cull_back_faces = true}), 4, 1e-9);
    hd_solid_destroy(solid);
    model_release(&mesh);
}

// The triangle of the one visible fragment that a ray crosses.
static uint32_t only_fragment(hd_vector from, hd_vector way) {
    uint32_t found = HD_NO_ID;
    for (uint32_t i = 0; i < notes.seen.count; i++) {
        if (isinf(crossing(notes.seen.triangles[i], from, way))) continue;
        cr_assert_eq(found, HD_NO_ID, "two visible fragments overlap");
        found = notes.sources[i];
    }
    return found;
}

Test(beams, each_ray_crosses_just_the_fragment_that_embree_hits) {
    rng random = rng_seeded(31);
    int hits = 0, differing = 0;
    for (int round = 0; round < 24; round++) {
        model mesh = {0};
        add_jumble(&mesh, &random, 5);
        hd_solid *solid = solid_of(&mesh, (hd_solid_layout)(round / 4 % 2));
        ray_caster rays = ray_caster_of(&mesh);
        outlook look;
        choose_outlook(&look, round % 4, &random);
        cr_assert_eq(hd_solid_visible(solid, &look.sight, note, &notes), HD_OK);
        if (!look.sight.camera)
            cr_assert_float_eq(area_of(&notes.seen) + area_of(&notes.hidden), area_of(&mesh), 1e-6);
        for (int i = 0; i < 300; i++) {
            hd_vector from, way;
            double end = draw_ray(&look, &random, &from, &way);
            uint32_t truth = first_triangle(&rays, from, way, end);
            hits += truth != HD_NO_ID;
            differing += only_fragment(from, way) != truth;
        }
        forget(&notes);
        caster_release(&rays);
        hd_solid_destroy(solid);
        model_release(&mesh);
    }
    cr_assert(hits > 2000 && differing <= 1, "%d hits, %d differ", hits, differing);
}

Test(beams, a_closed_room_leaves_no_crack) {
    rng random = rng_seeded(32);
    for (int round = 0; round < 10; round++) {
        model mesh = {0};
        add_ball(&mesh, 10, 0.2);
        uint32_t room = mesh.count;
        add_box(&mesh, at(-3, -3, -3), at(3, 3, 3), 0);
        hd_solid *solid = solid_of(&mesh, (hd_solid_layout)(round % 2));
        hd_vector eye = hd_scale(random_direction(&random), round < 2 ? 0 : 0.7);
        cr_assert_eq(
            hd_solid_visible(solid, &(hd_sight){.eye = {eye.x, eye.y, eye.z}}, note, &notes),
            HD_OK);
        for (uint32_t i = 0; i < notes.seen.count; i++) cr_assert_lt(notes.sources[i], room);
        cr_assert_float_eq(fabs(winding_at(&notes.seen, eye)), 1, 1e-7);
        forget(&notes);
        hd_solid_destroy(solid);
        model_release(&mesh);
    }
}

Test(beams, a_lamp_and_the_sun_cast_exact_shadows_but_not_through_glass) {
    model mesh = {0};
    add_quad(&mesh, at(-9, -9, 0), at(9, -9, 0), at(9, 9, 0), at(-9, 9, 0));
    add_quad(&mesh, at(0, 0, 2), at(1, 0, 2), at(1, 1, 2), at(0, 1, 2));
    add_quad(&mesh, at(-2, -2, 2.5), at(2, -2, 2.5), at(2, 2, 2.5), at(-2, 2, 2.5));
    mesh.see_through[4] = mesh.see_through[5] = true;
    hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
    const hd_sight lights[2] = {{.eye = {0.2, 0.3, 3}}, {.direction = {1, 0.5, -1}}};
    for (int i = 0; i < 2; i++) {
        cr_assert_eq(hd_solid_visible(solid, &lights[i], note, &notes), HD_OK);
        cr_assert_float_eq(area_of(&notes.hidden), i == 0 ? 9 : 1, 1e-9);
        cr_assert_float_eq(area_of(&notes.seen) + area_of(&notes.hidden), 324 + 1 + 16, 1e-9);
        forget(&notes);
    }
    hd_solid_destroy(solid);
    model_release(&mesh);
}
