// The list itself says whether an object is listed, and the lists' own code applies the rules, so
// an explanation cannot disagree with a cull. What is left over, and in view, is occluded.
#include "solid/explain/explain.h"

#include "base/error.h"
#include "base/float_state.h"
#include "cull/view.h"

#include <stdarg.h>
#include <stdio.h>

// The object with the id that has come closest to being listed so far.
typedef struct candidate {
    bool found, moving;
    uint16_t kind;
    hd_box box;
    hd_verdict verdict; // were it not listed
} candidate;

const char *hd_verdict_name(hd_verdict verdict) {
    static const char *const names[] = {
        "listed",  "switched off", "on another layer", "out of view",
        "too far", "too small",    "occluded",         "replaced by its proxy or its members"};
    return (unsigned)verdict <= HD_VERDICT_REPLACED ? names[verdict] : NULL;
}

static hd_verdict judge(const hd_inquiry *inquiry, bool enabled, hd_ruling ruling,
                        const hd_box *box) {
    if (!enabled) return HD_VERDICT_SWITCHED_OFF;
    if (ruling == HD_RULED_OFF_LAYER) return HD_VERDICT_OTHER_LAYER;
    if (!hd_box_in_view(&inquiry->frustum, box)) return HD_VERDICT_OUT_OF_VIEW;
    if (ruling == HD_RULED_TOO_FAR) return HD_VERDICT_TOO_FAR;
    return ruling == HD_RULED_TOO_SMALL ? HD_VERDICT_TOO_SMALL : HD_VERDICT_OCCLUDED;
}

static void consider(candidate *best, candidate next) {
    bool closer = next.verdict != HD_VERDICT_REPLACED &&
                  (next.verdict > best->verdict || best->verdict == HD_VERDICT_REPLACED);
    if (!best->found || closer) *best = next;
}

static candidate find_candidate(const hd_inquiry *inquiry, const hd_filter *filter) {
    const hd_world *world = inquiry->world;
    candidate best = {0};
    for (uint32_t i = 0; i < world->tree_count; i++) {
        const hd_object_tree *objects = world->trees[i];
        for (uint32_t slot = 0; slot < objects->tree.slot_count; slot++) {
            if (objects->ids[slot] != inquiry->id || !hd_bit(objects->present, slot)) continue;
            hd_box box = hd_slot_bounds(objects, slot);
            hd_ruling ruling = hd_filter_slot(filter, &inquiry->rules, objects, slot);
            hd_verdict verdict = judge(inquiry, hd_bit(objects->listed, slot), ruling, &box);
            if (!hd_slot_is_shown(&objects->proxy_switches, slot, inquiry->rules.eye,
                                  inquiry->rules.radius))
                verdict = HD_VERDICT_REPLACED;
            consider(&best, (candidate){true, false, hd_slot_kind(objects, slot), box, verdict});
        }
    }
    for (uint32_t i = 0; i < world->movers.count; i++) {
        const hd_stored_mover *mover = &world->movers.items[i];
        if (mover->id != inquiry->id) continue;
        hd_ruling ruling = hd_filter_mover(filter, &inquiry->rules, mover);
        hd_verdict verdict = judge(inquiry, mover->enabled, ruling, &mover->bounds);
        consider(&best, (candidate){true, true, mover->kind, mover->bounds, verdict});
    }
    return best;
}

HD_PRINTF(2, 3) static void say(hd_explanation *explanation, const char *format, ...) {
    size_t length = strlen(explanation->text);
    va_list values;
    va_start(values, format);
    (void)vsnprintf(explanation->text + length, sizeof explanation->text - length, format, values);
    va_end(values);
}

