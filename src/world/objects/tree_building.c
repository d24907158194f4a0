#include "world/objects/tree_building.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "world/objects/gather.h"
#include "world/objects/rebuild_list.h"

typedef struct building {
    const hd_partition *partition;
    hd_tile *const *tiles;
    const hd_allocator *allocator;
    hd_new_trees *trees;
    hd_scratch_pool scratches;
} building;

static hd_status build_tree(void *data, uint32_t index, hd_error *error) {
    building *build = data;
    const hd_partition *partition = build->partition;
    const hd_tree_plan *plan = &partition->plans.items[index];
    hd_object_tree *objects = hd_object_tree_begin(partition->world, build->allocator);
    build->trees->items[index] = objects;
    hd_scratch *scratch = objects ? hd_scratch_borrow(&build->scratches) : NULL;
    if (!scratch) return hd_name_shortage(error, HD_ERROR_MEMORY, "the objects");
    objects->is_guest = plan->is_guest;
    const hd_selection entries = {partition->source, partition->numbers + plan->first, plan->count,
                                  partition->tile_of, build->tiles};
    hd_status status = hd_gather_objects(objects, &scratch->allocator, &entries, error);
    hd_scratch_return(&build->scratches, scratch);
    return status;
}

hd_status hd_build_trees(const hd_partition *partition, hd_tile *const *tiles,
                         const hd_allocator *allocator, const hd_jobs *jobs, hd_progress progress,
                         hd_new_trees *trees, hd_error *error) {
    const hd_allocator *temporary = &partition->world->allocator;
    HD_TRY(hd_name_shortage(error, hd_new_trees_reserve(temporary, partition->plans.count, trees),
                            "the objects"));
    building build = {partition, tiles, allocator, trees, {.source = temporary}};
    hd_status status =
        hd_run_steps(jobs, &(hd_steps){build_tree, &build, trees->count, progress}, error);
    hd_scratch_pool_release(&build.scratches);
    return status;
}

static bool is_small(const hd_object_tree *objects) {
    return objects->tree.slot_count < HD_LEAST_POPULATION;
}

// A tile that was saved from a whole world has a tree for each of that world's populations, however
// few of its objects each holds. Joining the small ones brings it within its quota.
static hd_status join_small_trees(hd_new_trees *trees) {
    hd_rebuild_list list = {.world = trees->items[0]->world};
    hd_status status = HD_OK;
    bool is_guest = true;
    for (uint32_t i = 0; status == HD_OK && i < trees->count; i++) {
        if (!is_small(trees->items[i])) continue;
        is_guest &= trees->items[i]->is_guest;
        status = hd_rebuild_list_add_tree(&list, trees->items[i]);
    }
    hd_object_tree *joined = NULL;
    if (status == HD_OK) status = hd_rebuild_list_build_tree(&list, &joined, NULL);
    hd_rebuild_list_release(&list);
    if (status != HD_OK) {
        hd_object_tree_destroy(joined);
        return status;
    }
    joined->is_guest = is_guest;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trees->count; i++) {
        if (is_small(trees->items[i])) {
            hd_object_tree_destroy(trees->items[i]);
        } else {
            trees->items[kept++] = trees->items[i];
        }
    }
    trees->items[kept] = joined;
    trees->count = kept + 1;
    return HD_OK;
}

hd_status hd_hand_trees_to_tile(hd_new_trees *trees) {
    uint32_t slots = 0;
    for (uint32_t i = 0; i < trees->count; i++) slots += trees->items[i]->tree.slot_count;
    if (trees->count > hd_tree_quota(1, slots)) HD_TRY(join_small_trees(trees));
    for (uint32_t i = 0; i < trees->count; i++) {
        HD_TRY(hd_object_tree_index_ids(trees->items[i]));
        HD_TRY(hd_id_directory_enter(trees->items[i], HD_MAY_WAIT));
    }
    return hd_share_out_trees(trees);
}

static hd_status build_for_tile(hd_tile *tile, const hd_source *source, hd_partition *partition,
                                hd_new_trees *trees, hd_error *error) {
    const hd_world *world = tile->world;
    const hd_jobs alone = {.threads = 1};
    HD_TRY(hd_partition_begin(world, source, NULL, &alone, partition, error));
    memset(partition->tile_of, 0, hd_source_count(source) * sizeof *partition->tile_of);
    partition->tile_count = 1;
    HD_TRY(hd_partition_plan(partition, world->first_object_limit, &alone, error));
    HD_TRY(
        hd_build_trees(partition, &tile, tile->allocator, &alone, (hd_progress){0}, trees, error));
    return hd_name_shortage(error, hd_hand_trees_to_tile(trees), "a tile");
}

hd_status hd_build_tile_trees(hd_tile *tile, const hd_source *source, hd_error *error) {
    hd_partition partition = {0};
    hd_new_trees trees = {0};
    hd_status status = build_for_tile(tile, source, &partition, &trees, error);
    hd_new_trees_release(&tile->world->allocator, &trees);
    hd_partition_release(&partition);
    return status;
}
