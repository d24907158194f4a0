// A frame, from the camera to the lists.
#include "base/error.h"
#include "base/float_state.h"
#include "base/parallel.h"
#include "cull/exempt.h"
#include "cull/reuse/fringe.h"
#include "cull/reuse/refine.h"
#include "cull/reuse/renewal.h"
#include "cull/view.h"

typedef struct shares {
    hd_view *view;
    uint32_t count;
} shares;

// Each worker takes a run of sectors with about the same number of columns.
static void cull_share(void *data, uint32_t share) {
    const shares *all = data;
    const hd_frame *frame = &all->view->frame;
    uint32_t columns = 0, passed = 0;
    for (uint32_t i = 0; i < frame->sector_count; i++) columns += frame->sectors[i].columns;
    for (uint32_t i = 0; i < frame->sector_count; i++) {
        const hd_sector *sector = &frame->sectors[i];
        if ((passed + sector->columns / 2) * all->count / columns == share) {
            all->view->kernel->cull_sector(frame, sector, all->view->workers[share]);
        }
        passed += sector->columns;
    }
}

void hd_mark_visible(hd_view *view, const hd_frustum *frustum, const hd_rules *rules,
                     bool with_movers, const hd_observer *observer) {
    const hd_world *world = view->world;
    hd_frame *frame = &view->frame;
    frame->world = world;
    frame->observer = observer;
    frame->frustum = *frustum;
    frame->rules = *rules;
    frame->tuning = hd_tune(&view->settings, world, with_movers);
    hd_tune_for_region(frustum, view->settings.eye_radius, &frame->tuning);
    frame->eye_class = hd_classify_eye(world, frustum, &frame->tuning);
    frame->sector_count = hd_plan_sectors(world, frustum, &frame->tuning, frame->sectors);
    if (frame->record)
        hd_record_sectors(frame->record, frustum, &frame->tuning, frame->sectors,
                          frame->sector_count);

    shares all = {view, observer ? 1 : view->worker_count};
    if (all.count > frame->sector_count) all.count = frame->sector_count;
    hd_team_run(&view->team, cull_share, &all, all.count);
    for (uint32_t i = 1; i < all.count; i++)
        hd_worker_hand_over(view->workers[i], view->workers[0],
                            with_movers ? world->movers.count : 0);
    hd_mark_fringe(view->kernel, frame, view->workers[0]);
    if (with_movers) hd_mark_exempt(world, rules, frustum, view->workers[0]);
}

static void mark_eyes(hd_view *view, const hd_frustum *eyes, uint32_t count,
                      const hd_rules *rules) {
    // A view that refines has a record for its own use, which an ordinary frame need not pay for.
    hd_cull_record *record = view->settings.queries ? view->record : NULL;
    if (record) hd_record_cull(record, view->world, count, true);
    for (uint32_t i = 0; i < count; i++) {
        view->frame.record = record ? &record->eyes[i] : NULL;
        hd_frustum frustum = hd_widened(&eyes[i], hd_listed_region(view));
        hd_mark_visible(view, &frustum, rules, true, NULL);
    }
    view->frame.record = NULL;
    if (!view->settings.movers_only) return;
    hd_object_marks_clear(&view->workers[0]->objects);
    hd_ground_marks_clear(&view->workers[0]->ground);
}

void hd_list_visible(hd_view *view, const hd_frustum *eyes, uint32_t count, bool needs_marks,
                     hd_visible *visible) {
    hd_rules rules = hd_rules_in_view(view, &view->settings, eyes, count);
    hd_rules viewer = hd_viewer_of(eyes, count);
    hd_written written = {0};
    if (view->kept && hd_renew_kept_cull(view, eyes, count, &rules)) {
        view->record->eye_count = 1;
        written = hd_refine(view, eyes, count, &rules, needs_marks);
    } else {
        mark_eyes(view, eyes, count, &rules);
    }
    view->last_rules = rules;
    hd_write_lists(view, &view->lists, &rules, &viewer, &view->lists.room, written, visible);
    visible->counts = view->workers[0]->counts;
}

static hd_status cull_eyes(hd_view *view, const hd_camera *const *cameras, uint32_t count,
                           hd_visible *visible) {
    if (visible) *visible = (hd_visible){0};
    if (!view) return HD_ERROR_ARGUMENT;
    hd_forget_last_cull(view);
    if (!visible) return HD_FAIL(&view->error, HD_ERROR_ARGUMENT, "visible is null");
    hd_frustum eyes[2];
    HD_TRY(hd_frusta_of(cameras, count, view->world->up, eyes, &view->error));

    hd_list_visible(view, eyes, count, false, visible);
    hd_worker_clear(view->world, view->workers[0]);
    return HD_OK;
}

hd_status hd_cull(hd_view *view, const hd_camera *camera, hd_visible *visible) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, cull_eyes(view, &camera, 1, visible));
}

hd_status hd_cull_stereo(hd_view *view, const hd_camera *left, const hd_camera *right,
                         hd_visible *visible) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, cull_eyes(view, (const hd_camera *[]){left, right}, 2, visible));
}
