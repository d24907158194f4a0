#include "cull/tuning.h"

#include "base/error.h"
#include "cull/numbers.h"

enum {
    LEAST_QUALITY = 1,
    DEFAULT_QUALITY = 5,
    GREATEST_QUALITY = 10
};

static const float default_weld_metres = 0.001F;

static float read_curve(hd_quality_curve d, double quality) {
    if (quality < DEFAULT_QUALITY) {
        double part = (DEFAULT_QUALITY - quality) / (DEFAULT_QUALITY - LEAST_QUALITY);
        return (float)(d.usual + (d.fastest - d.usual) * part);
    }
    double part = (quality - DEFAULT_QUALITY) / (GREATEST_QUALITY - DEFAULT_QUALITY);
    return (float)(d.usual + (d.tightest - d.usual) * part);
}

static float power_of_two(hd_quality_curve bits, double quality) {
    return (float)(1U << (uint32_t)(read_curve(bits, quality) + 0.5F));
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
    if (desc->skip &
        ~(uint32_t)(HD_PART_TERRAIN | HD_PART_BRUSHES | HD_PART_MERGING | HD_PART_SURFACES)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "skip is %u; expected hd_part bits", desc->skip);
    }
    if ((unsigned)desc->terrain_diagonal > HD_DRAWN_MAIN) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "terrain_diagonal is %d; expected an hd_drawn_diagonal",
                       (int)desc->terrain_diagonal);
    }
    HD_TRY(check_length("terrain_lod_distance", desc->terrain_lod_distance, error));
    HD_TRY(check_length("terrain_error_metres", desc->terrain_error_metres, error));
    return check_length("min_brush_radians", desc->min_brush_radians, error);
}

// Whether there are any brushes other than trunks.
static bool has_solid_brushes(const hd_world *world, bool with_movers) {
    return world->top_tree.root.brush_width[0] > 0 ||
           (with_movers && world->movers.casting_count > 0);
}

// Whether the world's brushes are as thick as buildings, on the whole.
static bool is_built_of_blocks(const hd_world *world) {
    const hd_top_node *root = &world->top_tree.root;
    return root->trunk_width[0] == 0 &&
           root->thickness.metres > least_block_metres * root->thickness.count;
}

// Reads the quality curves that differ between a world with occluders on its terrain and one
// without.
static void read_scene_curves(bool brushes, double quality, hd_tuning *tuning) {
    tuning->columns_per_unit =
        read_curve(brushes ? columns_for_brushes : columns_for_terrain, quality);
    if (brushes) tuning->terrain_coarseness = 1 + (quality < fine_terrain_quality);
    if (brushes || tuning->surfaces) {
        tuning->layer_bits = (uint32_t)(read_curve(layer_bits_for_brushes, quality) + 0.5F);
        tuning->accept_radians = read_curve(accept_radians_for_brushes, quality);
        tuning->accept_waste = read_curve(accept_waste_for_brushes, quality);
        tuning->climb_part = climb_for_brushes;
        tuning->first_packets = read_curve(first_packets_for_brushes, quality);
    } else {
        tuning->layer_bits = (uint32_t)(read_curve(layer_bits_for_terrain, quality) + 0.5F);
        tuning->accept_radians = read_curve(accept_radians_for_terrain, quality);
        tuning->accept_waste = read_curve(accept_waste_for_terrain, quality);
        tuning->climb_part = climb_for_terrain;
        tuning->first_packets = read_curve(first_packets_for_terrain, quality);
    }
}

static bool surfaces_hide(const hd_view_desc *desc, const hd_world *world) {
    // Before there were surfaces, this is how a program asked for the frustum only.
    const uint32_t frustum_only = HD_PART_TERRAIN | HD_PART_BRUSHES;
    return world->surface_count && !(desc->skip & HD_PART_SURFACES) &&
           (desc->skip & frustum_only) != frustum_only;
}

