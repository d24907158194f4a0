// Building a world from its descriptor.
#include "base/float_state.h"
#include "base/memory.h"
#include "world/fault.h"
#include "world/objects/tree_building.h"
#include "world/terrain/terrain.h"

enum {
    AMPLE_SLOT_BYTES = 128 // for an object with a trunk and one other brush
};

typedef struct building {
    const hd_world_desc *desc;
    hd_world *world;
    hd_terrain_grid grid;
    hd_terrain_edit samples; // the whole terrain
    hd_source source;
    hd_capacity capacity;
    uint32_t reported; // tiles
    hd_new_trees trees;
} building;

// Refuses all that can be refused without allocating.
static hd_status check_desc(const hd_world_desc *desc, building *build) {
    hd_error *error = desc->error;
    if (desc->up != HD_UP_Z && desc->up != HD_UP_Y) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "up is %d; expected an hd_up", (int)desc->up);
    }
    if (desc->pairing != HD_PAIRING_SPHERE && desc->pairing != HD_PAIRING_HULL) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "pairing is %d; expected an hd_pairing",
                       (int)desc->pairing);
    }
    HD_TRY(hd_capacity_check(&desc->allocator, &desc->capacity, error));
    HD_TRY(hd_terrain_grid_of(&desc->terrain, desc->up, &build->grid, error));
    HD_TRY(hd_samples_check(&build->grid, &build->samples, "terrain.", error));
    HD_TRY(hd_models_check(desc->models, desc->model_count, &build->source.triangle_count, error));
    return hd_source_check(&build->source, error);
}

static hd_status build_tile(void *data, uint32_t index, hd_error *error) {
    building *build = data;
    hd_tile *tile = build->world->tiles[index] = hd_tile_begin(build->world, HD_INITIAL_TILE);
    if (!tile) return hd_name_shortage(error, HD_ERROR_MEMORY, "a tile");
    if (index < hd_patch_count(&build->grid) && hd_has_heights(&build->samples)) {
        uint32_t across = build->grid.tiles[0];
        hd_status status =
            hd_tile_lay_ground(tile, &build->samples, index % across, index / across, error);
        if (status != HD_OK && status != HD_ERROR_MEMORY) hd_prefix_error(error, "terrain.");
        HD_TRY(status);
    }
    return HD_OK;
}

// The user is told of tiles, though most of the time goes on the trees that they share.
static void report_tiles(void *context, uint32_t done, uint32_t total) {
    building *build = context;
    uint32_t count = build->world->tile_count;
    while (build->reported < (uint64_t)count * done / total) {
        build->desc->progress(build->desc->progress_context, ++build->reported, count);
    }
}

static hd_progress progress_of(building *build) {
    return (hd_progress){build->desc->progress ? report_tiles : NULL, build};
}

// A surface is cut into clusters by lengths in metres, so it goes by the scale of its first
// instance.
static void find_scales(const building *build, float *scales) {
    for (uint32_t number = 0; number < build->source.object_count; number++) {
        hd_entry entry = hd_source_entry(&build->source, number);
        if (!hd_has_transforms(entry.batch) || scales[hd_entry_model(entry)] > 0) continue;
        hd_transform transform = hd_entry_transform(HD_UP_Z, entry);
        scales[hd_entry_model(entry)] =
            (float)hd_min(hd_scale_of_areas(&transform), HD_MAX_COORDINATE);
    }
    for (uint32_t i = 0; i < build->world->model_count; i++)
        scales[i] = scales[i] > 0 ? scales[i] : 1;
}

// The objects have been checked.
static hd_status build_surfaces(const hd_world_desc *desc, const building *build) {
    if (build->source.triangle_count == 0) return HD_OK;
    float *scales = HD_NEW_ZEROED(&desc->allocator, float, desc->model_count);
    if (!scales) return hd_name_shortage(desc->error, HD_ERROR_MEMORY, "the models");
    find_scales(build, scales);
    hd_status status =
        hd_models_create_surfaces(build->world, desc->models, scales, &desc->jobs, desc->error);
    hd_release(&desc->allocator, scales);
    return status;
}

static hd_status provide_tiles(void *context, uint32_t count, hd_tile *const **tiles,
                               hd_error *error) {
    building *build = context;
    hd_world *world = build->world;
    uint32_t slots = hd_source_count(&build->source);
    HD_TRY(build_surfaces(build->desc, build));
    HD_TRY(hd_world_reserve(world, build->capacity, count, slots,
                            (uint64_t)slots * AMPLE_SLOT_BYTES, error));
    *tiles = world->tiles;
    const hd_steps steps = {build_tile, build, count,
                            slots ? (hd_progress){0} : progress_of(build)};
    return hd_run_steps(&build->desc->jobs, &steps, error);
}

static hd_status build_world(const hd_world_desc *desc, building *build) {
    hd_world *world = build->world;
    hd_error *error = desc->error;
    HD_TRY(hd_models_create(world, desc->models, desc->model_count, error));
    HD_TRY(hd_source_open(&build->source, &world->allocator, error));
    bool streamed = hd_patch_count(&build->grid) > 0 && !hd_has_heights(&build->samples);
    build->capacity = hd_capacity_with_defaults(desc->capacity, streamed);
    const hd_tree_job job = {
        .entries = {.world = world,
                    .source = &build->source,
                    .samples = &build->samples,
                    .capacity = hd_maxu(build->capacity.objects, hd_source_count(&build->source))},
        .provide_tiles = provide_tiles,
        .context = build,
        .allocator = hd_allocator_for(world, HD_INITIAL_TILE),
        .jobs = &desc->jobs,
        .progress = progress_of(build)};
    HD_TRY(hd_build_trees(&job, &build->trees, error));
    return hd_world_attach_initial(world, &build->trees, &desc->jobs, error);
}

static hd_status create(const hd_world_desc *desc, hd_world **world) {
    if (world) *world = NULL;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!world) return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "world is null");
    building build = {.desc = desc,
                      .samples = hd_samples_of(&desc->terrain),
                      .source = {.first_batch = &desc->objects,
                                 .batches = desc->batches,
                                 .batch_count = desc->batch_count,
                                 .brushes = desc->brushes,
                                 .brush_ids = desc->brush_ids,
                                 .brush_count = desc->brush_count,
                                 .surfaces = desc->surfaces,
                                 .surface_ids = desc->surface_ids,
                                 .surface_count = desc->surface_count}};
    HD_TRY(check_desc(desc, &build));

    build.world = hd_world_begin(&desc->allocator, desc->up, desc->pairing, &build.grid);
    if (!build.world) return hd_name_shortage(desc->error, HD_ERROR_MEMORY, "the world");
    hd_status status = build_world(desc, &build);
    hd_new_trees_release(&desc->allocator, &build.trees);
    hd_release(&desc->allocator, build.source.batch_ends);
    if (status == HD_OK) {
        *world = build.world;
    } else {
        hd_world_destroy(build.world);
    }
    return status;
}

hd_status hd_world_create(const hd_world_desc *desc, hd_world **world) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, create(desc, world));
}
