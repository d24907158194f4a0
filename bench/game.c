// A game's frame as an engine runs it, and the same frame with one thing changed at a time.
#include "sections.h"

#include "race.h"
#include "support/oracle/vector.h"

enum {
    CASCADES = 4,
    CASTING_LAYER = 2 // every kind but grass is on it
};

// The near face reaches 0.14 m below the eye, so a prone eye's dips into the ground.
static const double prone_metres = 0.08, underground_metres = -2;

// Draw distances, levels of detail, groups, and a margin for a terrain that is drawn coarser far
// off.
static hd_view_desc frame_settings(const stage *set, const options *run) {
    hd_view_desc settings = run->view;
    settings.kinds = set->kinds;
    settings.kind_count = set->kind_count;
    settings.grouped = true;
    settings.terrain_error_radians = 0.001F;
    return settings;
}

static void enter_with_rules(race *heat, method way, viewing views) {
    way.views = views;
    way.views.kinds = heat->set->kinds;
    way.views.kind_count = heat->set->kind_count;
    race_enter(heat, way);
}

static void enter_row(race *heat, const char *name, hd_view_desc settings, viewing views) {
    const hd_world *world = stage_world(heat->set, HD_PAIRING_SPHERE);
    enter_with_rules(heat, hulldown_method(world, settings, "Hulldown", name), views);
}

static hd_sun sun_over(const stage *set) {
    hd_sun sun = {
        .direction = {0.5}, .splits = {20, 70, 250, 900}, .margin_metres = {0.05F, 0.15F, 0.5F, 2}};
    sun.direction[row_axis(set->desc.up)] = 0.6;
    sun.direction[up_axis(set->desc.up)] = 0.55;
    return sun;
}

static void enter_warm_rows(race *heat, const hd_sun *sun, const options *run) {
    stage *set = heat->set;
    const hd_world *world = stage_world(set, HD_PAIRING_SPHERE);
    const hd_view_desc frame = frame_settings(set, run);
    const viewing usual = {0};
    hd_view_desc ordered = frame, frustum = frame, wide_margin = frame;
    ordered.order = HD_ORDER_NEAR_TO_FAR;
    frustum.skip = HD_PART_TERRAIN | HD_PART_BRUSHES;
    wide_margin.terrain_error_metres = 2; // more than the height of an eye on foot
    hd_shadows_desc casting = {.cascade_count = CASCADES,
                               .kinds = set->kinds,
                               .kind_count = set->kind_count,
                               .layer_mask = CASTING_LAYER,
                               .grouped = true};

    if (chosen(run->rows, "frame")) enter_row(heat, "frame", frame, usual);
    if (chosen(run->rows, "shadows"))
        enter_with_rules(heat, hulldown_shadows_method(world, frame, casting, sun, "shadows"),
                         usual);
    if (chosen(run->rows, "ordered")) enter_row(heat, "ordered", ordered, usual);
    if (chosen(run->rows, "no-rules"))
        race_enter(heat, hulldown_method(world, run->view, "Hulldown", "no-rules"));
    if (chosen(run->rows, "frustum")) enter_row(heat, "frustum", frustum, usual);
    if (chosen(run->rows, "prone"))
        enter_row(heat, "prone", frame, stage_viewing_at(set, prone_metres));
    if (chosen(run->rows, "margin")) enter_row(heat, "margin", wide_margin, usual);
    if (chosen(run->rows, "underground"))
        enter_row(heat, "underground", frame, stage_viewing_at(set, underground_metres));
}

static void report_rows(const race *heat, const options *run, report *out) {
    for (uint32_t i = 0; i < heat->count; i++) {
        const result *own = &heat->results[i];
        report_row(out, "game");
        report_text(out, "scene", heat->set->name);
        report_text(out, "row", heat->methods[i].setting);
        report_number(out, "mean_us", own->mean, 0);
        report_number(out, "worst_us", own->worst, 0);
        report_number(out, "sweeps", own->mean / heat->sweep_microseconds, 2);
        report_number(out, "worst_sweeps", own->worst / heat->sweep_microseconds, 2);
        report_number(out, "listed", own->listed, 0);
        report_number(out, "visible", own->visible, 0);
        report_number(out, "kept", own->listed / own->visible, 3);
        report_number(out, "wrong", own->wrong, own->wrong > 0 ? 2 : 0);
        report_number(out, "casters", own->casters, 0);
    }
    race_report_counts(heat, "game_counts", out);
    if (run->per_camera) race_report_cameras(heat, "game_cameras", out);
}

static void report_world(const race *heat, report *out) {
    stage *set = heat->set;
    hd_world_info world = hd_world_describe(stage_world(set, HD_PAIRING_SPHERE));
    report_row(out, "game_worlds");
    report_text(out, "scene", set->name);
    report_text(out, "source", set->source);
    report_number(out, "samples_a_side", world.terrain.columns, 0);
    report_number(out, "objects", world.objects, 0);
    report_number(out, "brushes", world.brushes, 0);
    report_number(out, "cameras", set->camera_count, 0);
    report_number(out, "world_MB", 1e-6 * (double)world.bytes, 1);
    report_number(out, "sweep_us", heat->sweep_microseconds, 0);
}

// Measures the stage, and frees it.
static void measure_game(stage *set, const options *run, report *out) {
    const hd_sun sun = sun_over(set);
    race heat;
    race_begin(&heat, set, run);
    enter_warm_rows(&heat, &sun, run);
    race_judge(&heat, 1, run, out);
    race_time(&heat, run->passes);
    report_world(&heat, out);
    report_rows(&heat, run, out);
    race_end(&heat);

    if (chosen(run->rows, "cold")) {
        race_begin(&heat, set, run);
        enter_row(&heat, "cold", frame_settings(set, run), (viewing){0});
        race_judge(&heat, 1, run, out);
        race_time_cold(&heat, run->passes);
        report_rows(&heat, run, out);
        race_end(&heat);
    }
    stage_free(set);
}

void bench_game(const options *run, report *out) {
    stage set;
    if (chosen(run->scenes, "game")) {
        stage_canyon_game(&set, true, run);
        measure_game(&set, run, out);
    }
    report_print(out, "game_worlds", "Game worlds");
    report_print(out, "game", "A game's frame");
    if (run->counts) report_print(out, "game_counts", "The work of a game's mean frame");
    report_print(out, "game_cameras", "Each camera of a game");
}
