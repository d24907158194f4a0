#include "cull/lists/filter.h"

#include "base/memory.h"

#include <float.h>

static void fill_row(hd_filter *filter, uint32_t row, const hd_kind *kind, uint32_t layer_mask) {
    float metres = kind->draw_distance > 0 ? kind->draw_distance : INFINITY;
    filter->draw_limit[row] =
        hd_kind_on_layers(kind, layer_mask) ? metres * metres * HD_LENIENCE : -1;
    filter->size_weight[row] = kind->culling != HD_CULL_NEVER;
}

bool hd_filter_create(const hd_allocator *allocator, const hd_view_desc *settings,
                      hd_filter *filter) {
    *filter = (hd_filter){.kind_count = settings->kind_count};
    if (!settings->kind_count && settings->min_screen_size == 0 && !settings->grouped) return true;
    size_t rows = (size_t)filter->kind_count + 1;
    filter->draw_limit = HD_NEW(allocator, float, 2 * rows);
    if (!filter->draw_limit) return false;
    filter->size_weight = filter->draw_limit + rows;
    for (uint32_t row = 0; row < filter->kind_count; row++) {
        fill_row(filter, row, &settings->kinds[row], settings->layer_mask);
    }
    fill_row(filter, filter->kind_count, &(hd_kind){0}, settings->layer_mask);
    return hd_levels_create(allocator, settings, &filter->levels);
}

void hd_filter_destroy(const hd_allocator *allocator, hd_filter *filter) {
    hd_release(allocator, filter->draw_limit);
    hd_levels_destroy(allocator, &filter->levels);
}

static uint32_t row_of(const hd_filter *filter, uint32_t kind) {
    return hd_minu(kind, filter->kind_count);
}

static hd_gauge gauge_of_size(const hd_rules *rules) {
    float least =
        (float)hd_min(rules->least_diagonal * rules->least_diagonal / HD_LENIENCE, FLT_MAX);
    return (hd_gauge){.least_size = rules->orthographic ? least : 0,
                      .least_size_per_distance = rules->orthographic ? 0 : least,
                      .height = hd_view_height_of(rules)};
}

static hd_gauge gauge_of(const hd_rules *rules, const hd_object_tree *objects) {
    const hd_grid *grid = &objects->tree.grid;
    hd_gauge made = gauge_of_size(rules);
    for (int i = 0; i < 3; i++) {
        double eye = (rules->eye[i] - objects->origin[i] - grid->low[i]) / grid->step[i];
        // Widen the eye by more than it rounds, so that no gap comes out too long.
        double reach = rules->radius / (double)grid->step[i];
        reach += (fabs(eye) + reach) * FLT_EPSILON;
        made.eye_low[i] = (float)(eye - reach);
        made.eye_high[i] = (float)(eye + reach);
        made.step[i] = grid->step[i];
    }
    return made;
}

static void take_kind(hd_tree_filter *applied, uint32_t kind) {
    const hd_filter *table = applied->table;
    uint32_t row = applied->row = row_of(table, kind);
    applied->least_draw_limit = hd_minf(applied->least_draw_limit, table->draw_limit[row]);
    applied->greatest_draw_limit = hd_maxf(applied->greatest_draw_limit, table->draw_limit[row]);
    applied->least_size_weight = hd_minf(applied->least_size_weight, table->size_weight[row]);

    const hd_levels *levels = &table->levels;
    uint32_t last = levels->boundary_count ? (uint32_t)levels->last_level[row] : 0;
    if (last == 0) return;
    float *limit = &applied->last_level_limits[levels->by_size[row] != 0];
    *limit = hd_maxf(*limit, levels->boundaries[last - 1].limit[row]);
}

