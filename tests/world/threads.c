// Builds on the library's own threads and on the user's jobs.
#include "checks.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct loop {
    hd_task *task;
    void *data;
    atomic_int left;
} loop;

static void *work_backwards(void *shared) {
    loop *all = shared;
    for (int index; (index = --all->left) >= 0;) all->task(all->data, (uint32_t)index);
    return NULL;
}

static void run_on_three_threads(void *context, hd_task *task, void *data, uint32_t count) {
    ++*(int *)context;
    loop all = {task, data, (int)count};
    pthread_t threads[3];
    for (int i = 0; i < 3; i++)
        REQUIRE(pthread_create(&threads[i], NULL, work_backwards, &all) == 0);
    for (int i = 0; i < 3; i++) pthread_join(threads[i], NULL);
}

Test(threads, any_threads_build_and_load_the_same_bytes) {
    world_fixture *land = world_fixture_create(20, 7000, 0);
    for (int with_terrain = 1; with_terrain >= 0; with_terrain--) {
        if (!with_terrain) land->desc.terrain = (hd_terrain){0};
        land->desc.jobs = (hd_jobs){.threads = 1};
        hd_world *alone = must_create(&land->desc);
        int loops = 0;
        const hd_jobs others[] = {{.threads = 3}, {.run = run_on_three_threads, .context = &loops}};
        for (int i = 0; i < 2; i++) {
            land->desc.jobs = others[i];
            hd_world *shared = must_create(&land->desc);
            saved file = save_world(shared);
            hd_world_destroy(shared);
            const hd_load_desc desc = {
                .memory = file.bytes, .memory_size = file.size, .jobs = others[i]};
            cr_assert_eq(hd_world_load(&desc, &shared), HD_OK);
            cr_assert(same_bytes(save_world(alone), file));
            cr_assert(same_bytes(save_world(alone), save_world(shared)));
            hd_world_destroy(shared);
        }
        cr_assert_geq(loops, 3);
        hd_world_destroy(alone);
    }
    world_fixture_destroy(land);
}

Test(threads, the_first_fault_is_the_one_reported) {
    world_fixture *land = world_fixture_create(21, 20000, 0);
    land->boxes[19000].min[0] = NAN;
    land->spheres[19999].radius = -1;
    land->transforms[19999].rows[1][1] = INFINITY;
    int loops = 0;
    hd_error error;
    land->desc.jobs = (hd_jobs){.run = run_on_three_threads, .context = &loops};
    land->desc.error = &error;
    hd_world *world;
    expect_refusal(hd_world_create(&land->desc, &world), &error, HD_ERROR_ARGUMENT,
                   "objects.bounds[19000]");
    world_fixture_destroy(land);
}

static void note_progress(void *context, uint32_t done, uint32_t total) {
    uint32_t *last = context;
    // A report out of turn spoils the count for good.
    last[0] = done == last[0] + 1 ? done : total + 1;
    last[1] = total;
}

Test(threads, progress_counts_each_tile_in_turn) {
    world_fixture *land = world_fixture_create(22, 100, 0);
    int loops = 0;
    uint32_t last[2] = {0};
    land->desc.jobs = (hd_jobs){.run = run_on_three_threads, .context = &loops};
    land->desc.progress = note_progress;
    land->desc.progress_context = last;
    hd_world *world = must_create(&land->desc);
    cr_assert(last[0] == world->tile_count && last[1] == world->tile_count);
    hd_world_destroy(world);
    world_fixture_destroy(land);
}

// Large enough to lie in a slab, where the system has them.
Test(threads, a_large_world_takes_under_96_bytes_a_tree_and_outlives_its_dropped_tiles) {
    world_fixture *land = world_fixture_create(23, 140000, 0);
    land->desc.batch_count = 0;
    land->desc.jobs.threads = 2;
    hd_world *world = must_create(&land->desc);
    cr_assert_lt(hd_world_describe(world).bytes, 96 * (size_t)land->count);
    saved neighbour = save_tile(hd_world_tile(world, 1, 0));
    for (uint32_t column = 0; column < 3; column += 2) {
        hd_tile *tile = hd_world_tile(world, column, 0);
        cr_assert_eq(hd_world_detach(world, tile), HD_OK);
        hd_tile_destroy(tile);
    }
    check_world(world);
    cr_assert(same_bytes(neighbour, save_tile(hd_world_tile(world, 1, 0))));
    hd_world_destroy(world);
    world_fixture_destroy(land);
}
