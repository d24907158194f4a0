// A view's settings, turned into the numbers that a frame runs on.
#ifndef HD_CULL_TUNING_H
#define HD_CULL_TUNING_H

#include "world/world.h"

#include <hulldown/view.h>

typedef struct hd_tuning {
    bool terrain; // whether the terrain casts beams
    bool brushes; // whether there are brushes that may
    bool solids;  // whether any of those is not a trunk
    bool merging; // whether theirs enter the horizon

    float columns_per_unit;      // across a face, which is two units wide
    uint32_t terrain_coarseness; // log2 of the columns in each of the terrain's own; at most 3
    uint32_t layer_bits;         // log2 of the layers for each doubling of depth
    uint32_t layer_slack;        // how many layers early an object's verdict may be final
    float strip_depth;   // of a row of terrain that is tested at once, as a part of its distance
    float crest_radians; // a ridge that stands out less between two rows' lines may be skipped
    float line_spacing;  // the least between the terrain lines that are swept, likewise
    float climb_part;    // of the terrain's relief, that is taken to raise the horizon
    // A node is listed whole if it looks narrower than the first, and would bring fewer hidden
    // objects with it than the second.
    float accept_radians;
    float accept_waste;
    float long_list;     // the second has doubled once this many objects are listed
    float first_packets; // none is listed whole until this many have been opened

    // What a frame may spend on brushes: see kernel/allowance.h.
    float trusted_work;           // before they cover any of the view
    float earned_work;            // more, once they cover all of it
    float exact_work;             // until this is spent, every brush gets its exact outline
    float least_width_radians;    // a narrower brush casts no beam, whatever the allowance
    float least_diagonal_radians; // the view's `min_brush_radians`, or zero
    float least_octagon_columns;  // a brush that looks narrower gets no octagon
    float large_radians;          // one that looks wider gets its exact outline
    float tower_radians;          // the same for a trunk
    float exact_beam_lag; // an exact beam outlives its brush by this part of the brush's distance
    float slice_depth;    // of each slice of a deep brush, as a part of its distance
    uint32_t brush_budget;
    float weld_metres;
    float terrain_error_metres;
    float terrain_error_radians;
    hd_drawn_diagonal diagonal;
} hd_tuning;

hd_status hd_check_settings(const hd_view_desc *desc, hd_error *error);

// Depends on what the world holds now, so each frame asks anew.
hd_tuning hd_tune(const hd_view_desc *desc, const hd_world *world);

#endif
