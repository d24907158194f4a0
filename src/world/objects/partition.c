#include "world/objects/partition.h"

#include "base/memory.h"
#include "world/fault.h"
#include "world/objects/loose.h"
#include "world/steps.h"
#include "world/terrain/terrain.h"

enum {
    ENTRIES_PER_STEP = 16384
};

// An entry that is larger than this, or farther above or below the ground, would coarsen the boxes
// of all the others in its patch, and goes to a loose tile. In metres, or in tiles if that is more.
#define OUTLIER_METRES 8192.0
#define OUTLIER_TILES 4.0

typedef struct sorting {
    const hd_world *world;
    const hd_source *source;
    const hd_terrain_edit *samples;
    uint32_t patch_count;
    double outlier_metres;
    uint32_t *patch_of; // by entry; `patch_count` for one that is loose
} sorting;

static uint32_t patch_under(const sorting *sort, const hd_box *box) {
    if (sort->patch_count == 0) return 0;
    const hd_terrain_grid *grid = &sort->world->terrain;
    uint32_t cell[2];
    for (int axis = 0; axis < 2; axis++) {
        double place = (hd_box_middle(box, axis) - grid->origin[axis]) / grid->cell[axis];
        if (place < 0 || place > grid->cells[axis]) return sort->patch_count;
        cell[axis] = (uint32_t)hd_min(place, grid->cells[axis] - 1);
    }
    uint32_t column = cell[0] >> grid->tile_shift;
    uint32_t row = cell[1] >> grid->tile_shift;
    // The patch's first sample is near enough, and stays in the cache.
    float height = hd_sample_at(sort->samples, column << grid->tile_shift, row << grid->tile_shift);
    double altitude = hd_box_middle(box, 2) - grid->origin[2] - (isnan(height) ? 0 : height);
    if (hd_max(fabs(altitude), hd_box_longest_side(box)) > sort->outlier_metres) {
        return sort->patch_count;
    }
    return row * grid->tiles[0] + column;
}

static hd_status check_and_place(void *data, uint32_t step, hd_error *error) {
    const sorting *sort = data;
    uint32_t end = (step + 1) * ENTRIES_PER_STEP;
    if (end > hd_source_count(sort->source)) end = hd_source_count(sort->source);
    for (uint32_t number = step * ENTRIES_PER_STEP; number < end; number++) {
        hd_box box;
        hd_entry entry = hd_source_entry(sort->source, number);
        HD_TRY(hd_entry_check(sort->world, sort->source, entry, &box, error));
        sort->patch_of[number] = patch_under(sort, &box);
    }
    return HD_OK;
}

// A counting sort. Leaves in `first` where each patch starts, and then where the loose ones do.
static void sort_by_patch(const sorting *sort, uint32_t *first, uint32_t *numbers) {
    uint32_t count = hd_source_count(sort->source);
    for (uint32_t number = 0; number < count; number++) first[sort->patch_of[number]]++;
    for (uint32_t patch = 0; patch < sort->patch_count; patch++) first[patch + 1] += first[patch];
    for (uint32_t number = count; number-- > 0;) numbers[--first[sort->patch_of[number]]] = number;
}

// Cuts the loose entries into tiles. `starts` is scratch, with room for one value for each entry.
static hd_status add_loose_tiles(const sorting *sort, const hd_jobs *jobs, uint32_t *starts,
                                 hd_partition *partition) {
    const hd_allocator *allocator = &sort->world->allocator;
    uint32_t end = hd_source_count(sort->source);
    uint32_t start = partition->first[sort->patch_count];
    if (start == end) return HD_OK;
    uint32_t loose_count = 0;
    HD_TRY(hd_cut_loose_tiles(sort->world, sort->source, jobs, partition->numbers + start,
                              end - start, starts, &loose_count));
    uint32_t *first = HD_NEW(allocator, uint32_t, sort->patch_count + loose_count + 1);
    if (!first) return HD_ERROR_MEMORY;
    memcpy(first, partition->first, sort->patch_count * sizeof *first);
    for (uint32_t i = 0; i < loose_count; i++) first[partition->tile_count++] = start + starts[i];
    first[partition->tile_count] = end;
    hd_release(allocator, partition->first);
    partition->first = first;
    return HD_OK;
}

static hd_status share_out(sorting *sort, const hd_jobs *jobs, hd_partition *partition,
                           hd_error *error) {
    if (!sort->patch_of || !partition->numbers || !partition->first) {
        return hd_name_shortage(error, HD_ERROR_MEMORY, "the objects");
    }
    uint32_t steps = (hd_source_count(sort->source) + ENTRIES_PER_STEP - 1) / ENTRIES_PER_STEP;
    HD_TRY(hd_run_steps(jobs, &(hd_steps){.step = check_and_place, .data = sort, .count = steps},
                        error));
    sort_by_patch(sort, partition->first, partition->numbers);
    return hd_name_shortage(error, add_loose_tiles(sort, jobs, sort->patch_of, partition),
                            "the objects");
}

hd_status hd_partition_entries(const hd_world *world, const hd_source *source,
                               const hd_terrain_edit *samples, const hd_jobs *jobs,
                               hd_partition *partition, hd_error *error) {
    const hd_allocator *allocator = &world->allocator;
    const hd_terrain_grid *grid = &world->terrain;
    double tile_metres = hd_max(grid->cell[0], grid->cell[1]) * (1U << grid->tile_shift);
    sorting sort = {.world = world,
                    .source = source,
                    .samples = samples,
                    .patch_count = samples->heights ? hd_patch_count(grid) : 0,
                    .outlier_metres = hd_max(OUTLIER_METRES, OUTLIER_TILES * tile_metres),
                    .patch_of = HD_NEW(allocator, uint32_t, hd_source_count(source))};
    *partition = (hd_partition){.tile_count = sort.patch_count, .patch_count = sort.patch_count};
    partition->numbers = HD_NEW(allocator, uint32_t, hd_source_count(source));
    partition->first = HD_NEW_ZEROED(allocator, uint32_t, sort.patch_count + 1);
    hd_status status = share_out(&sort, jobs, partition, error);
    hd_release(allocator, sort.patch_of);
    return status;
}

void hd_partition_release(const hd_allocator *allocator, hd_partition *partition) {
    hd_release(allocator, partition->numbers);
    hd_release(allocator, partition->first);
}
