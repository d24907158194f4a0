#include "cull/reuse/renewal.h"

#include "base/error.h"
#include "base/float_state.h"

#include <hulldown/reuse.h>

// A region before it is culled.
typedef struct wide_view {
    hd_frustum frustum;
    hd_rules rules;
} wide_view;

static wide_view region_round(const hd_view *view, const hd_frustum *centre) {
    wide_view wide = {hd_widened(centre, hd_region_of(&view->settings)),
                      hd_rules_in_view(view, &view->settings, centre, 1)};
    // A little more, for an eye on the very border.
    wide.rules.radius = view->settings.eye_radius * HD_LENIENCE;
    return wide;
}

static bool covers(const hd_frustum *wide, const hd_rules *wide_rules, const hd_frustum *eyes,
                   uint32_t count, const hd_rules *rules) {
    return hd_rules_cover(wide_rules, rules) && hd_frustum_covers(wide, &eyes[0]) &&
           (count == 1 || hd_frustum_covers(wide, &eyes[1]));
}

static bool kept_cull_covers(const hd_view *view, const hd_frustum *eyes, uint32_t count,
                             const hd_rules *rules) {
    const hd_kept *kept = view->kept;
    return kept->state != HD_NOTHING_KEPT && kept->revision == view->world->revision &&
           covers(&kept->frustum, &kept->rules, eyes, count, rules);
}

// Reads nothing of the movers, which another thread may be moving.
static void cull_wide(hd_view *view, const wide_view *wide) {
    hd_kept *kept = view->kept;
    hd_worker *worker = view->workers[0];
    hd_record_cull(view->record, view->world, 1, false);
    view->frame.record = &view->record->eyes[0];
    hd_mark_visible(view, &wide->frustum, &wide->rules, false, NULL);
    view->frame.record = NULL;

    kept->frustum = wide->frustum;
    kept->rules = wide->rules;
    kept->revision = view->world->revision;
    kept->counts = worker->counts;
    hd_keep_marks(view->world, view->kernel, &view->settings, worker, kept);
    hd_worker_clear_static(worker);
}

// How a camera has moved since the frame before.
typedef struct motion {
    hd_vector step;
    hd_vector axis; // of unit length, or zero
    double angle;
} motion;

static motion motion_between(const hd_frustum *last, const hd_frustum *now) {
    hd_vector normal = hd_cross(last->forward, now->forward);
    return (motion){hd_sub(hd_vector_of(now->eye), hd_vector_of(last->eye)),
                    hd_unit_or_zero(normal),
                    atan2(hd_length(normal), hd_dot(last->forward, now->forward))};
}

// The frames until such a motion has carried a camera from the middle of a region to its border.
static double frames_to_border(motion moved, hd_region region) {
    double frames = longest_lead_frames, metres = hd_length(moved.step);
    if (metres > 0) frames = hd_min(frames, region.radius / metres);
    if (moved.angle > 0 && region.turn < HD_PI) frames = hd_min(frames, region.turn / moved.angle);
    return frames;
}

// Tries a region that lies ahead of the camera, so that the camera crosses all of it, and then one
// that lies round it.
static bool plan_region(const hd_view *view, const hd_frustum *eyes, uint32_t count,
                        const hd_rules *rules, wide_view *wide) {
    const hd_kept *kept = view->kept;
    hd_vector to_middle =
        hd_scale(hd_sub(hd_vector_of(eyes[count - 1].eye), hd_vector_of(eyes[0].eye)), 0.5);
    hd_region room = hd_region_of(&view->settings);
    room.radius -= hd_length(to_middle);
    motion moved = {.angle = 0};
    if (kept->has_last_frame) moved = motion_between(&kept->last_frustum, eyes);
    double frames = frames_to_border(moved, room);
    if (frames < fewest_frames_to_border) return false;

    for (int tries = 2; tries-- > 0;) {
        double lead = tries * lead_part * frames;
        hd_frustum centre = hd_frustum_moved(eyes, hd_add_scaled(to_middle, moved.step, lead),
                                             moved.axis, moved.angle * lead);
        *wide = region_round(view, &centre);
        if (covers(&wide->frustum, &wide->rules, eyes, count, rules)) return true;
    }
    return false;
}

bool hd_renew_kept_cull(hd_view *view, const hd_frustum *eyes, uint32_t count,
                        const hd_rules *rules) {
    hd_kept *kept = view->kept;
    if (!kept_cull_covers(view, eyes, count, rules)) {
        // A world that has just changed may be changing in every frame.
        bool at_rest = !kept->has_last_frame || kept->last_revision == view->world->revision;
        wide_view wide;
        kept->state = HD_NOTHING_KEPT;
        if (at_rest && plan_region(view, eyes, count, rules, &wide)) cull_wide(view, &wide);
    }
    kept->has_last_frame = true;
    kept->last_frustum = eyes[0];
    kept->last_revision = view->world->revision;
    return kept->state == HD_KEPT;
}

static hd_status cull_ahead(hd_view *view, const hd_camera *camera) {
    if (!view) return HD_ERROR_ARGUMENT;
    if (!view->kept) {
        return HD_FAIL(&view->error, HD_ERROR_ARGUMENT,
                       "the view keeps no cull; set refine in its hd_view_desc");
    }
    hd_frustum centre;
    HD_TRY(hd_frustum_of(camera, view->world->up, "camera", &centre, &view->error));
    wide_view wide = region_round(view, &centre);
    cull_wide(view, &wide);
    view->kept->has_last_frame = false;
    view->last_rules = wide.rules;
    return HD_OK;
}

hd_status hd_cull_ahead(hd_view *view, const hd_camera *camera) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, cull_ahead(view, camera));
}

static hd_status check_cover(const hd_view *view, const hd_camera *camera) {
    if (!view || !view->kept || view->kept->state != HD_KEPT) return HD_ERROR_NOT_FOUND;
    hd_frustum eye;
    HD_TRY(hd_frustum_of(camera, view->world->up, "camera", &eye, NULL));
    hd_rules rules = hd_rules_in_view(view, &view->settings, &eye, 1);
    return kept_cull_covers(view, &eye, 1, &rules) ? HD_OK : HD_ERROR_NOT_FOUND;
}

bool hd_view_covers(const hd_view *view, const hd_camera *camera) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, check_cover(view, camera)) == HD_OK;
}
