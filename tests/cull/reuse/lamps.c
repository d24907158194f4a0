// Lamps: from points that the oracle sees, rays run to the lamp, and all that they meet is listed.
#include "../box_world.h"
#include "../viewed_world.h"

#include "promise/moved_cameras.h"
#include "support/ceilings.h"
#include "support/oracle/oracle.h"
#include "support/oracle/vector.h"

#include <string.h>

enum {
    TILE_CELLS = 16,
    TILES_ACROSS = (BOX_WORLD_SAMPLES - 1) / TILE_CELLS,
    RAYS = 500
};

typedef struct trial {
    box_world *trees;
    oracle *truth;
    hd_lamp lamp;
    bool lit;
    uint32_t *places, tiles; // of the list; a bit for each tile
    uint32_t checked;
} trial;

static void jog(rng *random, double point[3], double metres) {
    double way[3];
    random_direction(random, way);
    for (int i = 0; i < 3; i++) point[i] += way[i] * metres;
}

static void check_receiver(trial *test, const ray *sight, double t) {
    const hd_lamp *lamp = &test->lamp;
    box_world *trees = test->trees;
    double point[3], way[3];
    for (int i = 0; i < 3; i++) point[i] = sight->origin[i] + t * sight->direction[i];
    subtract3(point, lamp->position, way);
    double distance = sqrt(dot3(way, way));
    if (distance > lamp->range ||
        (lamp->cone_degrees > 0 &&
         dot3(way, lamp->direction) < distance * cos(lamp->cone_degrees * 0.017453292519943295)))
        return;
    test->checked++;
    if (!test->lit) cr_assert_fail("the lamp lights a visible point");

    ray light = {.start = 1e-6, .end = 1};
    memcpy(light.origin, lamp->position, sizeof light.origin);
    jog(&trees->random, light.origin, lamp->margin_metres);
    jog(&trees->random, point, lamp->margin_metres);
    subtract3(point, light.origin, light.direction);
    for (uint32_t id = 0; id < trees->count; id++) {
        double span[2];
        if (test->places[id] == HD_NO_ID &&
            line_meets(light.origin, light.direction, &trees->boxes[id], span) && span[0] < 1)
            cr_assert_fail("%u is missing", id);
    }
    uint32_t tile;
    if (isfinite(oracle_trace(test->truth, &light, &tile)) && !(test->tiles >> tile & 1))
        cr_assert_fail("tile %u is missing", tile);
}

// Aims at random points in the lamp's reach.
static void check_eye(trial *test, const hd_camera *camera) {
    box_world *trees = test->trees;
    lens eye = lens_of(camera);
    for (int i = 0; i < RAYS; i++) {
        double target[3], span[2], start[3];
        memcpy(target, test->lamp.position, sizeof target);
        jog(&trees->random, target, test->lamp.range * rng_between(&trees->random, 0, 1));
        spot at;
        if (!lens_aim(&eye, target, &at)) continue;
        ray sight = lens_ray(&eye, at);
        uint32_t tile;
        double stop = oracle_trace(test->truth, &sight, &tile);
        if (isfinite(stop)) check_receiver(test, &sight, stop);
        for (int k = 0; k < 3; k++) start[k] = sight.origin[k] + sight.start * sight.direction[k];
        double length = fmin(fmin(stop, sight.end) - sight.start, 1000);
        if (test->lamp.lights_air)
            check_receiver(test, &sight, sight.start + rng_between(&trees->random, 0, length));
        for (uint32_t id = 0; id < trees->count; id++) {
            if (line_meets(start, sight.direction, &trees->boxes[id], span) && span[0] <= length)
                check_receiver(test, &sight, sight.start + fmin(span[i % 2], length));
        }
    }
}

static hd_lamp random_lamp(box_world *trees) {
    rng *random = &trees->random;
    hd_pose place = box_world_pose(trees);
    hd_lamp lamp = {.range = rng_between(random, 10, 120), .lights_air = !rng_below(random, 5)};
    memcpy(lamp.position, place.position, sizeof lamp.position);
    random_direction(random, lamp.direction);
    if (rng_below(random, 2)) lamp.cone_degrees = rng_between(random, 10, 130);
    if (rng_below(random, 2)) lamp.margin_metres = rng_between(random, 0, 3);
    return lamp;
}

