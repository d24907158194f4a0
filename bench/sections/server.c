// A game server's tick: for each player, the others that could be seen after a step by either.
#include "sections/sections.h"

#include "machine.h"
#include "methods/method.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"

#include <hulldown/mover.h>

enum {
    PLAYERS = 64,
    COLUMNS = 20,
    ROWS = 16,
    BUILDINGS = COLUMNS * ROWS
};

static const double lot_metres = 25, step_metres = 0.7, half_width = 0.4, height = 1.8,
                    eye_metres = 1.7;

typedef struct match {
    hd_brush buildings[BUILDINGS];
    double feet[PLAYERS][3];
    hd_box reaches[PLAYERS]; // all that each may fill after its step
    hd_camera cameras[PLAYERS];
    hd_mover movers[PLAYERS];
    bool told[PLAYERS][PLAYERS];
} match;

// A house of any size stands anywhere on each lot.
static void raise_buildings(match *game, rng *random) {
    for (int i = 0; i < BUILDINGS; i++) {
        hd_box *box = &game->buildings[i].box;
        for (int k = 0; k < 2; k++) {
            double side = rng_between(random, 10, 21);
            div_t lot = div(i, COLUMNS);
            box->min[k] =
                (k ? lot.quot : lot.rem) * lot_metres + rng_between(random, 0, lot_metres - side);
            box->max[k] = box->min[k] + side;
        }
        box->max[2] = rng_between(random, 4, 20);
    }
}

static bool is_in_the_open(const match *game, const double at[2]) {
    for (const hd_brush *house = game->buildings; house < game->buildings + BUILDINGS; house++) {
        if (at[0] > house->box.min[0] - half_width && at[0] < house->box.max[0] + half_width &&
            at[1] > house->box.min[1] - half_width && at[1] < house->box.max[1] + half_width)
            return false;
    }
    return true;
}

static void place_player(match *game, int player, rng *random) {
    double *at = game->feet[player], aside = half_width + step_metres;
    do {
        at[0] = rng_between(random, 0, COLUMNS * lot_metres);
        at[1] = rng_between(random, 0, ROWS * lot_metres);
    } while (!is_in_the_open(game, at));
    game->reaches[player] = (hd_box){{at[0] - aside, at[1] - aside, 0},
                                     {at[0] + aside, at[1] + aside, height + step_metres}};
    hd_error error = {0};
    hd_pose pose = {.position = {at[0], at[1], eye_metres}, .near_plane = 0.05};
    require(hd_camera_from_pose(&pose, &game->cameras[player], &error), &error);
}

// Returns its microseconds.
static double tick(match *game, hd_world *world, const method *culler) {
    double start = stopwatch_seconds();
    for (int i = 0; i < PLAYERS; i++)
        require(hd_mover_set_bounds(world, game->movers[i], &game->reaches[i]),
                hd_world_error(world));
    for (int i = 0; i < PLAYERS; i++) {
        hd_visible list;
        culler->cull(culler->state, &game->cameras[i], &list);
        for (uint32_t k = 0; k < list.count; k++) game->told[i][list.ids[k]] = true;
    }
    return 1e6 * (stopwatch_seconds() - start);
}

// A whole step: level, or now and then a jump. False if it ends in a house.
static bool take_step(const match *game, const double from[3], rng *random, double to[3]) {
    double bearing = rng_between(random, 0, 2 * M_PI);
    double rise = rng_below(random, 4) ? 0 : rng_between(random, 0, M_PI / 2);
    to[0] = from[0] + step_metres * cos(rise) * cos(bearing);
    to[1] = from[1] + step_metres * cos(rise) * sin(bearing);
    to[2] = step_metres * sin(rise);
    return is_in_the_open(game, to);
}

// Casts rays from the eye of one player to the upright edges of another, each after a step.
static bool could_see(const match *game, oracle *truth, int viewer, int other, int rays,
                      rng *random) {
    for (int i = 0; i < rays; i++) {
        ray sight = {.end = 1};
        double target[3];
        if (!take_step(game, game->feet[viewer], random, sight.origin) ||
            !take_step(game, game->feet[other], random, target))
            continue;
        sight.origin[2] += eye_metres;
        for (int k = 0; k < 2; k++) target[k] += i >> k & 1 ? half_width : -half_width;
        target[2] += height;
        subtract3(target, sight.origin, sight.direction);
        uint32_t tile;
        if (isinf(oracle_trace(truth, &sight, &tile))) return true;
    }
    return false;
}

static double time_sweep(match *game, const options *run) {
    bench_scene flat = {.bounds = game->reaches, .object_count = PLAYERS};
    method sweep = sweep_method(&flat, run->quick ? 10000 : 1000000);
    double best = INFINITY;
    for (uint32_t pass = 0; pass <= run->passes; pass++) {
        double start = stopwatch_seconds();
        for (int i = 0; i < 8; i++) sweep.cull(sweep.state, &game->cameras[i], &(hd_visible){0});
        best = fmin(best, 1e6 * (stopwatch_seconds() - start) / 8);
    }
    sweep.destroy(sweep.state);
    return best;
}

static void report_sightings(const match *game, oracle *truth, const options *run, report *out) {
    rng random = {run->seed};
    uint32_t sightings = 0, told = 0, missed = 0;
    for (int pair = 0; pair < PLAYERS * PLAYERS; pair++) {
        int viewer = pair / PLAYERS, other = pair % PLAYERS;
        if (viewer == other) continue;
        bool seen = could_see(game, truth, viewer, other, run->quick ? 24 : 400, &random);
        sightings += seen;
        told += game->told[viewer][other];
        missed += seen && !game->told[viewer][other];
    }
    report_number(out, "sightings", sightings, 0);
    report_number(out, "listed", told, 0);
    report_number(out, "kept", (double)told / sightings, 2);
    report_number(out, "wrong", missed, 0);
    if (missed) report_fault(out, "the server misses %u sightings", missed);
}

void bench_server(const options *run, report *out) {
    match *game = must_allocate(1, sizeof *game);
    rng random = {run->seed};
    raise_buildings(game, &random);
    const hd_world_desc desc = {
        .brushes = game->buildings, .brush_count = BUILDINGS, .capacity.movers = PLAYERS};
    hd_world *world = world_of(desc);
    for (int i = 0; i < PLAYERS; i++) {
        place_player(game, i, &random);
        require(hd_mover_add(world, &(hd_mover_desc){.id = (uint32_t)i}, &game->movers[i]),
                hd_world_error(world));
    }
    hd_view_desc settings = run->view;
    settings.eye_radius = (float)step_metres;
    settings.eye_turn = 180;
    settings.movers_only = true;
    method culler = hulldown_method(world, settings, "Hulldown", "server");
    double best = INFINITY;
    for (uint32_t pass = 0; pass <= run->passes; pass++)
        best = fmin(best, tick(game, world, &culler));

    report_row(out, "server");
    report_number(out, "players", PLAYERS, 0);
    report_number(out, "buildings", BUILDINGS, 0);
    report_number(out, "tick_us", best, 0);
    report_number(out, "sweeps", best / time_sweep(game, run), 1);
    oracle *truth = oracle_create(&desc, TRUTH_DIAGONAL);
    report_sightings(game, truth, run, out);
    report_print(out, "server", "A server's tick");
    oracle_destroy(truth);
    culler.destroy(culler.state);
    hd_world_destroy(world);
    free(game);
}
