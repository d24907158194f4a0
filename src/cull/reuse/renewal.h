// When a view that refines culls wide again, and where.
#ifndef HD_CULL_REUSE_RENEWAL_H
#define HD_CULL_REUSE_RENEWAL_H

#include "cull/view.h"

// Sees that the view's kept cull covers some eyes, with a new one if that is apt to pay. False if
// it does not, and the frame must be culled as any other.
bool hd_renew_kept_cull(hd_view *view, const hd_frustum *eyes, uint32_t count,
                        const hd_rules *rules);

#endif
