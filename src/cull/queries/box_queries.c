// Box and sphere queries: from the caller's arrays to runs of floats, which the kernel judges.
#include "base/float_state.h"
#include "cull/queries/last_cull.h"

#include <hulldown/queries.h>

typedef enum layout {
    BOXES,
    SPHERES,
    FLOAT_BOXES,
    FLOAT_SPHERES,
    LAYOUTS
} layout;

static const size_t item_size[LAYOUTS] = {sizeof(hd_box), sizeof(hd_sphere), 6 * sizeof(float),
                                          4 * sizeof(float)};

// The one array that a batch gives.
typedef struct batch {
    layout layout;
    const char *items;
    size_t stride;
} batch;

static hd_status find_batch(const hd_queries *queries, batch *found) {
    const void *arrays[LAYOUTS] = {queries->boxes, queries->spheres, queries->float_boxes,
                                   queries->float_spheres};
    int given = 0;
    for (int i = 0; i < LAYOUTS; i++) {
        if (!arrays[i]) continue;
        *found = (batch){(layout)i, arrays[i], queries->stride ? queries->stride : item_size[i]};
        given++;
    }
    if (given != 1) {
        return HD_FAIL(queries->error, HD_ERROR_ARGUMENT,
                       "queries has %d of boxes, spheres, float_boxes and float_spheres; give one",
                       given);
    }
    if (found->stride < item_size[found->layout]) {
        return HD_FAIL(queries->error, HD_ERROR_ARGUMENT,
                       "queries.stride is %zu; expected 0, or at least the %zu bytes of one item",
                       found->stride, item_size[found->layout]);
    }
    for (int i = 0; i < 3; i++) {
        if (isfinite(queries->origin[i])) continue;
        return HD_FAIL(queries->error, HD_ERROR_ARGUMENT, "queries.origin[%d] is not finite", i);
    }
    return HD_OK;
}

// A stride need not keep the numbers aligned.
static inline double number_at(const char *item, layout layout, size_t index) {
    if (layout == BOXES || layout == SPHERES) {
        double number;
        memcpy(&number, item + index * sizeof number, sizeof number);
        return number;
    }
    float number;
    memcpy(&number, item + index * sizeof number, sizeof number);
    return number;
}

// `shift` leads from the batch's origin to the eye's, in the caller's axes.
static inline void read_items(const char *item, size_t stride, layout layout, hd_up up,
                              const double shift[3], hd_query_run *run) {
    const bool round = layout == SPHERES || layout == FLOAT_SPHERES;
    for (size_t axis = 0; axis < 3; axis++) {
        float *low = run->sides[hd_axis(up, (int)axis)],
              *high = run->sides[3 + hd_axis(up, (int)axis)];
        const double by = shift[axis];
        const char *next = item;
        for (uint32_t i = 0, count = run->count; i < count; i++, next += stride) {
            double first = number_at(next, layout, axis) + by;
            double second = number_at(next, layout, round ? 3 : 3 + axis);
            low[i] = (float)(round ? first - second : first);
            high[i] = (float)(round ? first + second : second + by);
        }
        memset(low + run->count, 0, HD_WIDTH * sizeof *low);
        memset(high + run->count, 0, HD_WIDTH * sizeof *high);
    }
}

// Each case compiles to a loop of its own.
static void read_run(batch all, uint32_t first, hd_up up, const double shift[3],
                     hd_query_run *run) {
    const char *item = all.items + first * all.stride;
    switch (all.layout) {
    case BOXES:
        read_items(item, all.stride, BOXES, up, shift, run);
        break;
    case SPHERES:
        read_items(item, all.stride, SPHERES, up, shift, run);
        break;
    case FLOAT_BOXES:
        read_items(item, all.stride, FLOAT_BOXES, up, shift, run);
        break;
    default:
        read_items(item, all.stride, FLOAT_SPHERES, up, shift, run);
        break;
    }
}

static hd_status answer(const hd_view *view, const hd_queries *queries, bool *shown) {
    HD_TRY(hd_check_last_cull(view, queries->error));
    if (queries->count == 0) return HD_OK;
    if (!shown) return HD_FAIL(queries->error, HD_ERROR_ARGUMENT, "shown is null");
    batch all = {0};
    HD_TRY(find_batch(queries, &all));

    hd_up up = view->world->up;
    memset(shown, 0, queries->count * sizeof *shown);
    for (uint32_t i = 0; i < view->record->eye_count; i++) {
        const hd_eye_record *eye = &view->record->eyes[i];
        double shift[3];
        for (int axis = 0; axis < 3; axis++)
            shift[axis] = queries->origin[axis] - eye->frustum.eye[hd_axis(up, axis)];
        hd_query_run run;
        for (uint32_t first = 0; first < queries->count; first += run.count) {
            run.count = hd_minu(queries->count - first, HD_QUERY_RUN);
            read_run(all, first, up, shift, &run);
            view->kernel->show_boxes(eye, &run, shown + first);
        }
    }
    return HD_OK;
}

hd_status hd_query_batch(const hd_view *view, const hd_queries *queries, bool *shown) {
    if (!queries) return HD_ERROR_ARGUMENT;
    hd_float_state host = hd_float_enter();
    hd_status status = hd_float_leave(host, answer(view, queries, shown));
    for (uint32_t i = 0; status != HD_OK && shown && i < queries->count; i++) shown[i] = true;
    return status;
}

static hd_status refuse_null(const char *name, bool *shown, hd_error *error) {
    if (shown) *shown = true;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", name);
}

hd_status hd_query_box(const hd_view *view, const hd_box *box, bool *shown, hd_error *error) {
    if (!box) return refuse_null("box", shown, error);
    return hd_query_batch(view, &(hd_queries){.count = 1, .boxes = box, .error = error}, shown);
}

hd_status hd_query_sphere(const hd_view *view, const hd_sphere *sphere, bool *shown,
                          hd_error *error) {
    if (!sphere) return refuse_null("sphere", shown, error);
    return hd_query_batch(view, &(hd_queries){.count = 1, .spheres = sphere, .error = error},
                          shown);
}
