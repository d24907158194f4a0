// From points that the oracle sees, rays run toward the sun. All that they meet must be listed.
#include "../box_world.h"

#include "promise/cameras.h"
#include "promise/moved_cameras.h"
#include "support/ceilings.h"
#include "support/oracle/oracle.h"
#include "world/space.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    CASCADES = 3,
    TILE_CELLS = 16,
    TILES_ACROSS = (BOX_WORLD_SAMPLES - 1) / TILE_CELLS,
    LOOKS = 6
};

typedef enum variety {
    PLAIN = 0,
    SOFT = 1,         // margins, a wide sun and blending
    ROUGH_GROUND = 2, // the renderer's terrain strays
    WHOLE = 4,
    ODD_CAMERAS = 8,
    STEREO = 16,
    REGION = 32,  // one cull serves cameras that have moved and turned
    REFINED = 64, // the camera is one of those, and its own cull is refined
} variety;

// Sums over all cascades.
typedef struct sums {
    uint32_t needed, listed, tiles_needed, tiles_listed;
} sums;

typedef struct trial {
    box_world *trees;
    oracle *truth;
    hd_sun sun;
    uint32_t *places[CASCADES];
    bool *needed[CASCADES];
    uint32_t tiles[CASCADES], tiles_needed[CASCADES]; // a bit for each
} trial;

