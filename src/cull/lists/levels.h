// Choosing levels of detail. kernel/filter.h does the same sums for eight objects at once.
//
// A level is chosen by an object's remoteness: its distance, or for a kind that goes by size the
// reciprocal of its size on screen. Both grow as it recedes, so one table of limits serves both.
#ifndef HD_CULL_LISTS_LEVELS_H
#define HD_CULL_LISTS_LEVELS_H

#include "cull/lists/groups.h"
#include "cull/rules.h"

// These keep a squared remoteness finite, even for a point.
#define HD_LEAST_SQUARED_SIZE 1e-30F
#define HD_GREATEST_REMOTENESS 1e36F

// Where one level gives way to the next, by row.
typedef struct hd_level_boundary {
    float *limit;      // a squared remoteness, rounded up; infinite past a kind's last level
    float *fade_start; // a remoteness
    float *fade_rate;  // in HD_FADE_STEPS for each unit of remoteness; zero if it does not fade
} hd_level_boundary;

// Each array has a row for each kind with rules, and then one for all the rest. All zero if the
// list is not grouped.
typedef struct hd_levels {
    float *last_level;
    float *by_size; // 1 or 0
    hd_level_boundary boundaries[HD_MAX_LODS - 1];
    uint32_t boundary_count; // the greatest `last_level`
    bool any_by_size, any_fade;
} hd_levels;

// The squared height of the view, at a squared distance d, is `fixed + d * per_distance`.
typedef struct hd_view_height {
    float fixed, per_distance;
} hd_view_height;

bool hd_levels_create(const hd_allocator *allocator, const hd_view_desc *settings,
                      hd_levels *levels);
void hd_levels_destroy(const hd_allocator *allocator, hd_levels *levels);

// Whether a list with these settings may hold an object at two levels.
bool hd_levels_fade(const hd_view_desc *settings);

hd_view_height hd_view_height_of(const hd_rules *rules);

// What an object adds to the key of its kind. `distance` and `size` are squares.
hd_group_key hd_level_key(const hd_levels *levels, uint32_t row, hd_view_height height,
                          float distance, float size);

#endif
