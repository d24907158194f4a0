#include "world/objects/tree_building.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "world/objects/gather.h"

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

static hd_status build_planned(const hd_tree_job *job, const hd_partition *partition,
                               const hd_jobs *jobs, hd_new_trees *trees, hd_error *error) {
    const hd_allocator *temporary = &partition->world->allocator;
    building build = {partition, job->entries.tiles, job->allocator, trees, {.source = temporary}};
    if (job->provide_tiles) {
        HD_TRY(job->provide_tiles(job->context, partition->tile_count, &build.tiles, error));
    }
    HD_TRY(hd_name_shortage(error, hd_new_trees_reserve(temporary, partition->plans.count, trees),
                            "the objects"));
    hd_status status =
        hd_run_steps(jobs, &(hd_steps){build_tree, &build, trees->count, job->progress}, error);
    hd_scratch_pool_release(&build.scratches);
    return status;
}

hd_status hd_build_trees(const hd_tree_job *job, hd_new_trees *trees, hd_error *error) {
    const hd_jobs alone = {.threads = 1}, *jobs = job->jobs ? job->jobs : &alone;
    hd_partition partition;
    hd_status status = hd_partition_create(&job->entries, jobs, &partition, error);
    if (status == HD_OK) status = build_planned(job, &partition, jobs, trees, error);
    hd_partition_release(&partition);
    return status;
}
