// The objects of kinds that are never occluded, or never culled at all.
//
// They get a plain search of their own, so the walk pays nothing for them.
#ifndef HD_CULL_EXEMPT_H
#define HD_CULL_EXEMPT_H

#include "cull/rules.h"
#include "cull/worker.h"

// Marks those that are never culled, and those in `frustum` that are never occluded. With a null
// `frustum` it marks only the first.
void hd_mark_exempt(const hd_world *world, const hd_rules *rules, const hd_frustum *frustum,
                    hd_worker *worker);

#endif
