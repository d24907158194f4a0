// Specks that only just show: beside a silhouette, or before a triangle. Random objects seldom
// stand where a margin that is a hair too small would lose them.
#include "random_cameras.h"
#include "support/ceilings.h"
#include "support/oracle/must.h"
#include "support/oracle/soup.h"
#include "support/oracle/vector.h"
#include "surface_soups.h"
#include "trial.h"

#include <criterion/criterion.h>

enum {
    PROBES = 1500
};

// A ray, and the metres after which it is stopped or ends.
typedef struct sight {
    spot at;
    ray line;
    double depth;
} sight;

static sight look(oracle *truth, const lens *eye, spot at) {
    const double farthest = 2000;
    sight seen = {at, lens_ray(eye, at), 0};
    double speed = sqrt(dot3(seen.line.direction, seen.line.direction));
    for (int k = 0; k < 3; k++) seen.line.direction[k] /= speed;
    seen.line.start *= speed;
    seen.line.end *= speed;
    uint32_t tile;
    seen.depth = fmin(oracle_trace(truth, &seen.line, &tile), fmin(seen.line.end, farthest));
    return seen;
}

static hd_box speck_on(const ray *line, double t) {
    hd_box speck;
    for (int k = 0; k < 3; k++)
        speck.min[k] = speck.max[k] = line->origin[k] + t * line->direction[k];
    return speck;
}

// Halves the way between two rays, keeping the greater step in depth, until they are a
// hundred-thousandth of the screen apart. Then `pair[1]` is the deeper.
static void bisect(oracle *truth, const lens *eye, sight pair[2]) {
    while (hypot(pair[0].at.x - pair[1].at.x, pair[0].at.y - pair[1].at.y) > 1e-5) {
        sight middle =
            look(truth, eye,
                 (spot){(pair[0].at.x + pair[1].at.x) / 2, (pair[0].at.y + pair[1].at.y) / 2});
        pair[fabs(middle.depth - pair[0].depth) > fabs(middle.depth - pair[1].depth)] = middle;
    }
    if (pair[0].depth < pair[1].depth) return;
    sight held = pair[0];
    pair[0] = pair[1];
    pair[1] = held;
}

// Each speck lies on a ray that reaches it.
static uint32_t place_specks(oracle *truth, const lens *eye, rng *random, hd_box *specks) {
    uint32_t count = 0;
    for (int tries = 0; tries < 4 * PROBES && count < PROBES; tries++) {
        spot at = {rng_between(random, -0.999, 0.999), rng_between(random, -0.999, 0.999)};
        sight pair[2] = {look(truth, eye, at)};
        if (pair[0].depth <= pair[0].line.start + 0.01) continue;
        if (tries % 16 == 0) specks[count++] = speck_on(&pair[0].line, pair[0].depth - 1e-4);
        pair[1] = look(truth, eye,
                       (spot){0.85 * at.x + rng_between(random, -0.15, 0.15),
                              0.85 * at.y + rng_between(random, -0.15, 0.15)});
        if (count == PROBES || fabs(pair[0].depth - pair[1].depth) < 0.2 * pair[0].depth) continue;
        bisect(truth, eye, pair);
        double t = pair[1].depth - 1e-4;
        if (t > fmax(pair[0].depth, pair[1].line.start))
            specks[count++] = speck_on(&pair[1].line, fmin(t, 3 * pair[0].depth + 20));
    }
    return count;
}

static void probe_silhouettes(uint32_t cases, unsigned ingredients, camera_maker *make) {
    static hd_box specks[PROBES];
    static bool kept[SKETCH_THINGS];
    uint32_t placed = 0;
    FOR_EACH_CASE(seed, cases) {
        sketch *plan = sketch_begin(criterion_current_test->name, seed, QUARTER_TURNS);
        random_world land =
            random_world_with_surfaces(plan, ingredients | (seed % 2 ? 0 : WITH_MESH_HILLS));
        for (uint32_t i = 0; i < plan->thing_count; i++)
            kept[i] = plan->things[i].form == FORM_INSTANCE;
        hd_camera cameras[2];
        make(&land, cameras);
        hd_world_desc desc = sketch_world(plan, kept);
        oracle *truth = oracle_create(&desc, DIAGONAL_RISING);
        lens eye = lens_of(cameras);
        uint32_t count = place_specks(truth, &eye, &plan->random, specks);
        oracle_destroy(truth);
        for (uint32_t i = 0; i < count; i++) {
            thing *speck = sketch_thing(plan, FORM_BOX, (xyz){0});
            speck->box = specks[i];
            kept[speck->id] = true;
        }
        placed += count;
        desc = sketch_world(plan, kept);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.aimed_rays = 1;
        trial_look(&test, cameras, 1);
        trial_end(&test);
        free(plan);
    }
    if (judges_sums()) cr_expect_gt(placed, cases * PROBES / 4);
}

