// The terrain against the ray oracle, where an error would be least: on its silhouettes.
//
// Between two neighbouring rays that end far apart, bisection finds the edge of a crag or the rim
// of an opening. Tiny probes go on the ray that just gets past it, and each must be listed, and
// shown by a box query. More go where rays end, and far under the ground, to see that something is
// culled.
#include "cameras.h"
#include "moved_cameras.h"
#include "rough_terrain.h"
#include "support/ceilings.h"
#include "support/oracle/must.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    SCANS = 24,     // lines across the screen...
    SCAN_RAYS = 40, // ...and the rays along each
    BISECTIONS = 14,
    MOST_PROBES = 8192,
    TRUNKS = 150
};

typedef enum eye_place {
    STANDING,
    PRONE,
    FLYING,
    UNDERGROUND,
    OFF_THE_MAP,
    ORTHOGRAPHIC,
    EYE_PLACES
} eye_place;

typedef struct family {
    uint32_t salt, cases;
    bool openings, clipmap, region;
    bool buried;     // the world also holds a crowd of things under the ground
    uint32_t places; // a bit for each eye_place, or zero for all
} family;

typedef struct probing {
    rng random;
    rough_terrain land;
    hd_view_desc settings;
    hd_camera camera;
    hd_brush trunks[TRUNKS];
    uint32_t trunk_count;
    oracle *truth;
    double reach; // past all the terrain
    hd_box probes[MOST_PROBES];
    bool reached[MOST_PROBES];
    uint32_t count;
} probing;

static double chance(probing *test, double low, double high) {
    return rng_between(&test->random, low, high);
}

static bool one_time_in(probing *test, uint32_t count) {
    return rng_below(&test->random, count) == 0;
}

static void point_on_ground(probing *test, double point[3]) {
    const hd_terrain *terrain = &test->land.given.terrain;
    point[0] = chance(test, 0, terrain->columns - 1) * terrain->cell[0];
    point[1] = chance(test, 0, terrain->rows - 1) * terrain->cell[1];
    point[2] =
        sheet_height(&(sheet){.terrain = *terrain, .cut = DIAGONAL_RISING}, point[0], point[1]);
    if (isnan(point[2])) point[2] = 0;
}

static hd_pose random_pose(probing *test, eye_place place) {
    const double cell = test->land.given.terrain.cell[0];
    hd_pose pose = {.heading = chance(test, 0, 360),
                    .pitch = chance(test, -25, 45),
                    .roll = one_time_in(test, 4) ? chance(test, -180, 180) : 0,
                    .fov = one_time_in(test, 4) ? chance(test, 5, 110) : 60,
                    .near_plane = 0.3,
                    .far_plane = one_time_in(test, 2) ? cell * chance(test, 20, 160) : 0};
    point_on_ground(test, pose.position);
    const double heights[EYE_PLACES] = {1.7,
                                        chance(test, 0.02, 0.3),
                                        cell * chance(test, 3, 90),
                                        -cell * chance(test, 0.01, 6),
                                        cell * chance(test, -30, 30),
                                        cell * chance(test, 0, 40)};
    pose.position[2] += heights[place];
    if (place == FLYING || place == ORTHOGRAPHIC) pose.pitch = chance(test, -90, 5);
    if (place == ORTHOGRAPHIC) {
        pose.ortho_height = cell * chance(test, 10, 120);
        pose.far_plane = cell * chance(test, 60, 400);
    }
    if (place == OFF_THE_MAP) {
        pose.position[1] = -cell * chance(test, 0, 40);
        pose.heading = chance(test, -50, 50);
    }
    return pose;
}

static void add_probe(probing *test, const ray *line, double t, bool reached) {
    double point[3];
    for (int i = 0; i < 3; i++) point[i] = line->origin[i] + t * line->direction[i];
    // It would leave the world with the tile.
    if (test->count == MOST_PROBES || near_missing_tile(&test->land, point)) return;
    const double size = 1e-3;
    test->reached[test->count] = reached;
    test->probes[test->count++] = (hd_box){{point[0] - size, point[1] - size, point[2] - size},
                                           {point[0] + size, point[1] + size, point[2] + size}};
}

typedef struct shot {
    spot at;
    ray line;
    double stop; // where it is stopped, or leaves the view or the terrain's reach
    bool stopped;
} shot;

static shot shoot(probing *test, const lens *eye, spot at) {
    shot made = {.at = at, .line = lens_ray(eye, at)};
    uint32_t tile;
    made.line.end = fmin(made.line.end, test->reach);
    double stop = oracle_trace(test->truth, &made.line, &tile);
    made.stopped = isfinite(stop);
    made.stop = fmin(stop, made.line.end);
    return made;
}