static void name_blockers(hd_explanation *explanation) {
    const hd_blocker *all = explanation->blockers, *distinct[HD_MAX_BLOCKERS];
    uint32_t count = 0;
    for (const hd_blocker *next = all; next < all + explanation->blocker_count; next++) {
        const hd_blocker *first = all;
        while (first->id != next->id || (next->id == HD_NO_ID && first->surface != next->surface))
            first++;
        if (first == next) distinct[count++] = next;
    }
    for (uint32_t i = 0; i < count; i++) {
        say(explanation, "%s", i == 0 ? " by " : i + 1 < count ? ", " : " and ");
        if (distinct[i]->id != HD_NO_ID) {
            say(explanation, "object %u", distinct[i]->id);
        } else {
            say(explanation, "%s",
                distinct[i]->surface == HD_SURFACE_TERRAIN ? "the terrain"
                : distinct[i]->surface == HD_SURFACE_BRUSH ? "a free brush"
                                                           : "a free surface");
        }
    }
}

static void put_in_words(const hd_inquiry *inquiry, hd_explanation *explanation) {
    const hd_view_desc *settings = inquiry->settings;
    hd_kind kind = explanation->kind < settings->kind_count ? settings->kinds[explanation->kind]
                                                            : (hd_kind){0};
    say(explanation, "object %u is %s", inquiry->id, hd_verdict_name(explanation->verdict));
    if (explanation->verdict == HD_VERDICT_OTHER_LAYER) {
        say(explanation, ": kind %u has layers 0x%x, and layer_mask is 0x%x",
            (unsigned)explanation->kind, kind.layers, settings->layer_mask);
    } else if (explanation->verdict == HD_VERDICT_TOO_FAR) {
        say(explanation, ": %g m away, and kind %u has a draw_distance of %g m",
            explanation->distance, (unsigned)explanation->kind, (double)kind.draw_distance);
    } else if (explanation->verdict == HD_VERDICT_TOO_SMALL) {
        say(explanation, ": %g of the view's height, and min_screen_size is %g",
            explanation->screen_size, (double)settings->min_screen_size);
    }
    name_blockers(explanation);
}

static void describe(const hd_inquiry *inquiry, const candidate *object,
                     hd_explanation *explanation) {
    const hd_frustum *frustum = &inquiry->frustum;
    hd_box from_eye = hd_box_from_eye(frustum, &object->box);
    explanation->verdict = object->verdict;
    explanation->moving = object->moving;
    explanation->kind = object->kind;
    explanation->bounds = hd_turn_box(inquiry->world->up, &object->box);
    explanation->distance = hd_box_distance(&from_eye);
    double height = frustum->height * (frustum->orthographic ? 1 : explanation->distance);
    explanation->screen_size = height > 0 ? hd_box_diagonal(&object->box) / height : HUGE_VAL;
    if (object->verdict == HD_VERDICT_OCCLUDED)
        hd_find_blockers(inquiry, &object->box, explanation);
    put_in_words(inquiry, explanation);
}

static hd_status explain(hd_view *view, const hd_camera *camera, uint32_t id,
                         hd_explanation *explanation) {
    if (explanation) *explanation = (hd_explanation){0};
    if (!view) return HD_ERROR_ARGUMENT;
    if (!explanation) return HD_FAIL(&view->error, HD_ERROR_ARGUMENT, "explanation is null");
    hd_inquiry inquiry = {.world = view->world, .settings = &view->settings, .id = id};
    HD_TRY(hd_frustum_of(camera, view->world->up, "camera", &inquiry.frustum, &view->error));
    inquiry.rules = hd_rules_in_view(view, &view->settings, &inquiry.frustum, 1);
    candidate object =
        id != HD_NO_ID ? find_candidate(&inquiry, &view->lists.filter) : (candidate){0};
    if (!object.found) {
        return HD_FAIL(&view->error, HD_ERROR_NOT_FOUND,
                       "no mover, and no object in an attached tile, has the id %u", id);
    }

    hd_visible visible;
    HD_TRY(hd_cull(view, camera, &visible));
    for (uint32_t i = 0; i < visible.count; i++) {
        if (visible.ids[i] == id) object.verdict = HD_VERDICT_LISTED;
    }
    describe(&inquiry, &object, explanation);
    return HD_OK;
}

hd_status hd_explain(hd_view *view, const hd_camera *camera, uint32_t id,
                     hd_explanation *explanation) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, explain(view, camera, id, explanation));
}
