// What every query checks first.
#ifndef HD_CULL_QUERIES_LAST_CULL_H
#define HD_CULL_QUERIES_LAST_CULL_H

#include "base/error.h"
#include "cull/view.h"

// Whether `view` has a record that still holds.
static inline hd_status hd_check_last_cull(const hd_view *view, hd_error *error) {
    if (!view) return HD_FAIL(error, HD_ERROR_ARGUMENT, "view is null");
    if (!view->record) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the view did not ask for queries; set queries in its hd_view_desc");
    }
    if (view->record->eye_count == 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the view has no cull to ask about; cull it first, and again after it is "
                       "configured or a cull fails");
    }
    if (view->record->revision != view->world->revision) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the world has changed since the view's last cull; cull it again");
    }
    return HD_OK;
}

#endif
