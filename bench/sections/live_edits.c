// What adding, moving and removing static objects costs, and what it leaves a frame to pay.
//
// Each object that is picked is edited twice, at two random moments: removed and added again, or
// moved away and back. So the world ends as the scene that it was built from, and a fresh build and
// the scene's rays serve as its measure.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "support/oracle/must.h"

#include <hulldown/edit.h>

#include <math.h>

#define FARTHEST_MOVE_METRES 300.0

typedef enum whereabouts {
    AT_HOME,
    REMOVED,
    MOVED
} whereabouts;

#define SKIP(field, count)                                                                         \
    if (one.field) {                                                                               \
        size_t stride = one.field##_stride ? one.field##_stride : sizeof *one.field;               \
        one.field = (const void *)((const char *)one.field + (count)*stride);                      \
    }

// A batch of just the object with this id.
static hd_objects object_of(const bench_scene *scene, const uint32_t *id) {
    hd_objects one = scene->desc.objects;
    uint32_t index = *id;
    for (const hd_objects *next = scene->desc.batches; index >= one.count; one = *next++)
        index -= one.count;
    SKIP(bounds, index)
    SKIP(spheres, index)
    SKIP(transforms, index)
    SKIP(models, index)
    SKIP(trunks, index)
    SKIP(occludes, index)
    SKIP(kinds, index)
    one.count = 1;
    one.ids = id;
    return one;
}

// `count` ids in random order, each an even number of times.
static uint32_t *pick_ids(const bench_scene *scene, uint32_t count, rng *random) {
    uint32_t *ids = must_allocate(count, sizeof *ids);
    for (uint32_t i = 0, id = 0; i < count; i++) {
        if (i % 2 == 0) id = rng_below(random, scene->object_count);
        uint32_t other = rng_below(random, i + 1);
        ids[i] = ids[other];
        ids[other] = id;
    }
    return ids;
}

static hd_object_edit next_edit(const bench_scene *scene, const uint32_t *id, whereabouts *now,
                                rng *random) {
    hd_object_edit edit = {id, *now != REMOVED, .objects = object_of(scene, id)};
    *now = *now != AT_HOME ? AT_HOME : rng_below(random, 2) ? REMOVED : MOVED;
    if (*now == REMOVED) edit.objects.count = 0;
    for (int axis = 0; *now == MOVED && axis < 2; axis++) {
        edit.objects.origin[axis && scene->desc.up == HD_UP_Y ? 2 : axis] =
            FARTHEST_MOVE_METRES * rng_between(random, -1, 1);
    }
    return edit;
}

// Makes the edits one call at a time, and adds their times to the row.
static void edit_at_random(hd_world *world, const bench_scene *scene, uint32_t count, report *out) {
    rng random = {count};
    uint32_t *ids = pick_ids(scene, count, &random);
    whereabouts *places = must_allocate(scene->object_count, sizeof *places);
    double sum = 0, worst = 0;
    show_progress(scene->name, "editing");
    for (uint32_t i = 0; i < count; i++) {
        const hd_object_edit edit = next_edit(scene, &ids[i], &places[ids[i]], &random);
        double start = processor_seconds();
        hd_status status = hd_world_edit_objects(world, &edit);
        double taken = processor_seconds() - start;
        require(status, hd_world_error(world));
        sum += taken;
        worst = fmax(worst, taken);
    }
    report_number(out, "edit_us", 1e6 * sum / count, 0);
    report_number(out, "worst_edit_ms", 1e3 * worst, 1);
    free(ids);
    free(places);
}

static void report_scene(bench_scene *scene, hd_view_desc settings, const options *run,
                         report *out) {
    hd_world *worlds[] = {scene_world(scene, HD_PAIRING_SPHERE), world_of(scene->desc)};
    comparison compared;
    comparison_begin(&compared, scene, run);
    for (int i = 0; i < 2; i++) {
        method culler = hulldown_method(worlds[i], settings, "Hulldown", i ? "edited" : "fresh");
        culler.views.kinds = settings.kinds;
        culler.views.kind_count = settings.kind_count;
        comparison_add(&compared, culler);
    }
    report_row(out, "live_edits");
    report_text(out, "scene", scene->name);
    edit_at_random(worlds[1], scene, run->quick ? 2000 : 100000, out);
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);
    const result *fresh = &compared.results[0], *edited = &compared.results[1];
    report_number(out, "frame_us", edited->mean, 0);
    report_number(out, "over_fresh", edited->mean / fresh->mean, 2);
    report_number(
        out, "memory_over_fresh",
        (double)hd_world_describe(worlds[1]).bytes / (double)hd_world_describe(worlds[0]).bytes, 2);
    report_accuracy(edited, out);
    comparison_end(&compared);
    hd_world_destroy(worlds[1]);
    scene_free(scene);
}

void bench_live_edits(const options *run, report *out) {
    static const char *const names[] = {"mountains", "forest", "town"};
    bench_scene scene;
    if (chosen(run->scenes, "game")) {
        scene_canyon_game(&scene, true, run);
        report_scene(&scene, game_frame_settings(&scene, run), run, out);
    }
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!chosen(run->scenes, names[i])) continue;
        scene_named(&scene, names[i], run);
        report_scene(&scene, run->view, run, out);
    }
    report_print(out, "live_edits", "Random edits, and a frame after them");
}
