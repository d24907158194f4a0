// Making brushes earn their beams.
//
// From above a wood, or among scattered carts, thousands of brushes show and hide next to nothing.
// So once their beams outrun what the sector has hidden, brushes must look ever wider to cast one.
// Trunks that stand in the ground are cheap, and are not counted.
#ifndef HD_CULL_KERNEL_RATION_H
#define HD_CULL_KERNEL_RATION_H

#include "cull/kernel/walk.h"

// What each hidden object earns. More hides more in a crowd of small brushes, and takes longer.
static const float beams_for_each_hidden = 4;
// What it takes to find that a brush looks too small, as a part of a beam.
static const float cost_of_a_refusal = 0.25F;
// Brushes that rise over the eye hide little at first, and everything once they are many deep. They
// count for this part, so that they are not given up before then.
static const float cost_in_a_crowd = 1.0F / 16;

static void ration_brushes(walk *w) {
    float hidden = (float)w->counts.objects_occluded + (float)w->counts.nodes_occluded * HD_WIDTH;
    float earned = w->tuning->brushes_on_trust * w->sector.share + hidden * beams_for_each_hidden;
    float part = w->beams_spent > earned ? earned / w->beams_spent : 1;
    w->ration = part * part;
}

// `overlooked` brushes lie wholly below the eye.
static inline void spend_on_beams(walk *w, float beams, bool overlooked) {
    w->beams_spent += overlooked ? beams : beams * cost_in_a_crowd;
    ration_brushes(w);
}

#endif
