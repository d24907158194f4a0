// Asking about a view's last cull: what every query checks first, and the library's own questions.
#ifndef HD_CULL_QUERIES_LAST_CULL_H
#define HD_CULL_QUERIES_LAST_CULL_H

#include "base/error.h"
#include "cull/view.h"

// Whether `view` has a record that still holds.
static inline hd_status hd_check_last_cull(const hd_view *view, hd_error *error) {
    if (!view) return HD_FAIL(error, HD_ERROR_ARGUMENT, "view is null");
    if (!view->settings.queries) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the view did not ask for queries; set queries in its hd_view_desc");
    }
    if (view->record->eye_count == 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the view has no cull to ask about; cull it first, and again after it is "
                       "configured or a cull fails");
    }
    if (view->record->revision != view->world->revision ||
        (view->record->has_movers &&
         view->record->mover_revision != view->world->movers.revision)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the world has changed since the view's last cull; cull it again");
    }
    return HD_OK;
}

// Adds a box in world space to a run that has room.
static inline void hd_add_to_run(hd_query_run *run, const hd_eye_record *eye, const hd_box *box) {
    for (int axis = 0; axis < 3; axis++) {
        run->sides[axis][run->count] = (float)(box->min[axis] - eye->frustum.eye[axis]);
        run->sides[3 + axis][run->count] = (float)(box->max[axis] - eye->frustum.eye[axis]);
    }
    run->count++;
}

// Says whether one eye may see each box of a run. Empties the run, and returns how long it was.
static inline uint32_t hd_ask_run(const hd_view *view, const hd_eye_record *eye, hd_query_run *run,
                                  bool *shown) {
    uint32_t count = run->count;
    for (int side = 0; side < 6; side++)
        memset(run->sides[side] + count, 0, HD_WIDTH * sizeof(float));
    memset(shown, 0, count * sizeof *shown);
    view->kernel->show_boxes(eye, run, shown);
    run->count = 0;
    return count;
}

// The same for one box in world space.
static inline bool hd_ask_box(const hd_view *view, const hd_eye_record *eye, const hd_box *box) {
    hd_query_run run;
    run.count = 0;
    hd_add_to_run(&run, eye, box);
    bool shown;
    hd_ask_run(view, eye, &run, &shown);
    return shown;
}

#endif
