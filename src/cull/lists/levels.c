#include "cull/lists/levels.h"

#include "base/memory.h"

static bool goes_by_size(const hd_kind *kind) {
    return kind->lod_sizes[0] != 0;
}

static uint32_t last_level_of(const hd_kind *kind) {
    const float *ends = goes_by_size(kind) ? kind->lod_sizes : kind->lod_distances;
    uint32_t last = 0;
    while (last < HD_MAX_LODS - 1 && ends[last] != 0) last++;
    return last;
}

static void fill_row(hd_levels *levels, uint32_t row, const hd_kind *kind) {
    uint32_t last = last_level_of(kind);
    levels->last_level[row] = (float)last;
    levels->by_size[row] = goes_by_size(kind);
    levels->boundary_count = hd_maxu(levels->boundary_count, last);
    levels->any_by_size |= goes_by_size(kind);

    float before = 0;
    for (uint32_t i = 0; i < HD_MAX_LODS - 1; i++) {
        float end = INFINITY;
        if (i < last) end = goes_by_size(kind) ? 1 / kind->lod_sizes[i] : kind->lod_distances[i];
        // Bands never overlap, so an object is listed at two levels at most.
        float start = end < HD_ANY_RANGE ? hd_maxf(end * (1 - kind->lod_fade), before) : 0;
        bool fades = end < HD_ANY_RANGE && end - start > 1 / HD_ANY_RANGE;
        hd_level_boundary *boundary = &levels->boundaries[i];
        boundary->limit[row] = end * end * HD_LENIENCE;
        boundary->fade_start[row] = start;
        boundary->fade_rate[row] = fades ? HD_FADE_STEPS / (end - start) : 0;
        before = end;
    }
}

bool hd_levels_create(const hd_allocator *allocator, const hd_view_desc *settings,
                      hd_levels *levels) {
    *levels = (hd_levels){.any_fade = hd_levels_fade(settings)};
    if (!settings->grouped) return true;
    size_t rows = (size_t)settings->kind_count + 1, arrays = 2 + 3 * (HD_MAX_LODS - 1);
    float *next = levels->last_level = HD_NEW(allocator, float, (rows * arrays));
    if (!next) return false;
    levels->by_size = next += rows;
    for (int i = 0; i < HD_MAX_LODS - 1; i++, next += 3 * rows) {
        levels->boundaries[i] = (hd_level_boundary){next + rows, next + 2 * rows, next + 3 * rows};
    }
    for (uint32_t row = 0; row < settings->kind_count; row++) {
        fill_row(levels, row, &settings->kinds[row]);
    }
    fill_row(levels, settings->kind_count, &(hd_kind){0});
    return true;
}

void hd_levels_destroy(const hd_allocator *allocator, hd_levels *levels) {
    hd_release(allocator, levels->last_level);
}

bool hd_levels_fade(const hd_view_desc *settings) {
    for (uint32_t i = 0; settings->grouped && i < settings->kind_count; i++) {
        if (settings->kinds[i].lod_fade > 0) return true;
    }
    return false;
}

hd_view_height hd_view_height_of(const hd_rules *rules) {
    float squared = (float)hd_min(rules->height * rules->height, HD_ANY_RANGE);
    return rules->orthographic ? (hd_view_height){.fixed = squared}
                               : (hd_view_height){.per_distance = squared};
}

hd_group_key hd_level_key(const hd_levels *levels, uint32_t row, hd_view_height height,
                          float distance, float size) {
    float remoteness = distance;
    if (levels->by_size[row] != 0) {
        remoteness =
            (distance * height.per_distance + height.fixed) / hd_maxf(size, HD_LEAST_SQUARED_SIZE);
        remoteness = hd_minf(remoteness, HD_GREATEST_REMOTENESS);
    }
    uint32_t level = 0;
    while (level < levels->boundary_count && remoteness > levels->boundaries[level].limit[row]) {
        level++;
    }
    if (level == levels->boundary_count) return level * HD_FADE_STEPS;
    const hd_level_boundary *next = &levels->boundaries[level];
    float fade = (sqrtf(remoteness) - next->fade_start[row]) * next->fade_rate[row];
    return level * HD_FADE_STEPS + (uint32_t)hd_clamp(fade, 0, HD_FADE_STEPS - 1);
}
