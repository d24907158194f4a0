// The library on an engine's threads. Each result must be what one thread gives, and CI runs this
// under ThreadSanitizer.
#include "check.h"
#include "landscape.h"

#include <pthread.h>

enum {
    THREADS = 4,
    FRAMES = 12,
    TILE_TREES = 500
};

typedef struct share {
    hd_task *task;
    void *data;
    uint32_t first;
    uint32_t count;
} share;

static void *run_share(void *argument) {
    const share *own = argument;
    for (uint32_t i = own->first; i < own->count; i += THREADS) own->task(own->data, i);
    return NULL;
}

// Deals the tasks out beforehand. With a shared counter, one thread might take them all, and the
// counter would order them in the sanitizer's eyes. `loops` may be null, and counts the calls.
static void run_on_threads(void *loops, hd_task *task, void *data, uint32_t count) {
    if (loops) ++*(uint32_t *)loops;
    pthread_t threads[THREADS];
    share shares[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        shares[i] = (share){task, data, i, count};
        CHECK(pthread_create(&threads[i], NULL, run_share, &shares[i]) == 0, "thread %u", i);
    }
    for (uint32_t i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
}

static hd_jobs counted_jobs(uint32_t *loops) {
    return (hd_jobs){.run = run_on_threads, .context = loops, .threads = THREADS};
}

// A world, and what one thread makes of it.
typedef struct fixture {
    landscape *land;
    hd_world *world;
    uint64_t saved;
    uint64_t seen[FRAMES];
} fixture;

static void check_frames(const fixture *given, hd_jobs jobs) {
    hd_view *view = make_view(given->world, (hd_view_desc){.jobs = jobs});
    for (int i = 0; i < FRAMES; i++)
        CHECK(cull_digest(view, &given->land->cameras[i]) == given->seen[i], "camera %d", i);
    hd_view_destroy(view);
}

// The counter is plain, since the library promises to report one tile at a time.
static void count_progress(void *reports, uint32_t done, uint32_t total) {
    CHECK(done == ++*(uint32_t *)reports && done <= total, "tile %u of %u", done, total);
}

static void builds_run_on_the_users_jobs(const fixture *given) {
    uint32_t loops = 0, reports = 0;
    given->land->desc.progress = count_progress;
    given->land->desc.progress_context = &reports;
    hd_world *world = build_landscape(given->land, counted_jobs(&loops));
    given->land->desc.progress = NULL;
    given->land->desc.progress_context = NULL;
    CHECK(loops > 0 && reports > 0, "%u loops and %u reports", loops, reports);
    CHECK(digest_of_world(world) == given->saved, "threads changed the world");
    hd_world_destroy(world);
}

static void loads_run_on_the_users_jobs(const fixture *given) {
    hd_error error;
    size_t size;
    CHECK_OK(hd_world_save(given->world, &(hd_save_desc){.error = &error}, &size), &error);
    void *bytes = malloc(size);
    hd_save_desc save = {.memory = bytes, .memory_size = size, .error = &error};
    CHECK_OK(hd_world_save(given->world, &save, NULL), &error);
    uint32_t loops = 0;
    hd_load_desc load = {
        .memory = bytes, .memory_size = size, .jobs = counted_jobs(&loops), .error = &error};
    hd_world *world;
    CHECK_OK(hd_world_load(&load, &world), &error);
    CHECK(digest_of_world(world) == given->saved, "%u loops changed the world", loops);
    hd_world_destroy(world);
    free(bytes);
}

static void frames_run_on_the_users_jobs(const fixture *given) {
    uint32_t loops = 0;
    check_frames(given, counted_jobs(&loops));
    CHECK(loops > 0, "no frame was shared out");
}

// Every other view shares out its frames as well.
static void cull_with_own_view(void *given, uint32_t index) {
    check_frames(given, index % 2 ? counted_jobs(NULL) : (hd_jobs){0});
}

static void views_cull_one_world_at_once(fixture *given) {
    run_on_threads(NULL, cull_with_own_view, given, THREADS);
}

// Trees, a hut and a rock of the landscape over again, under new ids.
static hd_tile *build_tile(const fixture *given, uint32_t index) {
    const landscape *land = given->land;
    uint32_t ids[TILE_TREES + 1], first = index * TILE_TREES;
    for (uint32_t i = 0; i <= TILE_TREES; i++) ids[i] = LANDSCAPE_IDS + 2 * first + i;
    hd_error error;
    hd_tile_desc desc = {
        .objects = {.count = TILE_TREES,
                    .bounds = &land->trees[first],
                    .trunks = &land->trunks[first],
                    .ids = ids},
        .batches = &(hd_objects){.count = 1, .transforms = land->huts, .ids = &ids[TILE_TREES]},
        .batch_count = 1,
        .brushes = &land->rocks[index],
        .brush_count = 1,
        .error = &error,
    };
    hd_tile *tile;
    CHECK_OK(hd_tile_create(given->world, &desc, &tile), &error);
    return tile;
}

// Passes a tile through its saved form, as a streaming thread would.
static hd_tile *save_and_load(const hd_world *world, hd_tile *tile) {
    hd_error error;
    size_t size;
    CHECK_OK(hd_tile_save(tile, &(hd_save_desc){.error = &error}, &size), &error);
    void *bytes = malloc(size);
    hd_save_desc save = {.memory = bytes, .memory_size = size, .error = &error};
    CHECK_OK(hd_tile_save(tile, &save, NULL), &error);
    hd_tile_destroy(tile);
    hd_load_desc load = {.memory = bytes, .memory_size = size, .error = &error};
    CHECK_OK(hd_tile_load(world, &load, &tile), &error);
    free(bytes);
    return tile;
}

// Changes the world in each way that there is, and puts it back.
static void change_and_restore(const fixture *given, hd_tile *tile) {
    hd_world *world = given->world;
    const hd_error *error = hd_world_error(world);
    CHECK_OK(hd_world_attach(world, tile), error);
    CHECK_OK(hd_world_detach(world, tile), error);
    hd_tile *patch = hd_world_tile(world, 1, 1);
    CHECK_OK(hd_world_detach(world, patch), error);
    CHECK_OK(hd_world_attach(world, patch), error);
    CHECK_OK(hd_world_enable(world, 7, false), error);
    CHECK_OK(hd_world_enable(world, 7, true), error);
    hd_mover mover;
    CHECK_OK(hd_mover_add(world, &(hd_mover_desc){.bounds = given->land->trees[0]}, &mover), error);
    CHECK_OK(hd_mover_remove(world, mover), error);
    hd_terrain_edit edit = {.columns = LANDSCAPE_SIDE, .rows = 2, .heights = given->land->heights};
    CHECK_OK(hd_world_edit_terrain(world, &edit), error);
}

typedef struct streaming {
    const fixture *given;
    hd_tile *tiles[THREADS];
} streaming;

// Task 0 is the main thread of a game. The others stream.
static void play_or_stream(void *data, uint32_t index) {
    streaming *state = data;
    if (index > 0) {
        state->tiles[index] = save_and_load(state->given->world, build_tile(state->given, index));
        return;
    }
    change_and_restore(state->given, state->tiles[0]);
    check_frames(state->given, (hd_jobs){0});
    change_and_restore(state->given, state->tiles[0]);
}

static void tiles_build_while_the_world_is_culled_and_changed(const fixture *given) {
    streaming state = {.given = given, .tiles = {build_tile(given, 0)}};
    run_on_threads(NULL, play_or_stream, &state, THREADS);
    for (int i = 0; i < THREADS; i++)
        CHECK_OK(hd_world_attach(given->world, state.tiles[i]), hd_world_error(given->world));
    uint32_t objects = hd_world_describe(given->world).objects;
    CHECK(objects == LANDSCAPE_TREES + LANDSCAPE_HUTS + THREADS * (TILE_TREES + 1), "%u", objects);
}

typedef struct culling_ahead {
    const fixture *given;
    hd_view *views[2];
} culling_ahead;

// Task 1 culls ahead, while task 0 moves things and refines.
static void refine_or_cull_ahead(void *data, uint32_t index) {
    const culling_ahead *state = data;
    const landscape *land = state->given->land;
    hd_world *world = state->given->world;
    hd_view *view = state->views[index];
    for (int i = 0; i < FRAMES; i++) {
        if (index == 1) {
            CHECK_OK(hd_cull_ahead(view, &land->cameras[i]), hd_view_error(view));
            continue;
        }
        hd_mover mover;
        const hd_error *error = hd_world_error(world);
        CHECK_OK(hd_mover_add(world, &(hd_mover_desc){.transform = land->huts}, &mover), error);
        CHECK_OK(hd_mover_set_transform(world, mover, &land->huts[1]), error);
        cull_digest(view, &land->cameras[0]);
        CHECK_OK(hd_mover_remove(world, mover), error);
    }
}

static void a_wide_cull_runs_while_movers_change(const fixture *given) {
    const hd_view_desc settings = {.eye_radius = 0.5F, .eye_turn = 8, .refine = true};
    culling_ahead state = {given,
                           {make_view(given->world, settings), make_view(given->world, settings)}};
    run_on_threads(NULL, refine_or_cull_ahead, &state, 2);
    const hd_camera *last = &given->land->cameras[FRAMES - 1];
    CHECK(hd_view_covers(state.views[1], last), "the wide cull was lost");
    CHECK_OK(hd_cull_ahead(state.views[0], last), hd_view_error(state.views[0]));
    CHECK(cull_digest(state.views[0], last) == cull_digest(state.views[1], last), "another list");
    for (int i = 0; i < 2; i++) hd_view_destroy(state.views[i]);
}

int main(void) {
    fixture given = {.land = make_landscape(2)};
    given.land->desc.capacity = (hd_capacity){.objects = 2 * LANDSCAPE_TREES, .tiles = 256};
    given.world = build_landscape(given.land, (hd_jobs){.threads = 1});
    given.saved = digest_of_world(given.world);
    hd_view *view = make_view(given.world, (hd_view_desc){0});
    for (int i = 0; i < FRAMES; i++) given.seen[i] = cull_digest(view, &given.land->cameras[i]);
    hd_view_destroy(view);

    builds_run_on_the_users_jobs(&given);
    loads_run_on_the_users_jobs(&given);
    frames_run_on_the_users_jobs(&given);
    views_cull_one_world_at_once(&given);
    a_wide_cull_runs_while_movers_change(&given);
    tiles_build_while_the_world_is_culled_and_changed(&given);

    hd_world_destroy(given.world);
    free(given.land);
}