void hd_filter_for_tree(const hd_filter *filter, const hd_rules *rules,
                        const hd_object_tree *objects, hd_tree_filter *applied) {
    *applied = (hd_tree_filter){.table = filter,
                                .gauge = gauge_of(rules, objects),
                                .least_draw_limit = INFINITY,
                                .greatest_draw_limit = -1,
                                .least_size_weight = 1,
                                .last_level_limits = {-1, -1}};
    if (!objects->kinds) take_kind(applied, objects->kind);
    for (uint32_t i = 0; i < objects->distinct_kind_count; i++) {
        take_kind(applied, objects->distinct_kinds[i]);
    }
}

static hd_ruling rule_on(const hd_filter *filter, const hd_gauge *gauge, uint16_t kind,
                         float distance, float size) {
    uint32_t row = row_of(filter, kind);
    float limit = filter->draw_limit[row];
    if (distance > limit) return limit < 0 ? HD_RULED_OFF_LAYER : HD_RULED_TOO_FAR;
    bool too_small = size < gauge->least_size_per_distance * distance + gauge->least_size;
    return too_small && filter->size_weight[row] != 0 ? HD_RULED_TOO_SMALL : HD_RULED_IN;
}

// Squares, both of them.
typedef struct measures {
    float distance, size;
} measures;

// The same operations as the kernel's, in the same order.
static measures measure_slot(const hd_gauge *gauge, hd_slot slot) {
    const hd_packet *packet = hd_packet_of(&slot.tree->tree, slot.index);
    hd_grid_box box = hd_lane_box(&packet->boxes, slot.index - packet->first);
    measures sums = {0, 0};
    for (int axis = 0; axis < 3; axis++) {
        float low = box.corner[0][axis], high = box.corner[1][axis], step = gauge->step[axis];
        float gap = hd_maxf(hd_maxf(low - gauge->eye_high[axis], gauge->eye_low[axis] - high), 0);
        sums.distance += (gap * step) * (gap * step);
        sums.size += ((high - low) * step) * ((high - low) * step);
    }
    return sums;
}

static hd_group_key key_of(const hd_filter *filter, const hd_rules *rules, uint16_t kind,
                           measures its) {
    return (hd_group_key)kind * HD_KEYS_PER_KIND +
           hd_level_key(&filter->levels, row_of(filter, kind), hd_view_height_of(rules),
                        its.distance, its.size);
}

hd_ruling hd_filter_slot(const hd_filter *filter, const hd_rules *rules,
                         const hd_object_tree *objects, uint32_t slot) {
    if (!rules->any) return HD_RULED_IN;
    hd_gauge gauge = gauge_of(rules, objects);
    measures its = measure_slot(&gauge, (hd_slot){objects, slot});
    return rule_on(filter, &gauge, hd_slot_kind(objects, slot), its.distance, its.size);
}

hd_group_key hd_slot_key(const hd_filter *filter, const hd_rules *rules, hd_slot slot) {
    hd_gauge gauge = gauge_of(rules, slot.tree);
    return key_of(filter, rules, hd_slot_kind(slot.tree, slot.index), measure_slot(&gauge, slot));
}

static float squared_distance(const hd_rules *rules, const hd_box *box) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        double gap = hd_clamp(rules->eye[i], box->min[i], box->max[i]) - rules->eye[i];
        gap = hd_max(fabs(gap) - rules->radius, 0);
        sum += gap * gap;
    }
    return (float)sum;
}

static float squared_diagonal(const hd_box *box) {
    hd_vector diagonal = hd_sub(hd_vector_of(box->max), hd_vector_of(box->min));
    return (float)hd_dot(diagonal, diagonal);
}

hd_ruling hd_filter_mover(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover) {
    if (!rules->any) return HD_RULED_IN;
    hd_gauge gauge = gauge_of_size(rules);
    return rule_on(filter, &gauge, mover->kind, squared_distance(rules, &mover->bounds),
                   squared_diagonal(&mover->bounds));
}

hd_group_key hd_mover_key(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover) {
    measures its = {squared_distance(rules, &mover->bounds), squared_diagonal(&mover->bounds)};
    return key_of(filter, rules, mover->kind, its);
}
