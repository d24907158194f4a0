#include "cull/lists/filter.h"

#include "base/memory.h"

#include <float.h>

// More than the rounding of a squared distance or size, and less than an hd_draw_range spares.
#define LENIENCE (1 + 0x1p-18F)

static float limit_of(float metres) {
    return metres > 0 ? metres * metres * LENIENCE : INFINITY;
}

static void fill_row(hd_filter *filter, uint32_t row, const hd_kind *kind,
                     const hd_view_desc *settings) {
    bool on_layer = hd_kind_on_layers(kind, settings->layer_mask);
    filter->limits[HD_DRAW_LIMIT][row] = on_layer ? limit_of(kind->draw_distance) : -1;
    uint32_t last = 0;
    while (settings->grouped && last < HD_MAX_LODS - 1 && kind->lod_distances[last] != 0) last++;
    for (uint32_t level = 1; level < HD_MAX_LODS; level++) {
        filter->limits[level][row] = limit_of(level <= last ? kind->lod_distances[level - 1] : 0);
    }
    filter->last_level[row] = (float)last;
    filter->level_count = hd_maxu(filter->level_count, last);
}

bool hd_filter_create(const hd_allocator *allocator, const hd_view_desc *settings,
                      hd_filter *filter) {
    *filter = (hd_filter){.kind_count = settings->kind_count};
    if (!settings->kind_count && settings->min_screen_size == 0 && !settings->grouped) return true;
    size_t rows = (size_t)filter->kind_count + 1;
    filter->last_level = HD_NEW(allocator, float, rows *(1 + HD_MAX_LODS));
    if (!filter->last_level) return false;
    for (size_t i = 0; i < HD_MAX_LODS; i++)
        filter->limits[i] = filter->last_level + (i + 1) * rows;
    for (uint32_t row = 0; row < rows; row++) {
        fill_row(filter, row, row < filter->kind_count ? &settings->kinds[row] : &(hd_kind){0},
                 settings);
    }
    return true;
}

void hd_filter_destroy(const hd_allocator *allocator, hd_filter *filter) {
    hd_release(allocator, filter->last_level);
}

static uint32_t row_of(const hd_filter *filter, uint32_t kind) {
    return hd_minu(kind, filter->kind_count);
}

static hd_gauge gauge_of_size(const hd_rules *rules) {
    float least = (float)hd_min(rules->least_diagonal * rules->least_diagonal / LENIENCE, FLT_MAX);
    return (hd_gauge){.least_size = rules->orthographic ? least : 0,
                      .least_size_per_distance = rules->orthographic ? 0 : least};
}

static hd_gauge gauge_of(const hd_rules *rules, const hd_object_tree *objects) {
    const hd_grid *grid = &objects->tree.grid;
    hd_gauge made = gauge_of_size(rules);
    for (int i = 0; i < 3; i++) {
        double eye = (rules->eye[i] - objects->origin[i] - grid->low[i]) / grid->step[i];
        // Widen the eye by more than it rounds, so that no gap comes out too long.
        made.eye_low[i] = (float)(eye - fabs(eye) * FLT_EPSILON);
        made.eye_high[i] = (float)(eye + fabs(eye) * FLT_EPSILON);
        made.step[i] = grid->step[i];
    }
    return made;
}

static void take_kind(hd_tree_filter *applied, uint32_t kind) {
    const hd_filter *table = &applied->table;
    uint32_t row = applied->row = row_of(table, kind), last = (uint32_t)table->last_level[row];
    float draw_limit = table->limits[HD_DRAW_LIMIT][row];
    applied->least_draw_limit = hd_minf(applied->least_draw_limit, draw_limit);
    applied->greatest_draw_limit = hd_maxf(applied->greatest_draw_limit, draw_limit);
    if (last)
        applied->last_level_limit = hd_maxf(applied->last_level_limit, table->limits[last][row]);
}

void hd_filter_for_tree(const hd_filter *filter, const hd_rules *rules,
                        const hd_object_tree *objects, hd_tree_filter *applied) {
    *applied = (hd_tree_filter){.table = *filter,
                                .gauge = gauge_of(rules, objects),
                                .least_draw_limit = INFINITY,
                                .greatest_draw_limit = -1,
                                .last_level_limit = -1};
    if (!objects->kinds) take_kind(applied, objects->kind);
    for (uint32_t i = 0; i < objects->distinct_kind_count; i++) {
        take_kind(applied, objects->distinct_kinds[i]);
    }
}

static hd_ruling rule_on(const hd_filter *filter, const hd_gauge *gauge, uint16_t kind,
                         float distance, float size) {
    float limit = filter->limits[HD_DRAW_LIMIT][row_of(filter, kind)];
    if (distance > limit) return limit < 0 ? HD_RULED_OFF_LAYER : HD_RULED_TOO_FAR;
    bool too_small = size < gauge->least_size_per_distance * distance + gauge->least_size;
    return too_small ? HD_RULED_TOO_SMALL : HD_RULED_IN;
}

// The same operations as the kernel's, in the same order.
hd_ruling hd_filter_slot(const hd_filter *filter, const hd_rules *rules,
                         const hd_object_tree *objects, uint32_t slot) {
    if (!rules->any) return HD_RULED_IN;
    const hd_packet *packet = hd_packet_of(&objects->tree, slot);
    hd_grid_box box = hd_lane_box(&packet->boxes, slot - packet->first);
    hd_gauge gauge = gauge_of(rules, objects);
    float distance = 0, size = 0;
    for (int axis = 0; axis < 3; axis++) {
        float low = box.corner[0][axis], high = box.corner[1][axis];
        float gap = hd_maxf(hd_maxf(low - gauge.eye_high[axis], gauge.eye_low[axis] - high), 0);
        distance += (gap * gauge.step[axis]) * (gap * gauge.step[axis]);
        size += ((high - low) * gauge.step[axis]) * ((high - low) * gauge.step[axis]);
    }
    return rule_on(filter, &gauge, hd_slot_kind(objects, slot), distance, size);
}

static float squared_distance(const hd_rules *rules, const hd_box *box) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        double gap = hd_clamp(rules->eye[i], box->min[i], box->max[i]) - rules->eye[i];
        sum += gap * gap;
    }
    return (float)sum;
}

hd_ruling hd_filter_mover(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover) {
    if (!rules->any) return HD_RULED_IN;
    hd_gauge gauge = gauge_of_size(rules);
    hd_vector diagonal = hd_sub(hd_vector_of(mover->bounds.max), hd_vector_of(mover->bounds.min));
    return rule_on(filter, &gauge, mover->kind, squared_distance(rules, &mover->bounds),
                   (float)hd_dot(diagonal, diagonal));
}

hd_group_key hd_mover_key(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover) {
    float distance = squared_distance(rules, &mover->bounds);
    hd_group_key key = (hd_group_key)mover->kind * HD_MAX_LODS;
    for (uint32_t level = 1; level <= filter->level_count; level++) {
        key += distance > filter->limits[level][row_of(filter, mover->kind)];
    }
    return key;
}