Test(probes, show_beside_silhouettes) {
    probe_silhouettes(6, WITH_SOUPS, walker_or_flier);
}

Test(probes, show_beside_models_in_any_units_and_far_from_their_pivots) {
    probe_silhouettes(6, WITH_ODD_MODELS, walker);
}

Test(probes, show_where_surfaces_meet_terrain_and_brushes) {
    probe_silhouettes(4, WITH_SOUPS | WITH_TERRAIN | WITH_BRUSHES, walker);
}

Test(probes, show_at_any_field_of_view) {
    probe_silhouettes(4, WITH_SOUPS, any_lens);
}

Test(probes, show_in_mirrors_and_past_oblique_near_planes) {
    probe_silhouettes(4, WITH_SOUPS, oblique_or_mirrored);
}

Test(probes, show_in_orthographic_views) {
    probe_silhouettes(4, WITH_SOUPS, orthographic);
}

// Asks about specks all along the edges of some triangles, each far behind the edge and a tenth of
// a millimetre to a random side of it. Counts those that a ray reaches and the view calls hidden.
static uint32_t count_lost_specks(const hd_world_desc *given, const hd_world_desc *drawn,
                                  const hd_camera *camera, uint32_t count, rng *random) {
    hd_world *world;
    hd_view *view;
    cr_assert_eq(hd_world_create(given, &world), HD_OK);
    cr_assert_eq(hd_view_create(world, &(hd_view_desc){.queries = true, .weld_metres = -1}, &view),
                 HD_OK);
    cr_assert_eq(hd_cull(view, camera, &(hd_visible){0}), HD_OK);
    oracle *truth = oracle_create(drawn, DIAGONAL_RISING);
    soup all = soup_of(drawn->surfaces, drawn->surface_count);
    const lens eye = lens_of(camera);
    uint32_t lost = 0;
    while (all.count && count--) {
        const facet *one = &all.facets[rng_below(random, all.count)];
        uint32_t from = rng_below(random, 3), tile;
        double part = rng_between(random, 0, 1), point[3];
        for (int k = 0; k < 3; k++)
            point[k] = (1 - part) * one->corners[from][k] + part * one->corners[(from + 1) % 3][k] +
                       rng_between(random, -1e-4, 1e-4);
        spot at;
        if (!lens_aim(&eye, point, &at) || fmax(fabs(at.x), fabs(at.y)) > 0.9999) continue;
        ray line = lens_ray(&eye, at);
        line.end = 500;
        hd_box speck = speck_on(&line, line.end);
        bool shown = true;
        (void)hd_query_box(view, &speck, &shown, NULL);
        lost += !shown && isinf(oracle_trace(truth, &line, &tile));
    }
    free(all.facets);
    oracle_destroy(truth);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return lost;
}

// A soup 12 m wide and 20 m ahead, which the world is told is `hair` metres larger each way.
static uint32_t lost_beside_soup(uint32_t seed, double hair) {
    const double size = 12;
    sketch *plan = sketch_begin("hair", seed, ANY_HEADING);
    mesh *shape = random_soup(plan);
    for (uint32_t i = 0; i < 3 * shape->count; i++)
        shape->corners[i / 3][i % 3] =
            along((xyz){-size / 2, -size / 2, -size / 2}, shape->corners[i / 3][i % 3], size);
    sketch_surface(plan, shape);
    for (uint32_t i = 0; i < 3 * shape->count; i++)
        shape->corners[i / 3][i % 3] =
            along((xyz){0}, shape->corners[i / 3][i % 3], 1 + 2 * hair / size);
    sketch_surface(plan, shape);
    hd_pose pose = sketch_pose(plan, (xyz){between(plan, -5, 5), -20, 0}, 0, 0);
    pose.roll = between(plan, -180, 180);
    hd_camera camera = camera_of(pose);
    hd_world_desc drawn = {
        .surfaces = plan->surfaces, .surface_count = 1, .up = plan->up, .jobs.threads = 1};
    hd_world_desc given = drawn;
    given.surfaces += hair > 0;
    uint32_t lost = count_lost_specks(&given, &drawn, &camera, 10000, &plan->random);
    free(plan);
    return lost;
}

Test(probes, show_all_along_every_edge) {
    FOR_EACH_CASE(seed, 24) cr_expect_eq(lost_beside_soup(seed, 0), 0, "HULLDOWN_CASE=%u", seed);
}

// 4 mm at 20 m is a fifth of a pixel of a 1080-row screen.
Test(probes, catch_a_surface_that_has_grown_by_a_hair) {
    uint32_t lost = 0;
    FOR_EACH_CASE(seed, 24) lost += lost_beside_soup(seed, 0.004);
    cr_log_info("%u specks are lost", lost);
    if (judges_sums()) cr_expect_gt(lost, 0);
}
