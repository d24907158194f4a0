// A view's settings, turned into the numbers that a frame runs on.
#ifndef HD_CULL_TUNING_H
#define HD_CULL_TUNING_H

#include "cull/frustum.h"
#include "cull/heuristics.h"
#include "world/world.h"

#include <hulldown/view.h>

typedef struct hd_tuning {
    bool with_movers; // if not, nothing of them may be read
    bool movers_only; // the walk may end with the last of them
    bool terrain;     // whether the terrain casts beams
    bool brushes;     // whether there are brushes that may
    bool solids;      // whether any of those is not a trunk
    bool merging;     // whether theirs enter the horizon
    bool surfaces;    // whether there are surfaces that may be drawn

    uint32_t terrain_coarseness; // log2 of the columns in each of the terrain's own; at most 3

    // The quality curves of heuristics.h, read at the view's quality.
    float columns_per_unit;
    uint32_t layer_bits;
    float even_layer_metres;
    float strip_depth, crest_radians, line_spacing;
    float accept_radians, accept_waste, climb_part, first_packets, first_objects;
    float trusted_work, earned_work, least_width_radians;
    float exact_work, large_radians, wall_radians, least_octagon_columns, columns_for_each_brush,
        slice_depth;
    float cell_columns, cell_rows, least_piece_radians, cheap_clusters, cluster_budget;

    // The view's own settings, with their defaults filled in.
    float least_diagonal_radians; // its `min_brush_radians`, or zero
    uint32_t brush_budget;
    float weld_metres;
    float terrain_error_metres;
    float terrain_error_radians;
    float terrain_lod_distance;
    hd_drawn_diagonal terrain_diagonal;

    float eye_radius; // by which every occluder shrinks: see reuse/region.h
} hd_tuning;

hd_status hd_check_settings(const hd_view_desc *desc, hd_error *error);

static inline bool hd_terrain_hides(const hd_view_desc *desc, const hd_world *world) {
    return !(desc->skip & HD_PART_TERRAIN) && world->terrain.cells[0] > 0;
}

// The log2 of the widest cells that a renderer may draw the terrain with, up to some distance.
static inline uint32_t hd_drawn_level(float lod_distance, double distance) {
    if (lod_distance == 0) return 0;
    return hd_highest_bit((uint32_t)hd_clamp(2.001 * distance / lod_distance, 1, 1e9));
}

// Depends on what the world holds now, so each frame asks anew.
hd_tuning hd_tune(const hd_view_desc *desc, const hd_world *world, bool with_movers);

// Adds what a region of eyes asks for. `radius` is how far any of them is from the frustum's own.
void hd_tune_for_region(const hd_frustum *frustum, float radius, hd_tuning *tuning);

#endif
