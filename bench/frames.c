// Frame times: every method on every scene.
#include "sections.h"

#include "machine.h"
#include "race.h"

#include <stdio.h>

static void enter_hulldown(race *heat, hd_view_desc settings, const char *setting) {
    const hd_world *world = stage_world(heat->set, HD_PAIRING_SPHERE);
    race_enter(heat, hulldown_method(world, settings, "Hulldown", setting));
}

static void enter_dial(race *heat, const options *run) {
    static const float qualities[] = {1, 2, 3, 4, 5, 6, 7, 8, 10};
    for (size_t i = 0; i < sizeof qualities / sizeof *qualities; i++) {
        hd_view_desc settings = run->view;
        settings.quality = qualities[i];
        char setting[32];
        snprintf(setting, sizeof setting, "quality %g", qualities[i]);
        enter_hulldown(heat, settings, setting);
        heat->methods[heat->count - 1].curve = "Hulldown";
    }
}

// Each kernel on one thread, or on all. Without "kernels", only the run's own kernel is shared.
static void enter_kernels(race *heat, const options *run, uint32_t threads) {
    for (hd_simd simd = HD_SIMD_SCALAR; hd_simd_name(simd); simd++) {
        if (!hd_simd_available(simd)) continue;
        if (!chosen(run->methods, "kernels") && simd != kernel_for(run->view.simd)) continue;
        hd_view_desc settings = run->view;
        settings.simd = simd;
        settings.jobs.threads = threads;
        char setting[32];
        snprintf(setting, sizeof setting, threads > 1 ? "%s, %u threads" : "%s", hd_simd_name(simd),
                 threads);
        enter_hulldown(heat, settings, setting);
    }
}

static void enter_parts(race *heat, const options *run) {
    const hd_world_info world = hd_world_describe(stage_world(heat->set, HD_PAIRING_SPHERE));
    hd_view_desc settings = run->view;
    settings.skip = HD_PART_TERRAIN;
    if (world.terrain.columns) enter_hulldown(heat, settings, "no terrain beams");
    if (!world.brushes) return;
    settings.skip = HD_PART_BRUSHES;
    enter_hulldown(heat, settings, "no brush beams");
    settings.skip = HD_PART_MERGING;
    enter_hulldown(heat, settings, "no merging");
}

static void enter_main_methods(race *heat, const options *run) {
    if (chosen(run->methods, "frustum")) {
        hd_view_desc settings = run->view;
        settings.skip = HD_PART_TERRAIN | HD_PART_BRUSHES;
        method frustum = hulldown_method(stage_world(heat->set, HD_PAIRING_SPHERE), settings,
                                         "frustum only", "Hulldown's tree");
        frustum.curve = "frustum only";
        race_enter(heat, frustum);
    }
    const hd_view_desc *own = &run->view;
    bool altered = own->quality > 0 || own->simd || own->jobs.threads || own->brush_budget ||
                   own->min_brush_radians > 0;
    if (chosen(run->methods, "hulldown"))
        enter_hulldown(heat, run->view, altered ? "as given" : "default");
}

static void enter_variants(race *heat, const options *run) {
    if (chosen(run->methods, "dial")) enter_dial(heat, run);
    if (chosen(run->methods, "kernels")) enter_kernels(heat, run, 1);
    if (chosen(run->methods, "threads") && core_count() > 1) enter_kernels(heat, run, core_count());
    if (chosen(run->methods, "parts")) enter_parts(heat, run);
    if (chosen(run->methods, "pairing"))
        race_enter(heat, hulldown_method(stage_world(heat->set, HD_PAIRING_HULL), run->view,
                                         "Hulldown", "hull pairing"));
}

void bench_frames(const options *run, report *out) {
    static const char *const names[] = {"mountains", "plain", "flight", "forest"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!chosen(run->scenes, names[i])) continue;
        stage set;
        stage_forest(&set, names[i], run);
        race heat;
        race_begin(&heat, &set);
        enter_main_methods(&heat, run);
        enter_variants(&heat, run);
        race_judge(&heat, 1, run, out);
        race_time(&heat, run->passes);

        report_row(out, "scenes");
        report_text(out, "scene", set.name);
        report_text(out, "source", set.source);
        report_number(out, "objects", set.object_count, 0);
        report_number(out, "cameras", set.camera_count, 0);
        report_number(out, "visible", heat.visible, 0);
        race_report(&heat, "frames", out);
        race_report_counts(&heat, "counts", out);
        race_end(&heat);
        stage_free(&set);
    }
    report_print(out, "scenes", "Scenes");
    report_print(out, "frames", "Frames");
    if (run->counts) report_print(out, "counts", "The work of a mean frame");
}