static void probe_silhouette(probing *test, const lens *eye, shot near, shot far) {
    for (int i = 0; i < BISECTIONS; i++) {
        shot middle =
            shoot(test, eye, (spot){(near.at.x + far.at.x) / 2, (near.at.y + far.at.y) / 2});
        *(middle.stop * middle.stop > near.stop * far.stop ? &far : &near) = middle;
    }
    const double parts[] = {chance(test, 0, 0.2), chance(test, 0.2, 1), 0.999};
    for (int i = 0; i < 3; i++)
        add_probe(test, &far.line, near.stop + parts[i] * (far.stop - near.stop), true);
}

static void scan(probing *test, const lens *eye, bool upright) {
    double across = chance(test, -1, 1);
    shot last = {0};
    for (int i = 0; i < SCAN_RAYS; i++) {
        double along = 2 * (i + chance(test, 0, 1)) / SCAN_RAYS - 1;
        shot next = shoot(test, eye, upright ? (spot){across, along} : (spot){along, across});
        if (next.stop > next.line.start)
            add_probe(test, &next.line, chance(test, (next.line.start + next.stop) / 2, next.stop),
                      true);
        double beyond = next.stop * chance(test, 1.3, 3);
        if (next.stopped && beyond < next.line.end) add_probe(test, &next.line, beyond, false);
        if (i > 0 && next.stop > 1.15 * last.stop) probe_silhouette(test, eye, last, next);
        if (i > 0 && last.stop > 1.15 * next.stop) probe_silhouette(test, eye, next, last);
        last = next;
    }
}

// Holes are too small for a scan to find.
static void aim_at_holes(probing *test, const lens *eye) {
    const sheet ground = {.terrain = test->land.drawn.terrain};
    const uint32_t across = ground.terrain.columns - 1;
    for (uint32_t cell = 0; cell < sheet_cell_count(&ground); cell++) {
        if (!ground.terrain.holes[cell] || !one_time_in(test, 3)) continue;
        double corners[2][3], point[3];
        for (uint32_t i = 0; i < 2; i++)
            sheet_sample(&ground, cell % across + i, cell / across + i, corners[i]);
        double part = chance(test, 0, 1);
        for (int i = 0; i < 3; i++)
            point[i] = corners[0][i] + part * (corners[1][i] - corners[0][i]);
        spot at;
        if (isnan(point[2]) || !lens_aim(eye, point, &at) || fmax(fabs(at.x), fabs(at.y)) >= 1)
            continue;
        shot made = shoot(test, eye, at);
        if (made.stop > made.line.start)
            add_probe(test, &made.line, chance(test, (made.line.start + made.stop) / 2, made.stop),
                      true);
    }
}

// They make frames test every probe of their trees for being buried.
static void bury_probes(probing *test) {
    for (uint32_t i = test->count / 2; i > 0; i--) {
        ray down = {.direction = {0, 0, -1}};
        point_on_ground(test, down.origin);
        add_probe(test, &down, test->land.given.terrain.cell[0] * chance(test, 2, 30), false);
    }
}

static void set_up(probing *test, family kind, eye_place place) {
    make_rough_terrain(&test->random, kind.openings, &test->land);
    const double cell = test->land.given.terrain.cell[0];
    hd_pose pose = random_pose(test, place);
    test->camera = camera_of(pose);
    test->reach = 1.6 * ROUGH_SIDE * cell;
    test->settings =
        (hd_view_desc){.quality = one_time_in(test, 2) ? (float)chance(test, 1, 10) : 0,
                       .weld_metres = -1,
                       .queries = true,
                       .terrain_diagonal = HD_DRAWN_MAIN};
    if (kind.region) {
        test->settings.eye_radius =
            (float)(one_time_in(test, 2) ? 0.25 : cell * chance(test, 0, 2));
        test->settings.eye_turn = (float)chance(test, 0, 20);
    }
    if (kind.clipmap) {
        test->settings.terrain_lod_distance = (float)(cell * pow(2, chance(test, 2, 6)));
        draw_as_clipmap(&test->land, pose.position, test->settings.terrain_lod_distance);
    }
    // Brushes make the terrain's columns wider than the horizon's, and close its gaps.
    test->trunk_count = one_time_in(test, 3) ? TRUNKS : 0;
    for (uint32_t i = 0; i < test->trunk_count; i++) {
        hd_cylinder trunk = {.radius = cell * chance(test, 0.1, 1),
                             .height = cell * chance(test, 3, 12)};
        do {
            point_on_ground(test, trunk.base);
        } while (near_missing_tile(&test->land, trunk.base));
        trunk.base[2] -= cell * chance(test, 0, 4);
        test->trunks[i] = (hd_brush){.shape = HD_BRUSH_CYLINDER, .cylinder = trunk};
    }
}

static hd_world *world_with_probes(const probing *test, hd_world_desc desc) {
    hd_world *world;
    desc.terrain = test->land.given.terrain;
    desc.objects = (hd_objects){.count = test->count, .bounds = test->probes};
    desc.jobs.threads = 1;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    for (uint32_t i = 0; i < test->land.missing_count; i++) {
        hd_tile *tile = hd_world_tile(world, test->land.missing[i][0], test->land.missing[i][1]);
        if (!tile) continue; // named twice
        cr_assert_eq(hd_world_detach(world, tile), HD_OK);
        hd_tile_destroy(tile);
    }
    return world;
}

