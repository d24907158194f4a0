// A view: its settings, its workers and its lists.
#ifndef HD_CULL_VIEW_H
#define HD_CULL_VIEW_H

#include "base/parallel.h"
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
    hd_team team;
    hd_frame frame; // the last one that was marked
    hd_lists lists;
    hd_cull_record *record; // null unless it asks for queries
    hd_error error;

    hd_dependent dependent;
    bool has_culled;       // since its lists were last made
    hd_list_room outgrown; // holds the last cull's lists, if the view has grown since
};

// Adds all that may be seen in `frustum` to the marks of `workers[0]`. Follow one or more calls
// with hd_worker_clear() on that worker. `observer` may be null; with one, only one thread works.
void hd_mark_visible(hd_view *view, const hd_frustum *frustum, const hd_rules *rules,
                     const hd_observer *observer);

// Every cull starts with this, so that queries never answer for an earlier camera...
static inline void hd_forget_last_cull(hd_view *view) {
    view->has_culled = true;
    if (view->record) view->record->eye_count = 0;
}

// ...and marks what its eyes may see with this, which keeps the record for them.
void hd_mark_eyes(hd_view *view, const hd_frustum *eyes, uint32_t count, const hd_rules *rules);

#endif
