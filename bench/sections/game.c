// A game's frame as an engine runs it, and the same frame with one thing changed at a time.
#include "sections/sections.h"

#include "comparison.h"
#include "support/oracle/vector.h"

enum {
    CASCADES = 4,
    CASTING_LAYER = 2 // every kind but grass is on it
};

// The near face reaches 0.14 m below the eye, so a prone eye's dips into the ground.
static const double prone_metres = 0.08, underground_metres = -2;

// Draw distances, levels of detail, groups, and a margin for a terrain that is drawn coarser far
// off.
hd_view_desc game_frame_settings(const bench_scene *scene, const options *run) {
    hd_view_desc settings = run->view;
    settings.kinds = scene->kinds;
    settings.kind_count = scene->kind_count;
    settings.grouped = true;
    settings.terrain_error_radians = 0.001F;
    return settings;
}

static void add_with_rules(comparison *compared, method culler, camera_set views) {
    culler.views = views;
    culler.views.kinds = compared->scene->kinds;
    culler.views.kind_count = compared->scene->kind_count;
    comparison_add(compared, culler);
}

static void add_row(comparison *compared, const char *name, hd_view_desc settings,
                    camera_set views) {
    const hd_world *world = scene_world(compared->scene, HD_PAIRING_SPHERE);
    add_with_rules(compared, hulldown_method(world, settings, "Hulldown", name), views);
}

static hd_sun sun_over(const bench_scene *scene) {
    hd_sun sun = {
        .direction = {0.5}, .splits = {20, 70, 250, 900}, .margin_metres = {0.05F, 0.15F, 0.5F, 2}};
    sun.direction[row_axis(scene->desc.up)] = 0.6;
    sun.direction[up_axis(scene->desc.up)] = 0.55;
    return sun;
}

static void add_warm_rows(comparison *compared, const hd_sun *sun, const options *run) {
    bench_scene *scene = compared->scene;
    const hd_world *world = scene_world(scene, HD_PAIRING_SPHERE);
    const hd_view_desc frame = game_frame_settings(scene, run);
    const camera_set usual = {0};
    hd_view_desc ordered = frame, frustum = frame, wide_margin = frame;
    ordered.order = HD_ORDER_NEAR_TO_FAR;
    frustum.skip = HD_PART_TERRAIN | HD_PART_BRUSHES;
    wide_margin.terrain_error_metres = 2; // more than the height of an eye on foot
    hd_shadows_desc casting = {.cascade_count = CASCADES,
                               .kinds = scene->kinds,
                               .kind_count = scene->kind_count,
                               .layer_mask = CASTING_LAYER,
                               .grouped = true};

    if (chosen(run->rows, "frame")) add_row(compared, "frame", frame, usual);
    if (chosen(run->rows, "shadows"))
        add_with_rules(compared, hulldown_shadows_method(world, frame, casting, sun, "shadows"),
                       usual);
    if (chosen(run->rows, "ordered")) add_row(compared, "ordered", ordered, usual);
    if (chosen(run->rows, "no-rules"))
        comparison_add(compared, hulldown_method(world, run->view, "Hulldown", "no-rules"));
    if (chosen(run->rows, "frustum")) add_row(compared, "frustum", frustum, usual);
    if (chosen(run->rows, "prone"))
        add_row(compared, "prone", frame, scene_cameras_at(scene, prone_metres));
    if (chosen(run->rows, "margin")) add_row(compared, "margin", wide_margin, usual);
    if (chosen(run->rows, "underground"))
        add_row(compared, "underground", frame, scene_cameras_at(scene, underground_metres));
}

static void report_rows(const comparison *compared, const options *run, report *out) {
    for (uint32_t i = 0; i < compared->count; i++) {
        const result *own = &compared->results[i];
        report_row(out, "game");
        report_text(out, "scene", compared->scene->name);
        report_text(out, "row", compared->methods[i].setting);
        report_number(out, "mean_us", own->mean, 0);
        report_number(out, "worst_us", own->worst, 0);
        report_number(out, "sweeps", own->mean / compared->sweep_microseconds, 2);
        report_number(out, "worst_sweeps", own->worst / compared->sweep_microseconds, 2);
        report_number(out, "listed", own->listed, 0);
        report_number(out, "visible", own->visible, 0);
        report_accuracy(own, out);
        report_number(out, "casters", own->casters, 0);
    }
    comparison_report_counts(compared, "game_counts", out);
    if (run->per_camera) comparison_report_cameras(compared, "game_cameras", out);
}

static void report_world(const comparison *compared, report *out) {
    bench_scene *scene = compared->scene;
    hd_world_info world = hd_world_describe(scene_world(scene, HD_PAIRING_SPHERE));
    report_row(out, "game_worlds");
    report_text(out, "scene", scene->name);
    report_text(out, "source", scene->source);
    report_number(out, "samples_a_side", world.terrain.columns, 0);
    report_number(out, "objects", world.objects, 0);
    report_number(out, "brushes", world.brushes, 0);
    report_number(out, "cameras", scene->camera_count, 0);
    report_number(out, "world_MB", 1e-6 * (double)world.bytes, 1);
    report_number(out, "sweep_us", compared->sweep_microseconds, 0);
}

// Measures the scene, and frees it.
static void measure_game(bench_scene *scene, const options *run, report *out) {
    const hd_sun sun = sun_over(scene);
    comparison compared;
    comparison_begin(&compared, scene, run);
    add_warm_rows(&compared, &sun, run);
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);
    report_world(&compared, out);
    report_rows(&compared, run, out);
    comparison_end(&compared);

    if (chosen(run->rows, "cold")) {
        comparison_begin(&compared, scene, run);
        add_row(&compared, "cold", game_frame_settings(scene, run), (camera_set){0});
        comparison_check(&compared, 1, run, out);
        comparison_time_cold(&compared, run->passes);
        report_rows(&compared, run, out);
        comparison_end(&compared);
    }
    scene_free(scene);
}

void bench_game(const options *run, report *out) {
    bench_scene scene;
    if (chosen(run->scenes, "game")) {
        scene_canyon_game(&scene, true, run);
        measure_game(&scene, run, out);
    }
    for (kingdom_kind kind = 0; kind < KINGDOM_KINDS; kind++) {
        if (!chosen(run->scenes, kingdom_names[kind])) continue;
        scene_kingdom_game(&scene, kind, run);
        measure_game(&scene, run, out);
    }
    report_print(out, "game_worlds", "Game worlds");
    report_print(out, "game", "A game's frame");
    if (run->counts) report_print(out, "game_counts", "The work of a game's mean frame");
    report_print(out, "game_cameras", "Each camera of a game");
}