static void read_surface_curves(double quality, hd_tuning *tuning) {
    tuning->cell_columns = read_curve(cell_columns, quality);
    tuning->cell_rows = read_curve(cell_rows, quality);
    tuning->least_piece_radians = read_curve(least_piece_radians, quality);
    tuning->cheap_clusters = read_curve(cheap_clusters, quality);
    tuning->cluster_budget = read_curve(cluster_budget, quality);
}

hd_tuning hd_tune(const hd_view_desc *desc, const hd_world *world, bool with_movers) {
    double quality = desc->quality != 0 ? desc->quality : DEFAULT_QUALITY;

    bool solids = has_solid_brushes(world, with_movers);
    bool trunks = world->top_tree.root.trunk_width[0] > 0;
    bool brushes = !(desc->skip & HD_PART_BRUSHES) && (solids || trunks);
    float min_radians = desc->min_brush_radians;
    hd_tuning tuning = {
        .with_movers = with_movers,
        .terrain = hd_terrain_hides(desc, world),
        .brushes = brushes,
        .solids = brushes && solids,
        .surfaces = surfaces_hide(desc, world),
        .merging = brushes && !(desc->skip & HD_PART_MERGING),
        .first_objects = read_curve(first_objects, quality),
        .even_layer_metres = power_of_two(even_layer_bits, quality),
        .strip_depth = read_curve(strip_depth, quality),
        .crest_radians = read_curve(crest_radians, quality),
        .line_spacing = read_curve(line_spacing, quality),
        .trusted_work = read_curve(trusted_work, quality),
        .earned_work = read_curve(earned_work, quality),
        .exact_work = read_curve(exact_work, quality),
        .least_width_radians =
            hd_minf(min_radians > 0 ? min_radians : 1, read_curve(least_width_radians, quality)),
        .least_diagonal_radians = min_radians,
        .least_octagon_columns = read_curve(least_octagon_columns, quality),
        .wall_radians = read_curve(wall_radians, quality),
        .large_radians = read_curve(large_radians, quality),
        .columns_for_each_brush = read_curve(columns_for_each_brush, quality),
        .slice_depth = read_curve(slice_depth, quality),
        .brush_budget =
            desc->brush_budget ? desc->brush_budget : (uint32_t)read_curve(brush_budget, quality),
        .weld_metres = desc->weld_metres == 0 ? default_weld_metres : fmaxf(desc->weld_metres, 0),
        .terrain_error_metres = desc->terrain_error_metres,
        .terrain_error_radians = desc->terrain_error_radians,
        .terrain_lod_distance = desc->terrain_lod_distance,
        .terrain_diagonal = desc->terrain_diagonal,
    };
    read_scene_curves(brushes, quality, &tuning);
    if (tuning.surfaces) read_surface_curves(quality, &tuning);
    if (brushes && !tuning.surfaces && is_built_of_blocks(world)) {
        tuning.even_layer_metres = power_of_two(even_layer_bits_for_blocks, quality);
        tuning.columns_per_unit = read_curve(columns_for_blocks, quality);
    }
    if (desc->movers_only && !desc->queries) {
        // Static objects matter only as occluders, so all other nodes are passed over whole.
        tuning.movers_only = true;
        tuning.accept_radians = tuning.accept_waste = 1e6F;
        tuning.first_packets = tuning.first_objects = 0;
    }
    return tuning;
}

void hd_tune_for_region(const hd_frustum *frustum, float radius, hd_tuning *tuning) {
    // The terrain strays most from whichever eye is farthest from it.
    tuning->terrain_error_metres += tuning->terrain_error_radians * radius;
    if (tuning->terrain_lod_distance > 0)
        tuning->terrain_lod_distance = hd_maxf(tuning->terrain_lod_distance - radius, 1e-6F);
    if (!frustum->wide) return;
    tuning->eye_radius = hd_float_over(frustum->radius);
}
