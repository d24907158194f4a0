// The worst single calls: edits in awkward worlds, shadows on a pile, and switches beside a loader.
// Every object here is in plain view, so a list is held against their count.
#include "sections/sections.h"

#include "machine.h"
#include "scenes/scene.h"
#include "support/oracle/must.h"

#include <hulldown/edit.h>
#include <hulldown/shadows.h>
#include <hulldown/tile.h>

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

enum {
    SAMPLES = 257,
    MOST_BRUSHES = 1024
};

#define MIDDLE_METRES 512.0

typedef struct awkward_world {
    const char *name;
    uint32_t count, brush_count;
    double spread; // metres to each side of the middle
} awkward_world;

static hd_transform place_at_random(rng *random, double spread) {
    double x = MIDDLE_METRES + spread * rng_between(random, -1, 1);
    double y = MIDDLE_METRES + spread * rng_between(random, -1, 1);
    return (hd_transform){{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, 0}}};
}

// Instances of an 8 m cube, on one level tile of 256 cells.
static hd_world *build(awkward_world plan) {
    static const float level[SAMPLES * SAMPLES];
    static hd_brush brushes[MOST_BRUSHES];
    for (uint32_t i = 0; i < plan.brush_count; i++) {
        uint32_t row = i / 32;
        double x = i % 32 / 4.0, y = row / 4.0;
        brushes[i].box = (hd_box){{x, y, 0}, {x + 0.1, y + 0.1, 8}};
    }
    const hd_model model = {
        .bounds = {{0, 0, 0}, {8, 8, 8}}, .brushes = brushes, .brush_count = plan.brush_count};
    hd_transform *places = must_allocate(plan.count, sizeof *places);
    rng random = {plan.count};
    for (uint32_t i = 0; i < plan.count; i++) places[i] = place_at_random(&random, plan.spread);
    hd_world *world =
        world_of((hd_world_desc){.terrain = {.heights = level,
                                             .columns = SAMPLES,
                                             .rows = SAMPLES,
                                             .cell = {4, 4},
                                             .tile_cells = SAMPLES - 1},
                                 .objects = {.count = plan.count, .transforms = places},
                                 .models = &model,
                                 .model_count = 1});
    free(places);
    return world;
}

static hd_camera camera_of(hd_pose pose) {
    hd_camera camera;
    hd_error error = {0};
    require(hd_camera_from_pose(&pose, &camera, &error), &error);
    return camera;
}

static void report_whole(uint32_t listed, uint32_t count, report *out) {
    report_number(out, "kept", (double)listed / count, 2);
    report_number(out, "wrong", listed < count ? count - listed : 0, 0);
    if (listed != count)
        report_fault(out, "a list has %u of %u objects in plain view", listed, count);
}

static void report_from_above(const hd_world *world, uint32_t count, report *out) {
    hd_view *view;
    hd_error error = {0};
    require(hd_view_create(world, &(hd_view_desc){.error = &error}, &view), &error);
    hd_camera camera = camera_of((hd_pose){.position = {MIDDLE_METRES, MIDDLE_METRES, 100},
                                           .pitch = -90,
                                           .ortho_height = 4 * MIDDLE_METRES});
    hd_visible visible;
    require(hd_cull(view, &camera, &visible), hd_view_error(view));
    report_whole(visible.count, count, out);
    hd_view_destroy(view);
}

// A quarter of the objects are moved, one to a call, which makes their tree due to be rebuilt.
static void report_edits(awkward_world plan, report *out) {
    hd_world *world = build(plan);
    rng random = {~plan.count};
    uint32_t edits = plan.count / 4;
    double sum = 0, worst = 0;
    show_progress(plan.name, "editing");
    for (uint32_t id = 0; id < edits; id++) {
        const hd_transform place = place_at_random(&random, plan.spread);
        const hd_object_edit edit = {&id, 1,
                                     .objects = {.count = 1, .transforms = &place, .ids = &id}};
        double start = processor_seconds();
        require(hd_world_edit_objects(world, &edit), hd_world_error(world));
        double taken = processor_seconds() - start;
        sum += taken;
        worst = fmax(worst, taken);
    }
    report_row(out, "worst_edits");
    report_text(out, "world", plan.name);
    report_number(out, "objects", plan.count, 0);
    report_number(out, "edit_us", 1e6 * sum / edits, 0);
    report_number(out, "worst_edit_ms", 1e3 * worst, 1);
    report_from_above(world, plan.count, out);
    hd_world_destroy(world);
}

