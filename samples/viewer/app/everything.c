#include "app/everything.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_GROUPS = HD_MAX_KINDS * MAX_LODS
};

everything everything_create(const stage *stage) {
    everything all = {.stage = stage,
                      .ids = allocate(stage->objects.count, sizeof *all.ids),
                      .tiles = allocate(terrain_tile_count(&stage->ground), sizeof *all.tiles),
                      .lods = allocate(stage->objects.count, sizeof *all.lods),
                      .groups = allocate(MAX_GROUPS, sizeof *all.groups)};
    for (uint32_t i = 0; i < terrain_tile_count(&stage->ground); i++) all.tiles[i] = i;
    return all;
}

void everything_free(everything *all) {
    free(all->ids);
    free(all->tiles);
    free(all->lods);
    free(all->groups);
}

static void choose_levels(everything *all, const double eye[3], const hd_visible *levels) {
    const stage *stage = all->stage;
    for (uint32_t id = 0; id < stage->objects.count; id++) {
        const object *thing = &stage->objects.items[id];
        const model *model = &stage->models.items[thing->model];
        hd_box box = stage_object_bounds(stage, thing);
        double distance = distance_to_box(eye, &box);
        uint8_t lod = 0;
        while (lod + 1U < model_lod_count(model) && distance >= model->lod_distances[lod]) lod++;
        all->lods[id] = lod;
    }
    for (uint32_t i = 0; levels && i < levels->group_count; i++) {
        hd_group group = levels->groups[i];
        for (uint32_t k = 0; k < group.count; k++)
            all->lods[levels->ids[group.first + k]] = (uint8_t)group.lod;
    }
}

static hd_group *group_of(const everything *all, uint32_t id) {
    return &all->groups[kind_of_model(all->stage->objects.items[id].model) * MAX_LODS +
                        all->lods[id]];
}

// A counting sort.
hd_visible everything_list(everything *all, const double eye[3], const hd_visible *levels) {
    uint32_t count = all->stage->objects.count;
    choose_levels(all, eye, levels);
    memset(all->groups, 0, MAX_GROUPS * sizeof *all->groups);
    for (uint32_t id = 0; id < count; id++) group_of(all, id)->count++;
    for (uint32_t i = 0, first = 0; i < MAX_GROUPS; i++) {
        uint32_t size = all->groups[i].count;
        all->groups[i] = (hd_group){(uint16_t)(i / MAX_LODS), (uint16_t)(i % MAX_LODS), first, 0};
        first += size;
    }
    for (uint32_t id = 0; id < count; id++) {
        hd_group *group = group_of(all, id);
        all->ids[group->first + group->count++] = id;
    }
    uint32_t used = 0;
    for (uint32_t i = 0; i < MAX_GROUPS; i++)
        if (all->groups[i].count) all->groups[used++] = all->groups[i];
    return (hd_visible){.ids = all->ids,
                        .count = count,
                        .tiles = all->tiles,
                        .tile_count = terrain_tile_count(&all->stage->ground),
                        .groups = all->groups,
                        .group_count = used};
}
