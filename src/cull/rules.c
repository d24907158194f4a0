#include "cull/rules.h"

#include "base/bits.h"
#include "base/error.h"
#include "cull/numbers.h"

// More than the float rounding of the lists' own distances and sizes.
static const double spare_part = 1e-3, spare_metres = 0.01;

static hd_status check_levels(const hd_kind *kind, hd_error *error) {
    float last = 0;
    for (int i = 0; i < HD_MAX_LODS - 1 && kind->lod_distances[i] != 0; i++) {
        if (!(kind->lod_distances[i] > last)) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT,
                           "lod_distances[%d] is %g; expected more than %g, or 0 to end", i,
                           (double)kind->lod_distances[i], (double)last);
        }
        last = kind->lod_distances[i];
    }
    last = INFINITY;
    for (int i = 0; i < HD_MAX_LODS - 1 && kind->lod_sizes[i] != 0; i++) {
        if (!(kind->lod_sizes[i] > 0 && kind->lod_sizes[i] < last)) {
            return HD_FAIL(
                error, HD_ERROR_ARGUMENT,
                "lod_sizes[%d] is %g; expected more than 0 and less than %g, or 0 to end", i,
                (double)kind->lod_sizes[i], (double)last);
        }
        last = kind->lod_sizes[i];
    }
    if (kind->lod_distances[0] != 0 && kind->lod_sizes[0] != 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "lod_sizes and lod_distances are both given");
    }
    if (kind->lod_fade >= 0 && kind->lod_fade <= 1) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "lod_fade is %g; expected 0 to 1",
                   (double)kind->lod_fade);
}

static hd_status check_kind(const hd_kind *kind, hd_error *error) {
    if (!(kind->draw_distance >= 0)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "draw_distance is %g; expected 0 or more",
                       (double)kind->draw_distance);
    }
    if ((unsigned)kind->culling > HD_CULL_NEVER) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "culling is %d; expected an hd_culling",
                       (int)kind->culling);
    }
    if (kind->culling == HD_CULL_NEVER && kind->draw_distance > 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "draw_distance is %g; expected 0, since culling is HD_CULL_NEVER",
                       (double)kind->draw_distance);
    }
    return check_levels(kind, error);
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
    for (uint32_t i = 0; i < desc->kind_count; i++) {
        if (check_kind(&desc->kinds[i], error) == HD_OK) continue;
        hd_prefix_error(error, "kinds[%u].", i);
        return HD_ERROR_ARGUMENT;
    }
    return HD_OK;
}

hd_rules hd_rules_of(const hd_view_desc *desc, const hd_frustum *frustum, const hd_frustum *other) {
    hd_rules origin = {.orthographic = frustum->orthographic,
                       .height = hd_min(frustum->height, other->height)};
    for (int i = 0; i < 3; i++) origin.eye[i] = (frustum->eye[i] + other->eye[i]) / 2;
    hd_vector_store(hd_scale(hd_add(frustum->forward, other->forward), 0.5), origin.forward);
    return hd_rules_from(desc, &origin);
}

hd_rules hd_rules_from(const hd_view_desc *desc, const hd_rules *origin) {
    hd_rules rules = *origin;
    rules.any = desc->min_screen_size > 0;
    rules.kinds = desc->kinds;
    rules.kind_count = desc->kind_count;
    rules.layer_mask = desc->layer_mask;
    rules.least_culling = HD_CULL_FULLY;
    rules.least_diagonal = desc->min_screen_size * rules.height;
    rules.size_limit = (float)hd_min(rules.least_diagonal * (1 - spare_part), HD_ANY_RANGE);
    for (uint32_t i = 0; i < rules.kind_count; i++) {
        const hd_kind *kind = &rules.kinds[i];
        rules.any |= kind->draw_distance > 0 || !hd_kind_on_layers(kind, rules.layer_mask);
        if (kind->culling > rules.least_culling) rules.least_culling = kind->culling;
    }
    return rules;
}

bool hd_rules_cover(const hd_rules *wide, const hd_rules *rules) {
    if (hd_length(hd_sub(hd_vector_of(rules->eye), hd_vector_of(wide->eye))) > wide->radius)
        return false;
    return wide->least_diagonal == 0 ||
           (rules->orthographic == wide->orthographic &&
            fabs(rules->least_diagonal / wide->least_diagonal - 1) <= spare_part / 4);
}

hd_culling hd_least_culling_in(const hd_rules *rules, const hd_object_tree *objects) {
    if (rules->least_culling == HD_CULL_FULLY) return HD_CULL_FULLY;
    uint32_t least = hd_culling_of(rules, objects->kind);
    for (uint32_t i = 0; i < objects->distinct_kind_count; i++)
        least = hd_maxu(least, hd_culling_of(rules, objects->distinct_kinds[i]));
    return (hd_culling)least;
}

// Negative if the kind is on another layer.
static double draw_distance_of(const hd_rules *rules, uint32_t kind) {
    if (kind >= rules->kind_count) return HD_ANY_RANGE;
    const hd_kind *rule = &rules->kinds[kind];
    if (!hd_kind_on_layers(rule, rules->layer_mask)) return -1;
    return rule->draw_distance > 0 ? hd_min(rule->draw_distance, HD_ANY_RANGE) : HD_ANY_RANGE;
}

// The distance within which an object is surely listed, given the least of its draw distance and
// the diagonal of its box.
static double sure_range(const hd_rules *rules, double draw_distance, double diagonal) {
    diagonal *= 1 - spare_part;
    if (rules->orthographic && diagonal < rules->least_diagonal) return -1;
    if (!rules->orthographic && rules->least_diagonal > 0) {
        draw_distance = hd_min(draw_distance, diagonal / rules->least_diagonal);
    }
    return (draw_distance - spare_metres) / (1 + spare_part) - rules->radius;
}

bool hd_rules_surely_list(const hd_rules *rules, uint16_t kind, const hd_box *bounds) {
    hd_box box = hd_box_from(bounds, rules->eye);
    return hd_box_distance(&box) <=
           sure_range(rules, draw_distance_of(rules, kind), hd_box_diagonal(bounds));
}

static float with_room_to_spare(const hd_rules *rules, double range) {
    return range < 0 ? -1 : (float)((range + rules->radius) * (1 + spare_part) + spare_metres);
}

float hd_possible_range_of_kind(const hd_rules *rules, uint32_t kind) {
    return with_room_to_spare(rules, draw_distance_of(rules, kind));
}

hd_draw_range hd_range_of_tree(const hd_rules *rules, const hd_object_tree *objects) {
    const uint16_t *kinds = objects->kinds ? objects->distinct_kinds : &objects->kind;
    double least = HD_ANY_RANGE;
    float possible = -1;
    for (uint32_t i = 0; i < (objects->kinds ? objects->distinct_kind_count : 1); i++) {
        least = hd_min(least, draw_distance_of(rules, kinds[i]));
        possible = hd_maxf(possible, hd_possible_range_of_kind(rules, kinds[i]));
    }
    const hd_node *root = objects->tree.nodes;
    possible = hd_minf(possible, hd_possible_range_of_size(rules, root->greatest_diagonal));
    if (objects->proxy_switches.runs) {
        least = -1;
        possible = hd_minf(possible, with_room_to_spare(rules, objects->proxy_switches.reach));
    }
    return (hd_draw_range){(float)sure_range(rules, least, root->least_diagonal),
                           objects->has_free_brushes ? HD_ANY_RANGE : possible};
}