// Adds the probes that no ray was aimed at to `sums[0]`, and those of them that are culled to
// `sums[1]`.
static void judge(const probing *test, hd_world *world, uint32_t seed, double sums[2]) {
    static bool listed[MOST_PROBES], shown[MOST_PROBES];
    hd_view *view;
    hd_visible visible;
    cr_assert_eq(hd_view_create(world, &test->settings, &view), HD_OK);
    cr_assert_eq(hd_cull(view, &test->camera, &visible), HD_OK);
    visible.tile_count = 0;
    mark_listed(&visible, test->count, 0, listed);
    cr_assert_eq(
        hd_query_batch(view, &(hd_queries){.count = test->count, .boxes = test->probes}, shown),
        HD_OK);
    uint32_t wrong = 0, first = 0;
    for (uint32_t i = test->count; i-- > 0;) {
        if (test->reached[i] && !(listed[i] && shown[i])) wrong++, first = i;
        sums[0] += !test->reached[i];
        sums[1] += !test->reached[i] && !shown[i];
    }
    const double *at = test->probes[first].min;
    cr_expect_eq(wrong, 0, "HULLDOWN_CASE=%u: %u probes are lost, such as %u at %g, %g, %g from %s",
                 seed, wrong, first, at[0], at[1], at[2], listed[first] ? "a query" : "the list");
    hd_view_destroy(view);
}

static void prove_family(family kind, double least_share_culled) {
    double sums[2] = {0, 0};
    FOR_EACH_CASE(seed, kind.cases) {
        probing *test = must_allocate(1, sizeof *test);
        test->random = rng_seeded((uint64_t)kind.salt << 32 | seed);
        uint32_t place;
        do {
            place = rng_below(&test->random, EYE_PLACES);
        } while (kind.places && !(kind.places >> place & 1));
        set_up(test, kind, (eye_place)place);

        hd_world_desc desc = {.terrain = test->land.drawn.terrain,
                              .brushes = test->trunks,
                              .brush_count = test->trunk_count};
        test->truth = oracle_create(&desc, DIAGONAL_RISING);
        for (int i = 0; i <= SCANS; i++) {
            hd_camera camera = test->camera;
            if (kind.region)
                camera = camera_nearby(&camera, test->settings.eye_radius,
                                       place == ORTHOGRAPHIC ? 0 : test->settings.eye_turn,
                                       &test->random);
            lens eye = lens_of(&camera);
            if (i == 0) aim_at_holes(test, &eye);
            if (i > 0) scan(test, &eye, i % 3);
        }
        oracle_destroy(test->truth);
        if (kind.buried) bury_probes(test);

        hd_world *world = world_with_probes(test, desc);
        judge(test, world, seed, sums);
        hd_world_destroy(world);
        free(test);
    }
    cr_log_info("%.3f of %.0f probes behind the terrain are culled", sums[1] / sums[0], sums[0]);
    if (judges_sums()) cr_expect_gt(sums[1], least_share_culled * sums[0]);
}

Test(silhouettes, of_crags_from_every_kind_of_eye) {
    prove_family((family){.salt = 1, .cases = 40}, 0.7);
}

Test(silhouettes, of_holes_voids_and_missing_tiles) {
    prove_family((family){.salt = 2, .cases = 150, .openings = true}, 0.65);
}

Test(silhouettes, among_buried_things) {
    prove_family((family){.salt = 8, .cases = 40, .openings = true, .buried = true}, 0.75);
}

Test(silhouettes, among_buried_things_in_a_clipmap_or_from_a_region) {
    prove_family(
        (family){.salt = 9, .cases = 20, .openings = true, .clipmap = true, .buried = true}, 0.7);
    prove_family((family){.salt = 10,
                          .cases = 20,
                          .openings = true,
                          .region = true,
                          .buried = true,
                          .places = 1 << STANDING | 1 << FLYING},
                 0.55);
}

Test(silhouettes, from_a_prone_eye) {
    prove_family((family){.salt = 3, .cases = 40, .places = 1 << PRONE}, 0.5);
}

Test(silhouettes, of_terrain_that_is_drawn_as_a_clipmap) {
    prove_family((family){.salt = 4, .cases = 50, .clipmap = true}, 0.4);
}

Test(silhouettes, of_openings_in_a_clipmap) {
    prove_family((family){.salt = 5, .cases = 40, .openings = true, .clipmap = true}, 0.3);
}

Test(silhouettes, from_every_eye_within_a_radius) {
    prove_family(
        (family){.salt = 6, .cases = 40, .region = true, .places = 1 << STANDING | 1 << FLYING},
        0.45);
}

Test(silhouettes, of_openings_from_every_eye_within_a_radius) {
    prove_family((family){.salt = 7,
                          .cases = 50,
                          .openings = true,
                          .region = true,
                          .places = (1 << ORTHOGRAPHIC) - 1},
                 0.3);
}