static double length_of(const double v[3]) {
    return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

// Moves a point by a little less than `reach`, in a random direction.
static void jog(rng *random, double point[3], double reach) {
    double way[3];
    for (int i = 0; i < 3; i++) way[i] = rng_between(random, -1, 1);
    double scale = 0.999 * reach / length_of(way);
    for (int i = 0; i < 3; i++) point[i] += way[i] * scale;
}

static bool crosses_tile(trial *test, uint32_t tile, const ray *light) {
    hd_box bounds = oracle_tile_bounds(test->truth, tile);
    if (!line_meets(light->origin, light->direction, &bounds, (double[2]){0})) return false;
    sheet ground = *oracle_ground(test->truth);
    ground.has_underside = true;
    for (uint32_t i = 0; i < TILE_CELLS * TILE_CELLS; i++) {
        uint32_t x = tile % TILES_ACROSS * TILE_CELLS + i % TILE_CELLS;
        uint32_t y = tile / TILES_ACROSS * TILE_CELLS + i / TILE_CELLS;
        if (isfinite(sheet_crossing(&ground, y * (BOX_WORLD_SAMPLES - 1) + x, light, 0)))
            return true;
    }
    return false;
}

// Tiles that are listed are tried only now and then, to count those that are needed.
static void check_terrain(trial *test, int cascade, const ray *light) {
    uint32_t passed =
        rng_below(&test->trees->random, 32) ? test->tiles[cascade] : test->tiles_needed[cascade];
    for (uint32_t tile = 0; tile < TILES_ACROSS * TILES_ACROSS; tile++) {
        if (passed >> tile & 1 || !crosses_tile(test, tile, light)) continue;
        test->tiles_needed[cascade] |= 1U << tile;
        cr_assert(test->tiles[cascade] >> tile & 1, "tile %u is missing from %d", tile, cascade);
    }
}

static void check_receiver(trial *test, const ray *sight, double t, double depth) {
    const hd_sun *sun = &test->sun;
    box_world *trees = test->trees;
    for (int cascade = 0; cascade < CASCADES; cascade++) {
        double start = cascade ? sun->splits[cascade - 1] * (1.0 - sun->blend) : -HUGE_VAL;
        if (depth < start || depth > sun->splits[cascade]) continue;
        ray light = {.start = 1e-3, .end = INFINITY};
        for (int i = 0; i < 3; i++) {
            light.origin[i] = sight->origin[i] + t * sight->direction[i];
            light.direction[i] = sun->direction[i] / length_of(sun->direction);
        }
        jog(&trees->random, light.origin, sun->margin_metres[cascade]);
        jog(&trees->random, light.direction, sin((double)sun->radius_radians));
        for (uint32_t id = 0; id < trees->count; id++) {
            double span[2];
            if (!line_meets(light.origin, light.direction, &trees->boxes[id], span)) continue;
            test->needed[cascade][id] = true;
            if (test->places[cascade][id] == HD_NO_ID)
                cr_assert_fail("%u is missing from cascade %d", id, cascade);
        }
        check_terrain(test, cascade, &light);
    }
}

static double depth_of(const lens *eye, const ray *sight, double t) {
    const double *plane = eye->perspective ? eye->w : eye->planes[LENS_NEAR];
    double sum = plane[3];
    for (int i = 0; i < 3; i++)
        sum += plane[i] * (sight->origin[i] - eye->origin[i] + t * sight->direction[i]);
    return sum / length_of(plane);
}

static void check_sight(trial *test, const lens *eye, spot at) {
    box_world *trees = test->trees;
    ray sight = lens_ray(eye, at);
    if (!(sight.start < sight.end)) return;
    if (test->sun.whole_slices) {
        double reach = 1.1 * test->sun.splits[CASCADES - 1] / length_of(sight.direction);
        double t = sight.start + reach * pow(rng_between(&trees->random, 0, 1), 2);
        if (t < sight.end) check_receiver(test, &sight, t, depth_of(eye, &sight, t));
        return;
    }
    uint32_t tile;
    double stop = oracle_trace(test->truth, &sight, &tile);
    if (isfinite(stop)) check_receiver(test, &sight, stop, depth_of(eye, &sight, stop));
    double start[3], length = fmin(stop, sight.end) - sight.start, span[2];
    for (int i = 0; i < 3; i++) start[i] = sight.origin[i] + sight.start * sight.direction[i];
    for (uint32_t id = 0; id < trees->count; id++) {
        if (!line_meets(start, sight.direction, &trees->boxes[id], span) || span[0] > length)
            continue;
        double t = sight.start + fmin(span[rng_below(&trees->random, 2)], length);
        check_receiver(test, &sight, t, depth_of(eye, &sight, t));
    }
}

// Half the rays go anywhere, edges included, and half toward objects, which perspective starves.
static void check_eye(trial *test, const hd_camera *camera, int rays) {
    lens eye = lens_of(camera);
    rng *random = &test->trees->random;
    for (int i = 0; i < rays; i++) {
        spot at = {fmin(1, fmax(-1, rng_between(random, -1.1, 1.1))), 0};
        at.y = fmin(1, fmax(-1, rng_between(random, -1.1, 1.1)));
        if (i % 2) {
            const hd_box *box = &test->trees->boxes[(uint32_t)i / 2 % test->trees->count];
            double point[3];
            for (int k = 0; k < 3; k++)
                point[k] = rng_between(random, box->min[k] - 1, box->max[k]);
            if (!lens_aim(&eye, point, &at)) continue;
        }
        check_sight(test, &eye, at);
    }
}

static hd_sun random_sun(box_world *trees, unsigned kind) {
    rng *random = &trees->random;
    double bearing = rng_between(random, 0, 6.3),
           rise = 1.4 * pow(rng_between(random, 0, 1), 3) - 0.05;
    double way[3] = {sin(bearing), cos(bearing), tan(rise)};
    if (rng_below(random, 8) == 0) memcpy(way, (double[]){0, 0, 3}, sizeof way);
    hd_sun sun = {.whole_slices = kind & WHOLE};
    hd_turn_point(trees->up, way, sun.direction);
    float split = 7;
    for (int i = 0; i < CASCADES; i++) {
        sun.splits[i] = split *= (float)rng_between(random, 2, 5);
        if (kind & SOFT)
            sun.margin_metres[i] = (float)(rng_below(random, 2) * rng_between(random, 0, 12));
    }
    if (kind & SOFT) {
        sun.radius_radians = (float)(rng_below(random, 2) * rng_between(random, 0, 0.3));
        sun.blend = (float)rng_between(random, 0, 1);
    }
    return sun;
}

static hd_camera random_camera(box_world *trees, unsigned kind) {
    hd_pose pose = box_world_pose(trees);
    if (!(kind & ODD_CAMERAS)) return posed(pose);
    rng *random = &trees->random;
    pose.pitch = rng_below(random, 4) ? rng_between(random, -60, 20) : -90;
    pose.fov = rng_between(random, 2, 160);
    pose.far_plane = rng_between(random, 100, 900);
    double shift[2] = {rng_between(random, -2, 2), rng_between(random, -1, 1)};
    hd_camera camera =
        camera_from_cglm(pose, (clip_space)rng_below(random, CLIP_SPACE_COUNT), shift);
    if (rng_below(random, 2)) camera_reflect(&camera, pose.position, (double[]){1, 0, 0});
    if (rng_below(random, 2)) camera_reverse_depth(&camera);
    return camera;
}

static void look(trial *test, hd_view *view, hd_shadows *shadows, unsigned kind, int rays,
                 sums *total) {
    box_world *trees = test->trees;
    test->sun = random_sun(trees, kind);
    hd_camera cameras[2] = {random_camera(trees, kind)};
    cameras[1] = cameras[0];
    camera_step_aside(&cameras[1], 25);
    const hd_view_desc region = {.eye_radius = 6,
                                 .eye_turn = (float)(12 * rng_below(&trees->random, 3)),
                                 .refine = kind & REFINED};
    if (kind & (REGION | REFINED)) cr_assert_eq(hd_view_configure(view, &region), HD_OK);
    if (kind & REFINED) {
        cr_assert_eq(hd_cull_ahead(view, cameras), HD_OK);
        cameras[0] = camera_nearby(cameras, region.eye_radius, region.eye_turn, &trees->random);
    }
    hd_visible visible;
    hd_casters casters;
    hd_status status =
        kind & STEREO ? hd_cull_shadows_stereo(view, &cameras[0], &cameras[1], shadows, &test->sun,
                                               &visible, &casters)
                      : hd_cull_shadows(view, cameras, shadows, &test->sun, &visible, &casters);
    cr_assert_eq(status, HD_OK, "%s", hd_view_error(view)->message);
    cr_assert_eq(casters.cascade_count, CASCADES);
    for (int i = 0; i < CASCADES; i++) {
        const hd_visible *list = &casters.cascades[i];
        test->places[i] = places_in(list, trees->count);
        test->needed[i] = calloc(trees->count, sizeof(bool));
        test->tiles[i] = test->tiles_needed[i] = 0;
        for (uint32_t j = 0; j < list->tile_count; j++) test->tiles[i] |= 1U << list->tiles[j];
        total->listed += list->count;
        total->tiles_listed += list->tile_count;
    }
    for (int eye = 0; eye < (kind & STEREO ? 2 : 1); eye++) check_eye(test, &cameras[eye], rays);
    for (int i = 0; kind & REGION && i < 6; i++) {
        hd_camera moved =
            camera_nearby(cameras, region.eye_radius, region.eye_turn, &trees->random);
        check_eye(test, &moved, rays);
    }
    for (int i = 0; i < CASCADES; i++) {
        for (uint32_t id = 0; id < trees->count; id++) total->needed += test->needed[i][id];
        for (uint32_t bits = test->tiles_needed[i]; bits; bits &= bits - 1) total->tiles_needed++;
        free(test->places[i]);
        free(test->needed[i]);
    }
}

static sums explore(unsigned kind, uint32_t worlds, int rays) {
    sums total = {0};
    if (sanitized) rays /= kind & WHOLE ? 2 : 8;
    for (uint32_t seed = 0; seed < worlds; seed++) {
        box_world *trees = box_world_create(
            100 * kind + seed,
            (box_world_plan){
                .objects = 500, .movers = 60, .kinds = 1, .tile_cells = TILE_CELLS, .largest = 10});
        float stray = kind & ROUGH_GROUND ? 12 : 0, lift = seed % 2 ? stray : -stray;
        for (int i = 0; i < BOX_WORLD_SAMPLES * BOX_WORLD_SAMPLES; i++)
            trees->heights[i] += lift * (float)rng_between(&trees->random, 0.8, 0.999);
        trial test = {.trees = trees};
        test.truth = oracle_create(&(hd_world_desc){.terrain = trees->terrain, .up = trees->up},
                                   (diagonal)(seed % DIAGONAL_COUNT));
        hd_view *view = view_of(trees->world, (hd_view_desc){.terrain_error_metres = stray});
        hd_shadows *shadows;
        cr_assert_eq(hd_shadows_create(trees->world, &(hd_shadows_desc){.cascade_count = CASCADES},
                                       &shadows),
                     HD_OK);
        for (int i = 0; i < LOOKS; i++) look(&test, view, shadows, kind, rays, &total);
        hd_shadows_destroy(shadows);
        hd_view_destroy(view);
        oracle_destroy(test.truth);
        box_world_destroy(trees);
    }
    cr_log_info("%u listed for %u needed; tiles %u for %u", total.listed, total.needed,
                total.tiles_listed, total.tiles_needed);
    cr_assert(total.needed > 200 && total.tiles_needed > 0);
    return total;
}

Test(shadows, every_caster_is_listed_and_few_others) {
    sums total = explore(PLAIN, 2, 16000);
    if (!judges_sums()) return;
    cr_assert(total.listed <= 1.5 * total.needed, "%u for %u", total.listed, total.needed);
    cr_assert_lt(total.tiles_listed, 2 * LOOKS * CASCADES * TILES_ACROSS * TILES_ACROSS / 2);
}

Test(shadows, margins_a_wide_sun_and_blending_are_covered) {
    explore(SOFT, 4, 1500);
}

Test(shadows, terrain_that_is_drawn_off_its_samples_is_covered) {
    explore(ROUGH_GROUND, 4, 1500);
}

Test(shadows, whole_slices_cover_every_point_of_the_view) {
    explore(WHOLE, 2, 2000);
    explore(WHOLE | SOFT | ODD_CAMERAS, 3, 2000);
}

Test(shadows, any_camera_is_covered) {
    explore(ODD_CAMERAS, 5, 1200);
}

Test(shadows, both_eyes_are_covered) {
    explore(STEREO, 3, 1000);
}

Test(shadows, every_eye_of_a_region_is_covered) {
    explore(REGION, 3, 300);
    explore(REGION | WHOLE | ODD_CAMERAS, 3, 300);
}

Test(shadows, a_refined_frame_is_covered) {
    explore(REFINED, 3, 1500);
}