static uint32_t count_in_range(const box_world *trees, const hd_lamp *lamp) {
    uint32_t count = 0;
    for (const hd_box *box = trees->boxes; box < trees->boxes + trees->count; box++) {
        double gap[3];
        for (int i = 0; i < 3; i++)
            gap[i] =
                fmax(0, fmax(box->min[i] - lamp->position[i], lamp->position[i] - box->max[i]));
        count += dot3(gap, gap) <= lamp->range * lamp->range;
    }
    return count;
}

Test(lamps, every_caster_is_listed_and_many_lamps_are_dark) {
    uint32_t checked = 0, lamps = 0, dark = 0, listed = 0, in_range = 0;
    for (uint32_t seed = 0; seed < (sanitized ? 3 : 12); seed++) {
        box_world *trees =
            box_world_create(seed, (box_world_plan){1500, 100, 1, TILE_CELLS, .largest = 10});
        trial test = {.trees = trees};
        test.truth = oracle_create(&(hd_world_desc){.terrain = trees->terrain, .up = trees->up},
                                   (diagonal)(seed % DIAGONAL_COUNT));
        float radius = seed % 3 ? 3 : 0;
        hd_view *player =
            view_of(trees->world,
                    (hd_view_desc){.queries = true, .eye_radius = radius, .refine = seed % 3 == 2});
        hd_view *view = view_of(trees->world, (hd_view_desc){.order = (hd_order)(seed % 2)});
        hd_camera camera = posed(box_world_pose(trees));
        cull_with(player, &camera);
        size_t calls = trees->memory.calls;
        for (int i = 0; i < 16; i++, lamps++) {
            test.lamp = random_lamp(trees);
            hd_visible casters;
            cr_assert_eq(hd_cull_lamp(view, player, &test.lamp, &casters, &test.lit), HD_OK);
            cr_assert(test.lit || casters.count + casters.tile_count == 0);
            test.places = places_in(&casters, trees->count);
            test.tiles = 0;
            for (uint32_t k = 0; k < casters.tile_count; k++) test.tiles |= 1U << casters.tiles[k];
            hd_camera eye = camera_nearby(&camera, seed % 3 == 1 ? radius : 0, 0, &trees->random);
            check_eye(&test, &eye);
            free(test.places);
            dark += !test.lit;
            listed += casters.count;
            in_range += test.lit ? count_in_range(trees, &test.lamp) : 0;
        }
        cr_assert_eq(trees->memory.calls, calls);
        checked += test.checked;
        hd_view_destroy(view);
        hd_view_destroy(player);
        oracle_destroy(test.truth);
        box_world_destroy(trees);
    }
    cr_log_info("%u receivers; %u of %u lamps are dark; the rest list %u of %u in range", checked,
                dark, lamps, listed, in_range);
    if (judges_sums()) cr_expect(checked > 2000 && dark > lamps / 4 && listed < in_range * 3 / 5);
}

enum {
    SEEN_CRATE,
    POST,
    HIDDEN_CRATE,
    BUSH
};

// The player looks north at a crate, and a wall hides the country to the north-east.
static viewed_world street(const hd_kind kinds[2]) {
    const hd_box boxes[] = {cube_at(0, 20, 1, 1), cube_at(0, -6, 1.5, 0.5), cube_at(40, 60, 1, 1),
                            cube_at(-6, -10, 1, 0.5)};
    viewed_world place = viewed_world_of(
        (hd_world_desc){.objects = {.bounds = boxes, .kinds = (uint16_t[]){0, 1, 0, 0}, .count = 4},
                        .brushes = &(hd_brush){.box = {{3, 10, -20}, {40, 11, 30}}},
                        .brush_count = 1},
        (hd_view_desc){.queries = true, .kinds = kinds, .kind_count = kinds ? 2 : 0});
    look(place, (hd_pose){.position = {0, 0, 1.7}});
    return place;
}

static hd_visible casters_of(hd_view *view, viewed_world place, hd_lamp lamp, bool *lit) {
    hd_visible casters;
    cr_assert_eq(hd_cull_lamp(view, place.view, &lamp, &casters, lit), HD_OK, "%s",
                 hd_view_error(view)->message);
    return casters;
}

