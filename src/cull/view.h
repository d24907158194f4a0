// A view: its settings, its workers and its lists.
#ifndef HD_CULL_VIEW_H
#define HD_CULL_VIEW_H

#include "base/parallel.h"
#include "cull/frame.h"
#include "cull/lamps/receiver_cube.h"
#include "cull/lists/lists.h"
#include "cull/reuse/region.h"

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
    hd_cull_record *record; // null unless it asks for queries, or refines
    hd_kept *kept;          // null unless it refines
    hd_rules last_rules;    // of the last cull
    hd_error error;
    bool has_lod_camera;
    hd_frustum lod_camera;
    hd_receiver_cube receivers; // of the last lamp

    hd_dependent dependent;
    bool has_culled;       // since its lists were last made
    hd_list_room outgrown; // holds the last cull's lists, if the view has grown since
};

// The eyes that each of the view's lists must hold for, round its camera.
static inline hd_region hd_listed_region(const hd_view *view) {
    return view->kept ? (hd_region){0, 0} : hd_region_of(&view->settings);
}

// The rules of `desc` as they apply in this view, for one eye or two.
static inline hd_rules hd_rules_in_view(const hd_view *view, const hd_view_desc *desc,
                                        const hd_frustum *eyes, uint32_t count) {
    if (view->has_lod_camera) return hd_rules_of(desc, &view->lod_camera, &view->lod_camera);
    hd_rules rules = hd_rules_of(desc, &eyes[0], &eyes[count - 1]);
    rules.radius = (float)hd_listed_region(view).radius;
    return rules;
}

// Adds all that may be seen in `frustum` to the marks of `workers[0]`. Follow one or more calls
// with hd_worker_clear() on that worker. `observer` may be null; with one, only one thread works.
// Unless `with_movers`, it reads nothing of the movers, which another thread may be changing.
void hd_mark_visible(hd_view *view, const hd_frustum *frustum, const hd_rules *rules,
                     bool with_movers, const hd_observer *observer);

// Every cull starts with this, so that queries never answer for an earlier camera...
static inline void hd_forget_last_cull(hd_view *view) {
    view->has_culled = true;
    if (view->record) view->record->eye_count = 0;
}

// ...and lists what its eyes may see with this, which keeps the record for them. Follow it with
// hd_worker_clear() on `workers[0]`. If `needs_marks`, that has the marks of the whole list until
// then.
void hd_list_visible(hd_view *view, const hd_frustum *eyes, uint32_t count, bool needs_marks,
                     hd_visible *visible);

#endif
