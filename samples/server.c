// A game server tells each player only of the others that could come into view before the next
// tick, whichever way either steps or turns. A cheat then has nothing to show through walls.
#include <hulldown/hulldown.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    PLAYERS = 64,
    COLUMNS = 20,
    ROWS = 16,
    BUILDINGS = COLUMNS * ROWS,
    LOT_METRES = 24,
    TICKS = 5
};

// The farthest that a player moves between a tick and the frame that draws it.
static const float step_metres = 0.7F;

typedef struct player {
    double feet[3];
    hd_mover mover;
} player;

static void check(hd_status status, const hd_error *error) {
    if (status == HD_OK) return;
    fprintf(stderr, "%s\n", error->message);
    exit(EXIT_FAILURE);
}

// A server draws nothing, so its buildings are free brushes: they hide, and are never listed.
static hd_world *build_town(void) {
    static hd_brush buildings[BUILDINGS];
    for (int i = 0; i < BUILDINGS; i++) {
        div_t lot = div(i, COLUMNS);
        double x = lot.rem * LOT_METRES + lot.quot % 3 * 7, y = lot.quot * LOT_METRES;
        buildings[i].box = (hd_box){{x, y, 0}, {x + 17, y + 17, 8 + i % 7 * 3}};
    }
    hd_error error;
    hd_world_desc desc = {.brushes = buildings,
                          .brush_count = BUILDINGS,
                          .capacity.movers = PLAYERS,
                          .error = &error};
    hd_world *world;
    check(hd_world_create(&desc, &world), &error);
    return world;
}

// The view's radius allows for the step of the one who looks, and this box for that of the one who
// is seen.
static hd_box reach_of(const player *who) {
    const double *at = who->feet, aside = 0.4 + step_metres;
    return (hd_box){{at[0] - aside, at[1] - aside, at[2]},
                    {at[0] + aside, at[1] + aside, at[2] + 1.8 + step_metres}};
}

// Returns how many others the player is told of.
static uint32_t send_update(hd_view *view, const player *players, uint32_t to) {
    // The view looks all round, so the heading does not matter. A wall that is within the radius
    // plus the near plane's reach may hide nothing, so the near plane is as close as the clients'.
    const double *at = players[to].feet;
    hd_pose pose = {.position = {at[0], at[1], at[2] + 1.7}, .near_plane = 0.05};
    hd_camera camera;
    hd_error error;
    check(hd_camera_from_pose(&pose, &camera, &error), &error);
    hd_visible visible;
    check(hd_cull(view, &camera, &visible), hd_view_error(view));
    uint32_t sent = 0;
    for (uint32_t i = 0; i < visible.count; i++) sent += visible.ids[i] != to;
    return sent;
}

int main(void) {
    hd_world *world = build_town();
    hd_error error;
    hd_view_desc settings = {
        .eye_radius = step_metres, .eye_turn = 180, .movers_only = true, .error = &error};
    hd_view *view; // one for each thread serves all its players
    check(hd_view_create(world, &settings, &view), &error);

    player players[PLAYERS];
    for (uint32_t i = 0; i < PLAYERS; i++) {
        players[i] = (player){.feet = {i * 97 % 450, i % (ROWS - 1) * LOT_METRES + 19 + i % 3}};
        check(hd_mover_add(world, &(hd_mover_desc){.id = i}, &players[i].mover),
              hd_world_error(world));
    }

    uint32_t sent = 0;
    for (int tick = 0; tick < TICKS; tick++) {
        for (player *who = players; who < players + PLAYERS; who++) {
            who->feet[0] += 0.25;
            hd_box reach = reach_of(who);
            check(hd_mover_set_bounds(world, who->mover, &reach), hd_world_error(world));
        }
        sent = 0;
        for (uint32_t i = 0; i < PLAYERS; i++) sent += send_update(view, players, i);
        printf("tick %d: %u updates of %d\n", tick, sent, PLAYERS * (PLAYERS - 1));
    }
    hd_view_destroy(view);
    hd_world_destroy(world);
    return sent > 0 && sent < PLAYERS * PLAYERS / 4 ? EXIT_SUCCESS : EXIT_FAILURE;
}
