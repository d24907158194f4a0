// A view: its settings, its workers and its lists.
#ifndef HD_CULL_VIEW_H
#define HD_CULL_VIEW_H

#include "cull/frame.h"
#include "cull/lists/lists.h"

// A view has few sectors, so more threads than this would find nothing to do.
enum {
    HD_MAX_WORKERS = 4
};

struct hd_view {
    const hd_world *world;
    hd_view_desc settings; // `kinds` is the view's own copy, and `error` is null
    const hd_kernel *kernel;
    hd_worker *workers[HD_MAX_WORKERS];
    uint32_t worker_count;
    hd_frame frame; // the last one that was marked
    hd_lists lists;
    hd_error error;
};

// Adds all that may be seen in `frustum` to the marks of `workers[0]`. Follow one or more calls
// with hd_worker_clear() on that worker. `observer` may be null; with one, only one thread works.
void hd_mark_visible(hd_view *view, const hd_frustum *frustum, const hd_rules *rules,
                     const hd_observer *observer);

#endif