Test(lamps, only_shadows_that_fall_in_view_count) {
    viewed_world place = street(NULL);
    hd_view *view = view_of(place.world, (hd_view_desc){0});
    bool lit;
    hd_lamp behind = {.position = {0, -10, 1.5}, .range = 40};
    hd_visible casters = casters_of(view, place, behind, &lit);
    cr_assert(lit && lists(casters, POST) && lists(casters, SEEN_CRATE) && !lists(casters, BUSH));

    behind.cone_degrees = 30;
    behind.direction[1] = -1;
    cr_assert_eq(casters_of(view, place, behind, &lit).count, 0);
    cr_assert_not(lit, "it points away");
    casters_of(view, place, (hd_lamp){.position = {40, 57, 3}, .range = 8}, &lit);
    cr_assert_not(lit, "it is behind the wall");

    hd_lamp aloft = {.position = {-3, 20, 9}, .range = 3};
    casters_of(view, place, aloft, &lit);
    cr_assert_not(lit, "it reaches nothing");
    aloft.lights_air = true;
    casters_of(view, place, aloft, &lit);
    cr_assert(lit);
    hd_view_destroy(view);
    viewed_world_free(place);
}

Test(lamps, a_free_brush_receives_shadows) {
    viewed_world place = street(NULL);
    hd_view *view = view_of(place.world, (hd_view_desc){0});
    bool lit;
    cr_assert_eq(casters_of(view, place, (hd_lamp){.position = {6, 8, 3}, .range = 3}, &lit).count,
                 0);
    cr_assert(lit);
    hd_view_destroy(view);
    viewed_world_free(place);
}

Test(lamps, what_shows_through_walls_is_lit) {
    viewed_world place = street((hd_kind[2]){{.culling = HD_CULL_NEVER_OCCLUDED}});
    hd_view *view = view_of(place.world, (hd_view_desc){0});
    bool lit;
    casters_of(view, place, (hd_lamp){.position = {40, 57, 3}, .range = 8}, &lit);
    cr_assert(lit);
    hd_view_destroy(view);
    viewed_world_free(place);
}

Test(lamps, rules_count_from_the_player) {
    const hd_kind kinds[] = {{.lod_distances = {10, 100}}, {.draw_distance = 20}};
    viewed_world place = street(kinds);
    hd_view *view =
        view_of(place.world, (hd_view_desc){.kinds = kinds, .kind_count = 2, .grouped = true});
    hd_visible casters =
        casters_of(view, place, (hd_lamp){.position = {0, -300, 1.5}, .range = 330}, NULL);
    cr_assert(lists(casters, POST));
    cr_assert(casters.groups[0].kind == 0 && casters.groups[0].lod == 1);
    hd_view_destroy(view);
    viewed_world_free(place);
}

Test(lamps, bad_input_is_named_and_leaves_the_lamp_lit) {
    viewed_world place = street(NULL);
    hd_view *view = view_of(place.world, (hd_view_desc){0});
    hd_view *unasked = view_of(place.world, (hd_view_desc){0});
    const struct {
        const hd_view *player;
        hd_lamp lamp;
        const char *named;
    } cases[] = {{place.view, {.range = 0}, "lamp.range is 0"},
                 {place.view, {.position = {0, NAN}, .range = 1}, "lamp.position[1]"},
                 {place.view, {.range = 1, .cone_degrees = 200}, "lamp.cone_degrees"},
                 {place.view, {.range = 1, .cone_degrees = 20}, "lamp.direction"},
                 {place.view, {.range = 1, .margin_metres = -1}, "lamp.margin_metres"},
                 {NULL, {.range = 1}, "player is null"},
                 {view, {.range = 1}, "two views"},
                 {unasked, {.range = 1}, "player: the view did not ask for queries"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_visible casters = {.count = 1};
        bool lit = false;
        cr_assert_eq(hd_cull_lamp(view, cases[i].player, &cases[i].lamp, &casters, &lit),
                     HD_ERROR_ARGUMENT);
        cr_assert(lit && casters.count == 0);
        cr_assert_not_null(strstr(hd_view_error(view)->message, cases[i].named), "%s",
                           hd_view_error(view)->message);
    }
    hd_view_destroy(unasked);
    hd_view_destroy(view);
    viewed_world_free(place);
}
