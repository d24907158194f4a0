// Refining: one frame's list from a kept cull.
#ifndef HD_CULL_REUSE_REFINE_H
#define HD_CULL_REUSE_REFINE_H

#include "cull/view.h"

// Gives the view's first worker what some eyes may see of its kept cull, which must cover them, and
// of the movers. Unless `needs_marks`, it may write objects and tiles straight into the draft of
// the view's lists instead. Returns how many it wrote.
hd_written hd_refine(hd_view *view, const hd_frustum *eyes, uint32_t count, const hd_rules *rules,
                     bool needs_marks);

#endif
