// Instances whose transforms are singular: squashed to a sheet, a line or a point.
#include "geometry/vector.h"
#include "support/random.h"

#include <hulldown/hulldown.h>

#include <criterion/criterion.h>

enum {
    SHEETS = 60,
    SPECKS = 3000
};

// The cube from -1 to 1, with its third axis flattened: a parallelogram.
typedef struct sheet {
    hd_vector centre, sides[2];
} sheet;

static hd_vector random_vector(rng *random, double reach) {
    double parts[3];
    for (int i = 0; i < 3; i++) parts[i] = rng_between(random, -reach, reach);
    return hd_vector_of(parts);
}

// Whether the line from the origin to `point` crosses it, give or take the weld distance.
static bool is_behind(const sheet *flat, hd_vector point) {
    hd_vector normal = hd_cross(flat->sides[0], flat->sides[1]);
    double area = hd_dot(normal, normal),
           part = hd_dot(normal, flat->centre) / hd_dot(normal, point);
    if (!(area > 1e-20 && part > 0 && part <= 1)) return false;
    hd_vector at = hd_sub(hd_scale(point, part), flat->centre);
    return fabs(hd_dot(hd_cross(at, flat->sides[1]), normal)) <= 1.01 * area &&
           fabs(hd_dot(hd_cross(flat->sides[0], at), normal)) <= 1.01 * area;
}

static hd_transform flatten(rng *random, uint32_t index, sheet *flat) {
    double distance = rng_between(random, 10, 200);
    flat->centre = hd_add((hd_vector){0, distance, 0}, random_vector(random, distance / 2));
    flat->sides[0] = random_vector(random, index % 7 ? 5 : 0);
    flat->sides[1] = index % 5 ? random_vector(random, 5) : hd_scale(flat->sides[0], 2);
    hd_transform transform = {0};
    for (int axis = 0; axis < 3; axis++) {
        transform.rows[axis][index % 3] = hd_along(flat->sides[0], axis);
        transform.rows[axis][(index + 1) % 3] = hd_along(flat->sides[1], axis);
        transform.rows[axis][3] = hd_along(flat->centre, axis);
    }
    return transform;
}

Test(flattened, instances_hide_only_what_is_behind_them) {
    static hd_sphere specks[SPECKS];
    const hd_box cube = {{-1, -1, -1}, {1, 1, 1}};
    const hd_model model = {.bounds = cube, .brushes = &(hd_brush){.box = cube}, .brush_count = 1};
    hd_camera camera;
    cr_assert_eq(hd_camera_from_pose(&(hd_pose){.fov = 90}, &camera, NULL), HD_OK);
    uint32_t hidden = 0;
    for (uint32_t seed = 0; seed < 20; seed++) {
        rng random = rng_seeded(seed);
        sheet sheets[SHEETS];
        hd_transform transforms[SHEETS];
        for (uint32_t i = 0; i < SHEETS; i++) transforms[i] = flatten(&random, i, &sheets[i]);
        for (uint32_t i = 0; i < SPECKS; i++) {
            hd_vector place = hd_add((hd_vector){0, 300, 0}, random_vector(&random, 140));
            hd_vector_store(place, specks[i].centre);
        }
        const hd_world_desc desc = {.objects = {.count = SPECKS, .spheres = specks},
                                    .batches =
                                        &(hd_objects){.count = SHEETS, .transforms = transforms},
                                    .batch_count = 1,
                                    .models = &model,
                                    .model_count = 1};
        hd_world *world;
        hd_view *view;
        hd_visible visible;
        cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
        cr_assert_eq(
            hd_view_create(world, &(hd_view_desc){.quality = 1 + (float)(seed % 10)}, &view),
            HD_OK);
        cr_assert_eq(hd_cull(view, &camera, &visible), HD_OK);
        bool explained[SPECKS + SHEETS] = {0};
        for (uint32_t i = 0; i < visible.count; i++) explained[visible.ids[i]] = true;
        for (uint32_t id = 0; id < SPECKS; id++) {
            hidden += !explained[id];
            for (uint32_t i = 0; i < SHEETS && !explained[id]; i++)
                explained[id] = is_behind(&sheets[i], hd_vector_of(specks[id].centre));
            if (!explained[id]) cr_assert_fail("seed %u: %u is wrongly culled", seed, id);
        }
        hd_view_destroy(view);
        hd_world_destroy(world);
    }
    cr_assert_gt(hidden, 1000);
}
