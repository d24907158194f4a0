// The parts of "why is this hidden?". Boxes and points are in the library's axes.
#ifndef HD_SOLID_EXPLAIN_EXPLAIN_H
#define HD_SOLID_EXPLAIN_EXPLAIN_H

#include "cull/rules.h"
#include "world/world.h"

#include <hulldown/explain.h>

typedef struct hd_inquiry {
    const hd_world *world;
    const hd_view_desc *settings;
    hd_frustum frustum;
    hd_rules rules;
    uint32_t id;
} hd_inquiry;

// Whether any point of a box in world space is inside the frustum, which the box does not enclose.
bool hd_box_in_view(const hd_frustum *frustum, const hd_box *box);

// Fills the blockers of an explanation, for the object with this box in world space.
void hd_find_blockers(const hd_inquiry *inquiry, const hd_box *box, hd_explanation *explanation);

#endif
