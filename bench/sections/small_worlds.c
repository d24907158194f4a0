// A small world's frame, and what grass that is out of range adds to it.
#include "sections/sections.h"

#include "comparison.h"
#include "scenes/hills.h"

#include <stdio.h>

// From this height the grass is all past its draw distance.
static const double high_metres = 150;
static const hd_kind rules[] = {{0}, {.draw_distance = 60}};

static void add_view(comparison *compared, const hd_world *world, hd_view_desc settings,
                     camera_set views, const char *name) {
    method culler = hulldown_method(world, settings, "Hulldown", name);
    culler.views = views;
    culler.views.kinds = settings.kinds;
    culler.views.kind_count = settings.kind_count;
    comparison_add(compared, culler);
}

static void finish(comparison *compared, const options *run, report *out) {
    comparison_check(compared, 1, run, out);
    comparison_time(compared, run->passes);
    for (uint32_t i = 0; i < compared->count; i++) {
        const result *own = &compared->results[i];
        report_row(out, "small_worlds");
        report_text(out, "world_and_eye", compared->methods[i].setting);
        report_number(out, "mean_us", own->mean, 0);
        report_number(out, "worst_us", own->worst, 0);
        report_number(out, "sweeps", own->mean / compared->sweep_microseconds, 2);
        report_accuracy(own, out);
    }
    comparison_end(compared);
}

static void report_small_world(hills_desc hills, const char *name, const options *run,
                               report *out) {
    bench_scene scene;
    scene_hills(&scene, "small", hills, run);
    const hd_world *world = scene_world(&scene, HD_PAIRING_SPHERE);
    hd_view_desc tightest = run->view;
    tightest.quality = 10;
    comparison compared;
    comparison_begin(&compared, &scene, run);
    char tight_name[64];
    snprintf(tight_name, sizeof tight_name, "%s, at quality 10", name);
    add_view(&compared, world, run->view, (camera_set){0}, name);
    add_view(&compared, world, tightest, (camera_set){0}, tight_name);
    finish(&compared, run, out);
    scene_free(&scene);
}

static void report_grass(hills_desc hills, const options *run, report *out) {
    bench_scene scene;
    scene_hills(&scene, "grass", hills, run);
    hd_world_desc bare = scene.desc;
    bare.objects.count = hills.trees;
    hd_world *trees_alone = world_of(bare);
    hd_view_desc settings = run->view;
    settings.kinds = rules;
    settings.kind_count = sizeof rules / sizeof *rules;
    camera_set high = scene_cameras_at(&scene, high_metres);
    comparison compared;
    comparison_begin(&compared, &scene, run);
    add_view(&compared, trees_alone, settings, high, "32 m cells, from 150 m up");
    add_view(&compared, scene_world(&scene, HD_PAIRING_SPHERE), settings, high,
             "the same with grass out of range");
    finish(&compared, run, out);
    hd_world_destroy(trees_alone);
    scene_free(&scene);
}

void bench_small(const options *run, report *out) {
    uint32_t trees = run->trees / 50;
    report_small_world((hills_desc){run->quick ? 129 : 513, 5, .trees = trees, .trunks = true},
                       "5 m cells, on foot", run, out);
    report_small_world((hills_desc){129, 2.5, .trees = 2000, .trunks = true}, "2,000 trees", run,
                       out);
    // Coarse cells and no trunks, so that nothing else in the frame hides what the grass costs.
    report_grass((hills_desc){run->quick ? 17 : 65, 32, .trees = trees, .grass = run->trees}, run,
                 out);
    report_print(out, "small_worlds", "Small worlds");
}
