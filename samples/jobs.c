// Hulldown on an engine's own threads: a build, one frame shared out, and several views at once.
#include <hulldown/hulldown.h>

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    THREADS = 4,
    PLAYERS = 4,
    SIDE = 129,
    CELL_METRES = 10
};

typedef struct loop {
    hd_task *task;
    void *data;
    uint32_t count;
    atomic_uint next;
} loop;

static void *take_tasks(void *argument) {
    loop *work = argument;
    for (uint32_t i = work->next++; i < work->count; i = work->next++) work->task(work->data, i);
    return NULL;
}

// Stands for the engine's parallel-for, which would wake a pool and not start threads. It may run
// the tasks in any order, and must return only when all have ended.
static void parallel_for(void *engine, hd_task *task, void *data, uint32_t count) {
    (void)engine;
    loop work = {.task = task, .data = data, .count = count};
    pthread_t helpers[THREADS - 1];
    int started = 0;
    while (started < THREADS - 1 && !pthread_create(&helpers[started], NULL, take_tasks, &work))
        started++;
    take_tasks(&work);
    while (started > 0) pthread_join(helpers[--started], NULL);
}

static void check(hd_status status, const hd_error *error) {
    if (status == HD_OK) return;
    fprintf(stderr, "%s\n", error->message);
    exit(EXIT_FAILURE);
}

// Rolling hills with a tree at each sample.
static hd_world *build_world(hd_jobs jobs) {
    static float heights[SIDE * SIDE];
    static hd_box trees[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        div_t sample = div(i, SIDE);
        double x = sample.rem * CELL_METRES, y = sample.quot * CELL_METRES;
        heights[i] = (float)(40 * sin(x / 90) * sin(y / 110));
        trees[i] = (hd_box){{x - 2, y - 2, heights[i]}, {x + 2, y + 2, heights[i] + 15}};
    }
    hd_error error;
    hd_world_desc desc = {
        .terrain = {.heights = heights,
                    .columns = SIDE,
                    .rows = SIDE,
                    .cell = {CELL_METRES, CELL_METRES}},
        .objects = {.bounds = trees, .count = SIDE * SIDE},
        .jobs = jobs,
        .error = &error,
    };
    hd_world *world;
    check(hd_world_create(&desc, &world), &error);
    return world;
}

typedef struct player {
    hd_view *view;
    hd_camera camera;
    hd_visible visible;
} player;

static player add_player(const hd_world *world, double heading, hd_jobs jobs) {
    player added = {0};
    hd_error error;
    hd_pose pose = {.position = {565, 695, 5}, .heading = heading};
    check(hd_camera_from_pose(&pose, &added.camera, &error), &error);
    hd_view_desc desc = {.jobs = jobs, .error = &error};
    check(hd_view_create(world, &desc, &added.view), &error);
    return added;
}

static void cull_for_player(void *players, uint32_t index) {
    player *own = (player *)players + index;
    check(hd_cull(own->view, &own->camera, &own->visible), hd_view_error(own->view));
}

int main(void) {
    hd_jobs jobs = {.run = parallel_for, .threads = THREADS};
    hd_world *world = build_world(jobs);

    // A view that is given threads shares each frame between them.
    player alone = add_player(world, 0, jobs);
    cull_for_player(&alone, 0);
    printf("one view on %d threads: %u trees\n", THREADS, alone.visible.count);
    hd_view_destroy(alone.view);

    // Culling only reads the world, so views need no lock. Here each is one task.
    player players[PLAYERS];
    for (int i = 0; i < PLAYERS; i++) players[i] = add_player(world, 90.0 * i, (hd_jobs){0});
    parallel_for(NULL, cull_for_player, players, PLAYERS);
    for (int i = 0; i < PLAYERS; i++) {
        printf("player %d of a split screen: %u trees\n", i + 1, players[i].visible.count);
        hd_view_destroy(players[i].view);
    }
    hd_world_destroy(world);
}
