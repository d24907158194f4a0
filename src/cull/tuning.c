#include "cull/tuning.h"

#include "base/error.h"
#include "cull/numbers.h"

enum {
    LEAST_QUALITY = 1,
    DEFAULT_QUALITY = 5,
    GREATEST_QUALITY = 10
};

// One trade between time and tightness, at the least, the default and the greatest quality.
typedef struct dial {
    double fastest, usual, tightest;
} dial;

// Finer columns hug the skyline. Each costs time on every terrain line and in every layer.
static const dial columns_for_terrain = {96, 176, 768};
// A brush raises only the columns that it fills, and trunks are thin.
static const dial columns_for_brushes = {384, 576, 2048};
// Thinner layers let an occluder hide what is closer behind it. Each rebuilds the horizon's table.
static const dial layer_bits = {2.5, 4, 5};
// Thinner strips of terrain list fewer hidden tiles, and each costs a row of tests and a line.
static const dial strip_depth = {0.125, 0.0625, 0.016};
// Between those lines, more are swept only where a ridge stands out, down to the closest spacing.
static const dial crest_radians = {0.006, 0.0015, 0.0001};
static const dial line_spacing = {0.06, 0.018, 0.004};
// A greater part descends further on rough terrain, where it pays, and costs little on smooth.
static const float climb_part = 0.32F;
// Listing a node whole saves its tests, and keeps those of its objects that are hidden.
static const dial accept_radians = {0.7, 0.5, 0.03};
static const dial accept_waste = {20, 5.5, 0.3};
static const float long_list = 26000;
// The guess at waste suits a smooth horizon, and a near wall makes a jagged one. So among brushes,
// the nearest objects, which are the dearest to draw, are tested one by one.
static const dial first_packets = {0, 64, 512};
// Even the thinnest trunks close gaps between nearer ones.
static const dial least_width_radians = {0.001, 0.0005, 0.0002};
// More work closes a crowd of brushes that hides only once it is deep, and is lost where it never
// does. The sum of the two bounds the worst frame.
static const dial trusted_work = {300, 600, 65536};
static const dial earned_work = {12000, 36000, 200000};
// Exact outlines close the seams between brushes, and cost six times as much as octagons.
static const dial exact_work = {96, 192, 16384};
static const dial large_radians = {0.3, 0.15, 0.01};
static const dial least_octagon_columns = {3, 1.5, 1};
// Thinner slices hide more of what is close behind a slanting wall, and outline it more often.
static const dial slice_depth = {0.3, 0.16, 0.015};
// Bounds the worst frame. Usual scenes stay well under it.
static const dial brush_budget = {8192, 32768, 131072};

// Up to this many objects, even the tightest frame is quick, and each object is apt to be costly
// to draw. The dial leans toward the tight end as a world shrinks from the second to the first.
static const double small_world = 2048, large_world = 65536;

static const float default_weld_metres = 0.001F;

static float read_dial(dial d, double quality) {
    if (quality < DEFAULT_QUALITY) {
        double part = (DEFAULT_QUALITY - quality) / (DEFAULT_QUALITY - LEAST_QUALITY);
        return (float)(d.usual + (d.fastest - d.usual) * part);
    }
    double part = (quality - DEFAULT_QUALITY) / (GREATEST_QUALITY - DEFAULT_QUALITY);
    return (float)(d.usual + (d.tightest - d.usual) * part);
}

static hd_status check_length(const char *name, float value, hd_error *error) {
    if (value >= 0 && value <= HD_MAX_COORDINATE) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is %g; expected a finite number, not negative",
                   name, (double)value);
}

