// Things that move: a lorry that hides a crate as it drives past, and a bird that comes and goes.
#include <hulldown/hulldown.h>

#include <stdio.h>

enum {
    CRATE = 0, // static objects count from 0
    LORRY = 100,
    BIRD = 101,
    FRAMES = 9
};

static bool is_listed(const hd_visible *visible, uint32_t id) {
    for (uint32_t i = 0; i < visible->count; i++) {
        if (visible->ids[i] == id) return true;
    }
    return false;
}

// Moves things between frames, and culls. Counts the frames in which the crate is hidden.
static hd_status play(hd_world *world, hd_view *view, int *hidden_frames) {
    hd_transform place = {{{1, 0, 0, 0}, {0, 1, 0, 15}, {0, 0, 1, 0}}};
    hd_mover lorry;
    hd_mover bird;
    hd_camera camera;
    hd_status status = hd_camera_from_pose(&(hd_pose){.position = {0, 0, 1.8}}, &camera, NULL);
    if (!status)
        status = hd_mover_add(world, &(hd_mover_desc){.id = LORRY, .transform = &place}, &lorry);
    if (!status) status = hd_mover_add(world, &(hd_mover_desc){.id = BIRD}, &bird);

    for (int frame = 0; frame < FRAMES && !status; frame++) {
        double x = 3.0 * frame - 12;
        place.rows[0][3] = x;
        status = hd_mover_set_transform(world, lorry, &place);
        const hd_box wings = {{-x, 30, 12}, {-x + 0.5, 30.5, 12.2}};
        if (!status) status = hd_mover_set_bounds(world, bird, &wings);
        if (!status) status = hd_mover_enable(world, bird, frame < 6);

        hd_visible visible = {0};
        if (!status) status = hd_cull(view, &camera, &visible);
        printf("lorry at %3.0f m: draw%s%s%s\n", x, is_listed(&visible, LORRY) ? " lorry" : "",
               is_listed(&visible, BIRD) ? " bird" : "",
               is_listed(&visible, CRATE) ? " crate" : "");
        *hidden_frames += !is_listed(&visible, CRATE);
    }

    // A handle dies with its mover, so it can never reach the next one to take that place.
    if (!status) status = hd_mover_remove(world, bird);
    if (!status && hd_mover_enable(world, bird, true) == HD_ERROR_NOT_FOUND) {
        printf("as expected: %s\n", hd_world_error(world)->message);
    }
    return status;
}

int main(void) {
    // The brush lies inside the lorry's body, which is opaque. It moves with each instance.
    const hd_brush body = {.box = {{-4, -1.1, 0.5}, {4, 1.1, 3.4}}};
    const hd_model lorry = {
        .bounds = {{-5, -1.25, 0}, {5, 1.25, 3.5}}, .brushes = &body, .brush_count = 1};
    const hd_box crate = {{-0.5, 40, 0}, {0.5, 41, 1}};
    hd_error error = {0};
    const hd_world_desc desc = {
        .objects = {.bounds = &crate, .count = 1},
        .models = &lorry,
        .model_count = 1,
        .capacity.movers = 16,
        .error = &error,
    };
    hd_world *world = NULL;
    hd_view *view = NULL;
    int hidden_frames = 0;
    hd_status status = hd_world_create(&desc, &world);
    if (!status) status = hd_view_create(world, &(hd_view_desc){.error = &error}, &view);
    if (!status) {
        status = play(world, view, &hidden_frames);
        error = *hd_world_error(world);
    }

    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return status != HD_OK || hidden_frames == 0 || hidden_frames == FRAMES;
}
