#include "cull/rules.h"

#include "base/bits.h"
#include "base/error.h"
#include "cull/numbers.h"

// More than the float rounding of the lists' own distances and sizes.
static const double spare_part = 1e-3, spare_metres = 0.01;

static hd_status check_kind(const hd_kind *kind, uint32_t index, hd_error *error) {
    if (!(kind->draw_distance >= 0)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "kinds[%u].draw_distance is %g; expected 0 or more", index,
                       (double)kind->draw_distance);
    }
    float last = 0;
    for (int i = 0; i < HD_MAX_LODS - 1 && kind->lod_distances[i] != 0; i++) {
        if (!(kind->lod_distances[i] > last)) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT,
                           "kinds[%u].lod_distances[%d] is %g; expected more than %g, or 0 to end",
                           index, i, (double)kind->lod_distances[i], (double)last);
        }
        last = kind->lod_distances[i];
    }
    return HD_OK;
}

hd_status hd_check_rules(const hd_view_desc *desc, hd_error *error) {
    if (desc->kind_count > HD_MAX_KINDS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "kind_count is %u; the limit is %d", desc->kind_count,
                       HD_MAX_KINDS);
    }
    if (desc->kind_count && !desc->kinds) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "kinds is null, and kind_count is %u",
                       desc->kind_count);
    }
    if (!(desc->min_screen_size >= 0 && isfinite(desc->min_screen_size))) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "min_screen_size is %g; expected a finite number, not negative",
                       (double)desc->min_screen_size);
    }
    if ((unsigned)desc->order > HD_ORDER_FAR_TO_NEAR) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "order is %d; expected an hd_order",
                       (int)desc->order);
    }
    for (uint32_t i = 0; i < desc->kind_count; i++) HD_TRY(check_kind(&desc->kinds[i], i, error));
    return HD_OK;
}

hd_rules hd_rules_of(const hd_view_desc *desc, const hd_frustum *frustum, const hd_frustum *other) {
    hd_rules rules = {
        .any = desc->min_screen_size > 0,
        .kinds = desc->kinds,
        .kind_count = desc->kind_count,
        .layer_mask = desc->layer_mask,
        .orthographic = frustum->orthographic,
        .least_diagonal = desc->min_screen_size * hd_min(frustum->height, other->height),
    };
    for (int i = 0; i < 3; i++) rules.eye[i] = (frustum->eye[i] + other->eye[i]) / 2;
    hd_vector_store(hd_scale(hd_add(frustum->forward, other->forward), 0.5), rules.forward);
    for (uint32_t i = 0; i < rules.kind_count && !rules.any; i++) {
        rules.any = rules.kinds[i].draw_distance > 0 ||
                    !hd_kind_on_layers(&rules.kinds[i], rules.layer_mask);
    }
    return rules;
}

static hd_box from_eye(const hd_rules *rules, const hd_box *bounds) {
    hd_box box;
    for (int i = 0; i < 3; i++) {
        box.min[i] = bounds->min[i] - rules->eye[i];
        box.max[i] = bounds->max[i] - rules->eye[i];
    }
    return box;
}

static bool kind_is_drawn(const hd_rules *rules, uint32_t kind, double distance) {
    if (kind >= rules->kind_count) return true;
    const hd_kind *rule = &rules->kinds[kind];
    return hd_kind_on_layers(rule, rules->layer_mask) &&
           (rule->draw_distance == 0 || distance <= rule->draw_distance);
}

bool hd_rules_surely_omit(const hd_rules *rules, const hd_tile *tile) {
    if (tile->object_count < tile->tree.slot_count || tile->kind_set >> HD_OTHER_KINDS)
        return false;
    hd_box box = from_eye(rules, &tile->bounds);
    double distance = hd_box_distance(&box) * (1 - spare_part) - spare_metres;
    for (uint64_t kinds = tile->kind_set; kinds; kinds &= kinds - 1) {
        if (kind_is_drawn(rules, hd_lowest_bit(kinds), distance)) return false;
    }
    return true;
}

bool hd_rules_surely_list(const hd_rules *rules, uint16_t kind, const hd_box *bounds) {
    hd_box box = from_eye(rules, bounds);
    double distance = hd_box_distance(&box) * (1 + spare_part) + spare_metres;
    if (!kind_is_drawn(rules, kind, distance)) return false;
    double diagonal = hd_length(hd_sub(hd_vector_of(box.max), hd_vector_of(box.min)));
    return diagonal * (1 - spare_part) >=
           rules->least_diagonal * (rules->orthographic ? 1 : distance);
}