hd_status hd_check_settings(const hd_view_desc *desc, hd_error *error) {
    if (desc->quality != 0 &&
        !(desc->quality >= LEAST_QUALITY && desc->quality <= GREATEST_QUALITY)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "quality is %g; expected %d to %d, or 0",
                       (double)desc->quality, LEAST_QUALITY, GREATEST_QUALITY);
    }
    if (!(fabsf(desc->weld_metres) <= HD_MAX_COORDINATE)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "weld_metres is %g; expected a finite number",
                       (double)desc->weld_metres);
    }
    if (!(desc->terrain_error_radians >= 0 && desc->terrain_error_radians <= 1)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "terrain_error_radians is %g; expected 0 to 1",
                       (double)desc->terrain_error_radians);
    }
    if (desc->skip & ~(uint32_t)(HD_PART_TERRAIN | HD_PART_BRUSHES | HD_PART_MERGING)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "skip is %u; expected hd_part bits", desc->skip);
    }
    if ((unsigned)desc->terrain_diagonal > HD_DRAWN_MAIN) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "terrain_diagonal is %d; expected an hd_drawn_diagonal",
                       (int)desc->terrain_diagonal);
    }
    HD_TRY(check_length("terrain_error_metres", desc->terrain_error_metres, error));
    return check_length("min_brush_radians", desc->min_brush_radians, error);
}

// Whether there are any brushes other than trunks.
static bool has_solid_brushes(const hd_world *world) {
    if (world->top_tree.root.brush_width[0] > 0) return true;
    for (uint32_t i = 0; i < world->movers.count; i++) {
        if (world->movers.items[i].casting && world->movers.items[i].enabled) return true;
    }
    return false;
}

hd_tuning hd_tune(const hd_view_desc *desc, const hd_world *world) {
    double quality = desc->quality != 0 ? desc->quality : DEFAULT_QUALITY;
    double smallness = (large_world - world->slot_count) / (large_world - small_world);
    smallness = hd_clamp(smallness, 0, 1);
    double lean = smallness * smallness * (GREATEST_QUALITY - DEFAULT_QUALITY);
    quality = hd_min(quality + lean, GREATEST_QUALITY);
    bool exact = smallness == 1 && quality == GREATEST_QUALITY;

    bool solids = has_solid_brushes(world);
    bool trunks = world->top_tree.root.trunk_width[0] > 0;
    bool brushes = !(desc->skip & HD_PART_BRUSHES) && (solids || trunks);
    float min_radians = desc->min_brush_radians;
    hd_tuning tuning = {
        .terrain = !(desc->skip & HD_PART_TERRAIN) && world->terrain.cells[0] > 0,
        .brushes = brushes,
        .solids = brushes && solids,
        .merging = brushes && !(desc->skip & HD_PART_MERGING),
        .columns_per_unit = read_dial(brushes ? columns_for_brushes : columns_for_terrain, quality),
        .terrain_coarseness = brushes ? 1 + (quality < 7) : 0,
        // What trunks hide lies far behind them, and their finer columns make each layer dearer.
        .layer_bits =
            (uint32_t)(read_dial(layer_bits, quality) + 0.5F) - (brushes && !solids && !exact),
        .layer_slack = exact ? 0 : 1,
        .strip_depth = read_dial(strip_depth, quality),
        .crest_radians = read_dial(crest_radians, quality),
        .climb_part = climb_part,
        .line_spacing = read_dial(line_spacing, quality),
        .accept_radians = exact ? 0 : read_dial(accept_radians, quality),
        .accept_waste = read_dial(accept_waste, quality),
        .long_list = long_list,
        .first_packets = brushes ? read_dial(first_packets, quality) : 0,
        .trusted_work = read_dial(trusted_work, quality),
        .earned_work = read_dial(earned_work, quality),
        .exact_work = read_dial(exact_work, quality),
        .least_width_radians =
            hd_minf(min_radians > 0 ? min_radians : 1, read_dial(least_width_radians, quality)),
        .least_diagonal_radians = min_radians,
        .least_octagon_columns = read_dial(least_octagon_columns, quality),
        .large_radians = read_dial(large_radians, quality),
        .tower_radians = 0.25F,
        .exact_beam_lag = 0.25F,
        .slice_depth = read_dial(slice_depth, quality),
        .brush_budget =
            desc->brush_budget ? desc->brush_budget : (uint32_t)read_dial(brush_budget, quality),
        .weld_metres = desc->weld_metres == 0 ? default_weld_metres : fmaxf(desc->weld_metres, 0),
        .terrain_error_metres = desc->terrain_error_metres,
        .terrain_error_radians = desc->terrain_error_radians,
        .diagonal = desc->terrain_diagonal,
    };
    return tuning;
}
