// Three lamps in a street at night. One shines into view past a post that the player cannot see,
// one is behind a wall, and one points away.
#include <hulldown/hulldown.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    OBJECTS = 4,
    LAMPS = 3
};

static const char *const names[OBJECTS] = {"the cart", "the post", "the bin", "the hidden bench"};
static const hd_box objects[OBJECTS] = {{{-1, 19, 0}, {1, 21, 2}},
                                        {{-0.2, -6, 0}, {0.2, -5.6, 4}},
                                        {{-7, -11, 0}, {-6, -10, 1}},
                                        {{39, 59, 0}, {41, 60, 1}}};

static const char *const lamp_names[LAMPS] = {"the street lamp", "the yard lamp", "the headlamp"};
static const hd_lamp lamps[LAMPS] = {
    {.position = {0, -10, 3}, .range = 40, .margin_metres = 0.1},
    {.position = {40, 57, 4}, .range = 8, .margin_metres = 0.1},
    {.position = {2, -3, 1}, .range = 60, .direction = {0, -1, 0}, .cone_degrees = 25},
};

static void check(hd_status status, const hd_error *error) {
    if (status == HD_OK) return;
    fprintf(stderr, "%s\n", error->message);
    exit(EXIT_FAILURE);
}

int main(void) {
    hd_error error;
    const hd_brush wall = {.box = {{3, 10, -1}, {40, 11, 12}}};
    hd_world *world;
    check(hd_world_create(&(hd_world_desc){.objects = {.bounds = objects, .count = OBJECTS},
                                           .brushes = &wall,
                                           .brush_count = 1,
                                           .error = &error},
                          &world),
          &error);
    // Lamps ask the player's view what it can see. One more view serves them all in turn. Give it
    // the player's kinds, and each caster has the level of detail that it is drawn with.
    hd_view *player, *shadow_pass;
    check(hd_view_create(world, &(hd_view_desc){.queries = true, .error = &error}, &player),
          &error);
    check(hd_view_create(world, &(hd_view_desc){.error = &error}, &shadow_pass), &error);

    hd_camera camera;
    hd_visible visible;
    check(hd_camera_from_pose(&(hd_pose){.position = {0, 0, 1.7}}, &camera, &error), &error);
    check(hd_cull(player, &camera, &visible), hd_view_error(player));

    int drawn = 0;
    for (int i = 0; i < LAMPS; i++) {
        hd_visible casters;
        bool lit;
        check(hd_cull_lamp(shadow_pass, player, &lamps[i], &casters, &lit),
              hd_view_error(shadow_pass));
        printf("%s: %s\n", lamp_names[i], lit ? "draw its shadow map" : "skip it");
        for (uint32_t k = 0; k < casters.count; k++) printf("  %s\n", names[casters.ids[k]]);
        drawn += lit;
    }
    hd_view_destroy(shadow_pass);
    hd_view_destroy(player);
    hd_world_destroy(world);
    return drawn == 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