static void report_pile(uint32_t count, const options *run, report *out) {
    hd_world *world = build((awkward_world){.count = count});
    hd_view *view;
    hd_shadows *shadows;
    hd_error error = {0};
    require(hd_view_create(world, &(hd_view_desc){.error = &error}, &view), &error);
    require(
        hd_shadows_create(world, &(hd_shadows_desc){.cascade_count = 4, .error = &error}, &shadows),
        &error);
    const hd_sun sun = {.direction = {1, 1, 2}, .splits = {15, 40, 120, 400}};
    hd_camera camera = camera_of((hd_pose){.position = {MIDDLE_METRES, MIDDLE_METRES - 10, 2}});
    hd_visible visible = {0};
    hd_casters casters = {0};
    double best = INFINITY;
    for (uint32_t pass = 0; pass < run->passes; pass++) {
        double start = stopwatch_seconds();
        require(hd_cull_shadows(view, &camera, shadows, &sun, &visible, &casters),
                hd_view_error(view));
        best = fmin(best, stopwatch_seconds() - start);
    }
    report_row(out, "piles");
    report_number(out, "objects", count, 0);
    report_number(out, "frame_with_shadows_us", 1e6 * best, 0);
    report_whole(visible.count < casters.cascades[0].count ? visible.count
                                                           : casters.cascades[0].count,
                 count, out);
    hd_shadows_destroy(shadows);
    hd_view_destroy(view);
    hd_world_destroy(world);
}

typedef struct loading {
    hd_world *world;
    atomic_bool stop;
} loading;

// Its ids are like hashes, so the id directory is busy for each.
static void *make_tiles(void *argument) {
    enum {
        COUNT = 2000
    };
    static const hd_box boxes[COUNT];
    uint32_t ids[COUNT];
    loading *job = argument;
    for (uint32_t i = 0; i < COUNT; i++) ids[i] = (i * 2654435761U) >> 1 | 1U << 30;
    const hd_tile_desc desc = {.objects = {.count = COUNT, .bounds = boxes, .ids = ids}};
    for (hd_tile *tile; !job->stop && hd_tile_create(job->world, &desc, &tile) == HD_OK;)
        hd_tile_destroy(tile);
    return NULL;
}

// It has more loaders than cores, so that some lose theirs. Times are those of this thread alone.
static void report_switches(const options *run, report *out) {
    enum {
        OBJECTS = 2000,
        SWITCHES = 100,
        MOST_LOADERS = 16
    };
    loading job = {.world = build((awkward_world){.count = OBJECTS, .spread = 500})};
    pthread_t loaders[MOST_LOADERS];
    uint32_t count = 0;
    while (count <= core_count() && count < MOST_LOADERS &&
           pthread_create(&loaders[count], NULL, make_tiles, &job) == 0)
        count++;
    double worst = 0;
    for (uint32_t frame = 0; frame < (run->quick ? 40 : 40000); frame++) {
        double start = thread_seconds();
        for (uint32_t i = 0; i < SWITCHES; i++) {
            require(hd_world_enable(job.world, frame / 2 * SWITCHES % OBJECTS + i, frame % 2),
                    hd_world_error(job.world));
        }
        worst = fmax(worst, thread_seconds() - start);
    }
    job.stop = true;
    for (uint32_t i = 0; i < count; i++) pthread_join(loaders[i], NULL);
    report_row(out, "beside_loaders");
    report_number(out, "loaders", count, 0);
    report_number(out, "worst_100_switches_ms", 1e3 * worst, 2);
    report_from_above(job.world, OBJECTS, out);
    hd_world_destroy(job.world);
}

void bench_spikes(const options *run, report *out) {
    uint32_t scale = run->quick ? 1 : 50;
    report_edits((awkward_world){"a tile of 256 cells", 1200 * scale, 0, 500}, out);
    report_edits((awkward_world){"all in one place", 2000 * scale, 0, 0}, out);
    report_edits((awkward_world){"1,024 brushes each", 40 * scale, MOST_BRUSHES, 500}, out);
    report_pile(2000 * scale, run, out);
    report_switches(run, out);
    report_print(out, "worst_edits", "Single edits in awkward worlds");
    report_print(out, "piles", "Shadows on objects that are all in one place");
    report_print(out, "beside_loaders", "Switching objects while tiles are made");
}
