// Finding what may cast a shadow into one cascade.
#ifndef HD_CULL_SHADOWS_CASTERS_H
#define HD_CULL_SHADOWS_CASTERS_H

#include "cull/shadows/receivers.h"

// Adds to the marks and the counts of `found` all that may shade a receiver in the slice. With a
// null `map`, every point of the slice is one. It passes over much that `rules` leave out.
void hd_mark_casters(const hd_world *world, const hd_slice *slice, const hd_receivers *map,
                     const hd_rules *rules, hd_worker *found);

#endif
