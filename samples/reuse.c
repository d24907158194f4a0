// One wide cull serves several frames. A second thread culls ahead of a walker, while each frame
// only refines the cull before it.
//
// With no thread, one view is enough: hd_cull() then culls wide by itself whenever it must.
#include <hulldown/hulldown.h>

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SIDE = 129,
    CELL_METRES = 10,
    DEER = SIDE * SIDE, // the id after the trees'
    FRAMES = 120,
    FRAMES_A_CULL = 10
};

// At 60 Hz: 5 m/s, and 60 degrees a second.
static const double metres_a_frame = 5.0 / 60, degrees_a_frame = 1;

static void check(hd_status status, const hd_error *error) {
    if (status == HD_OK) return;
    fprintf(stderr, "%s\n", error->message);
    exit(EXIT_FAILURE);
}

static double ground(double x, double y) {
    return 40 * sin(x / 90) * sin(y / 110);
}

// Rolling hills with a tree at each sample.
static hd_world *build_world(void) {
    static float heights[SIDE * SIDE];
    static hd_box trees[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        div_t sample = div(i, SIDE);
        double x = sample.rem * CELL_METRES, y = sample.quot * CELL_METRES;
        heights[i] = (float)ground(x, y);
        trees[i] = (hd_box){{x - 2, y - 2, heights[i]}, {x + 2, y + 2, heights[i] + 15}};
    }
    hd_error error;
    hd_world_desc desc = {
        .terrain = {.heights = heights,
                    .columns = SIDE,
                    .rows = SIDE,
                    .cell = {CELL_METRES, CELL_METRES}},
        .objects = {.bounds = trees, .count = SIDE * SIDE},
        .capacity.movers = 1,
        .error = &error,
    };
    hd_world *world;
    check(hd_world_create(&desc, &world), &error);
    return world;
}

// A game would guess a frame to come from the player's speed. A wrong guess costs only time.
static hd_camera camera_in_frame(int frame) {
    double x = 565 + frame * metres_a_frame, y = 695;
    hd_pose pose = {.position = {x, y, ground(x, y) + 1.8}, .heading = frame * degrees_a_frame};
    hd_camera camera;
    hd_error error;
    check(hd_camera_from_pose(&pose, &camera, &error), &error);
    return camera;
}

typedef struct job {
    hd_view *view;
    hd_camera camera;
} job;

static void *cull_ahead(void *argument) {
    job *ahead = argument;
    check(hd_cull_ahead(ahead->view, &ahead->camera), hd_view_error(ahead->view));
    return NULL;
}

// Returns whether the frame had only to refine.
static bool draw_frame(hd_world *world, hd_view *view, hd_mover deer, int frame) {
    // Movers may move while the other thread culls. Any other change must wait for it to end.
    double x = 560 + 0.2 * frame, y = 725, z = ground(x, y);
    check(hd_mover_set_bounds(world, deer, &(hd_box){{x, y, z}, {x + 2, y + 1, z + 1.5}}),
          hd_world_error(world));

    hd_camera camera = camera_in_frame(frame);
    bool covered = hd_view_covers(view, &camera);
    hd_visible visible;
    check(hd_cull(view, &camera, &visible), hd_view_error(view)); // right either way
    if (frame % 30 == 0) printf("frame %3d: draw %u objects\n", frame, visible.count);
    return covered;
}

int main(void) {
    hd_world *world = build_world();
    hd_mover deer;
    check(hd_mover_add(world, &(hd_mover_desc){.id = DEER}, &deer), hd_world_error(world));

    // The region reaches a little more than five frames each way.
    hd_error error;
    hd_view_desc settings = {.eye_radius = 0.5F, .eye_turn = 7, .refine = true, .error = &error};
    hd_view *views[2];
    for (int i = 0; i < 2; i++) check(hd_view_create(world, &settings, &views[i]), &error);
    cull_ahead(&(job){views[0], camera_in_frame(FRAMES_A_CULL / 2)});

    int refined = 0;
    for (int first = 0, turn = 0; first < FRAMES; first += FRAMES_A_CULL, turn = 1 - turn) {
        job ahead = {views[1 - turn], camera_in_frame(first + FRAMES_A_CULL * 3 / 2)};
        pthread_t thread;
        if (pthread_create(&thread, NULL, cull_ahead, &ahead)) return EXIT_FAILURE;
        for (int frame = first; frame < first + FRAMES_A_CULL; frame++)
            refined += draw_frame(world, views[turn], deer, frame);
        pthread_join(thread, NULL);
    }
    printf("%d of %d frames only refined\n", refined, FRAMES);

    for (int i = 0; i < 2; i++) hd_view_destroy(views[i]);
    hd_world_destroy(world);
    return refined == FRAMES ? EXIT_SUCCESS : EXIT_FAILURE;
}
