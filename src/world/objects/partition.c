#include "world/objects/partition.h"

#include "base/buckets.h"
#include "base/memory.h"
#include "base/sort.h"
#include "world/objects/loose.h"
#include "world/steps.h"
#include "world/terrain/terrain.h"

enum {
    ENTRIES_PER_STEP = 16384,
    // The most entries in a tree, unless one tile has more. Fewer give a frame more trees to enter;
    // more make a build less parallel, and a tile slower to detach.
    TREE_ENTRIES = 6144,
    FEWEST_HALVED = 4, // entries, however heavy
    PATCH_BITS = 20    // hold any patch's column or row
};

// The widest that a tree may be, unless one tile is wider. It sets the step of the boxes, which is
// then at most 3 cm.
#define TREE_METRES 1024.0

// An entry that is larger than this, or farther above or below the ground, would coarsen the boxes
// of all the others in its tree, and goes to a loose tile. In metres, or in tiles if that is more.
#define OUTLIER_METRES 8192.0
#define OUTLIER_TILES 4.0

typedef struct survey {
    const hd_partition *partition;
    const hd_terrain_edit *samples;
} survey;

bool hd_find_patch_under(const hd_terrain_grid *grid, const hd_box *box, uint32_t patch[2]) {
    for (int axis = 0; axis < 2; axis++) {
        double place = (hd_box_middle(box, axis) - grid->origin[axis]) / grid->cell[axis];
        if (place < 0 || place > grid->cells[axis]) return false;
        patch[axis] = (uint32_t)hd_min(place, grid->cells[axis] - 1) >> grid->tile_shift;
    }
    return true;
}

bool hd_is_outlier(const hd_terrain_grid *grid, const hd_box *box, float height) {
    double tile_metres = hd_max(grid->cell[0], grid->cell[1]) * (1U << grid->tile_shift);
    double altitude = hd_box_middle(box, 2) - grid->origin[2] - (isnan(height) ? 0 : height);
    return hd_max(fabs(altitude), hd_box_longest_side(box)) >
           hd_max(OUTLIER_METRES, OUTLIER_TILES * tile_metres);
}

// Blocks double in width, and then in height.
uint32_t hd_district_level(const hd_terrain_grid *grid) {
    double side[2] = {grid->cell[0] * (1U << grid->tile_shift),
                      grid->cell[1] * (1U << grid->tile_shift)};
    for (uint32_t level = 0; level < 2 * PATCH_BITS; level++) {
        side[level % 2] *= 2;
        if (hd_max(side[0], side[1]) > TREE_METRES) return level;
    }
    return 2 * PATCH_BITS;
}

static uint32_t patch_under(const survey *job, const hd_box *box) {
    const hd_terrain_grid *grid = &job->partition->world->terrain;
    uint32_t patch[2];
    if (job->partition->patch_count == 0 || !hd_find_patch_under(grid, box, patch)) return HD_LOOSE;
    // The patch's first sample is near enough, and stays in the cache.
    float height = hd_sample_at(job->samples, grid->height_scale, patch[0] << grid->tile_shift,
                                patch[1] << grid->tile_shift);
    return hd_is_outlier(grid, box, height) ? HD_LOOSE : patch[1] * grid->tiles[0] + patch[0];
}

static hd_status survey_entries(void *data, uint32_t step, hd_error *error) {
    const survey *job = data;
    const hd_partition *partition = job->partition;
    const hd_source *source = partition->source;
    uint32_t end = hd_minu((step + 1) * ENTRIES_PER_STEP, hd_source_count(source));
    for (uint32_t number = step * ENTRIES_PER_STEP; number < end; number++) {
        hd_box box;
        hd_entry entry = hd_source_entry(source, number);
        HD_TRY(hd_entry_check(partition->world, source, entry, &box, error));
        partition->tile_of[number] = patch_under(job, &box);
        partition->kind_of[number] = hd_entry_kind(entry);
        partition->size_of[number] = (float)hd_box_diagonal(&box);
    }
    return HD_OK;
}

// Checks and measures the entries, and gives each the patch under it, or else HD_LOOSE.
static hd_status begin(const hd_world *world, const hd_source *source,
                       const hd_terrain_edit *samples, const hd_jobs *jobs, hd_partition *partition,
                       hd_error *error) {
    const hd_allocator *allocator = &world->allocator;
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t count = hd_source_count(source);
    uint32_t patch_count = samples && hd_has_heights(samples) ? hd_patch_count(grid) : 0;
    *partition = (hd_partition){.world = world,
                                .source = source,
                                .tile_of = HD_NEW(allocator, uint32_t, count),
                                .kind_of = HD_NEW(allocator, uint16_t, count),
                                .size_of = HD_NEW(allocator, float, count),
                                .tile_count = patch_count,
                                .patch_count = patch_count,
                                .numbers = HD_NEW(allocator, uint32_t, count)};
    if (!partition->tile_of || !partition->kind_of || !partition->size_of || !partition->numbers) {
        return hd_name_shortage(error, HD_ERROR_MEMORY, "the objects");
    }
    survey job = {partition, samples};
    uint32_t steps = (count + ENTRIES_PER_STEP - 1) / ENTRIES_PER_STEP;
    return hd_run_steps(jobs, &(hd_steps){.step = survey_entries, .data = &job, .count = steps},
                        error);
}

// One population's entries on their way into trees.
typedef struct planning {
    hd_partition *partition;
    bool is_guest;
} planning;

static hd_status add_plan(const planning *job, uint32_t first, uint32_t end) {
    hd_partition *partition = job->partition;
    return HD_APPEND(&partition->world->allocator, partition->plans,
                     (hd_tree_plan){first, end - first, job->is_guest});
}

// Where a patch lies along a Morton curve.
static uint64_t code_of_patch(const hd_partition *partition, uint32_t patch) {
    if (partition->patches) return hd_tile_code(partition->patches[patch]);
    uint32_t across = partition->world->terrain.tiles[0];
    return hd_interleave_bits(patch % across, patch / across);
}

static uint32_t tile_at(const hd_partition *partition, uint32_t place) {
    return partition->tile_of[partition->numbers[place]];
}

// The entries from `first` up to `end` are in order along the curve, so those of any aligned block
// of patches are one run, and the two halves of that block are too.
static hd_status plan_patches(const planning *job, uint32_t first, uint32_t end) {
    const hd_partition *partition = job->partition;
    const hd_terrain_grid *grid = &partition->world->terrain;
    uint64_t start = code_of_patch(partition, tile_at(partition, first));
    uint64_t differing = start ^ code_of_patch(partition, tile_at(partition, end - 1));
    uint32_t bits = 0;
    while (differing >> bits) bits++;
    if (bits == 0 || (end - first <= TREE_ENTRIES && bits <= hd_district_level(grid))) {
        return add_plan(job, first, end);
    }
    uint32_t low = first, high = end - 1; // in the first half, and in the second
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        bool second = (start ^ code_of_patch(partition, tile_at(partition, middle))) >> (bits - 1);
        *(second ? &high : &low) = middle;
    }
    HD_TRY(plan_patches(job, first, high));
    return plan_patches(job, high, end);
}

static hd_status plan_loose(const planning *job, const hd_jobs *jobs, uint32_t first,
                            uint32_t end) {
    hd_partition *partition = job->partition;
    const hd_allocator *allocator = &partition->world->allocator;
    uint32_t *starts = HD_NEW(allocator, uint32_t, end - first), count = 0;
    if (!starts) return HD_ERROR_MEMORY;
    hd_status status = hd_cut_loose_tiles(partition->world, partition->source, jobs,
                                          partition->numbers + first, end - first, starts, &count);
    for (uint32_t i = 0; status == HD_OK && i < count; i++, partition->tile_count++) {
        uint32_t stop = i + 1 < count ? first + starts[i + 1] : end;
        for (uint32_t place = first + starts[i]; place < stop; place++) {
            partition->tile_of[partition->numbers[place]] = partition->tile_count;
        }
        status = add_plan(job, first + starts[i], stop);
    }
    hd_release(allocator, starts);
    return status;
}

// The entries lie on patches, then on tiles that are not patches, and then nowhere yet.
static hd_status plan_population(const planning *job, const hd_jobs *jobs, uint32_t first,
                                 uint32_t end) {
    const hd_partition *partition = job->partition;
    uint32_t stop = first;
    while (stop < end && tile_at(partition, stop) < partition->patch_count) stop++;
    if (stop > first) HD_TRY(plan_patches(job, first, stop));
    while (stop < end && tile_at(partition, stop) != HD_LOOSE) {
        first = stop;
        while (stop < end && tile_at(partition, stop) == tile_at(partition, first)) stop++;
        HD_TRY(add_plan(job, first, stop));
    }
    return stop < end ? plan_loose(job, jobs, stop, end) : HD_OK;
}

// Numbers the patches along the curve, by a walk of the aligned block of 2^bits at a patch.
static uint32_t rank_patches(const hd_terrain_grid *grid, uint32_t column, uint32_t row, int bits,
                             uint32_t next, uint32_t *rank_of) {
    if (column >= grid->tiles[0] || row >= grid->tiles[1]) return next;
    if (bits == 0) {
        rank_of[row * grid->tiles[0] + column] = next;
        return next + 1;
    }
    uint32_t half = 1U << ((bits - 1) / 2);
    next = rank_patches(grid, column, row, bits - 1, next, rank_of);
    return rank_patches(grid, column + (bits % 2 ? half : 0), row + (bits % 2 ? 0 : half), bits - 1,
                        next, rank_of);
}

// Fills `numbers` in the order that plan_population() takes, one population after another, and
// leaves in `ends` where each ends. `keys` is scratch, by entry.
static hd_status sort_entries(hd_partition *partition, const hd_populations *populations,
                              uint32_t *keys, uint32_t ends[HD_MAX_POPULATIONS]) {
    const hd_allocator *allocator = &partition->world->allocator;
    uint32_t count = hd_source_count(partition->source);
    uint32_t patch_count = partition->patches ? 0 : partition->patch_count; // still to be ranked
    uint32_t *rank_of = HD_NEW(allocator, uint32_t, patch_count);
    if (!rank_of) return HD_ERROR_MEMORY;
    if (patch_count) rank_patches(&partition->world->terrain, 0, 0, 2 * PATCH_BITS, 0, rank_of);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t tile = hd_minu(partition->tile_of[i], partition->tile_count);
        keys[i] = tile < patch_count ? rank_of[tile] : tile;
        ends[populations->of_kind[partition->kind_of[i]]]++;
    }
    hd_release(allocator, rank_of);

    hd_buckets by_tile;
    hd_status status =
        hd_bucket_sort(allocator, keys, sizeof *keys, count, partition->tile_count + 1, &by_tile);
    for (uint32_t i = 0, passed = 0; i < populations->count; i++) {
        passed += ends[i];
        ends[i] = passed - ends[i];
    }
    for (uint32_t i = 0; status == HD_OK && i < count; i++) {
        uint32_t number = by_tile.order[i];
        partition->numbers[ends[populations->of_kind[partition->kind_of[number]]]++] = number;
    }
    hd_buckets_release(allocator, &by_tile);
    return status;
}

static hd_status plan_trees(hd_partition *partition, uint32_t capacity, const hd_jobs *jobs) {
    const hd_allocator *allocator = &partition->world->allocator;
    uint32_t count = hd_source_count(partition->source), ends[HD_MAX_POPULATIONS] = {0};
    hd_populations populations;
    HD_TRY(hd_find_populations(allocator, partition->kind_of, partition->size_of, count, capacity,
                               &populations));
    uint32_t *keys = HD_NEW(allocator, uint32_t, count);
    hd_status status = keys ? sort_entries(partition, &populations, keys, ends) : HD_ERROR_MEMORY;
    hd_release(allocator, keys);
    for (uint32_t i = 0; status == HD_OK && i < populations.count; i++) {
        const planning job = {partition, i != populations.host};
        status = plan_population(&job, jobs, i ? ends[i - 1] : 0, ends[i]);
    }
    return status;
}

// Halves some entries across their longest side, while they are too heavy for one tree. The items
// of `row` are their numbers.
static hd_status plan_halves(const planning *job, uint64_t most_weight, hd_ranked *row,
                             hd_ranked *spare, uint32_t first, uint32_t count) {
    hd_partition *partition = job->partition;
    const hd_source *source = partition->source;
    hd_ranked *own = row + first;
    uint64_t weight = 0;
    for (uint32_t i = 0; i < count; i++) {
        weight += hd_entry_weight(partition->world, hd_source_entry(source, own[i].item));
        own[i].rank = partition->tile_of[own[i].item];
    }
    if (weight <= most_weight || count < FEWEST_HALVED) {
        hd_sort_ranked(own, count, spare);
        for (uint32_t i = 0; i < count; i++) partition->numbers[first + i] = own[i].item;
        return add_plan(job, first, first + count);
    }
    hd_box all = hd_no_box();
    for (uint32_t i = 0; i < count; i++) {
        hd_box box =
            hd_entry_bounds(partition->world, source, hd_source_entry(source, own[i].item));
        hd_box_join(&all, &box);
    }
    int axis = 0;
    while (hd_box_side(&all, axis) < hd_box_longest_side(&all)) axis++;
    for (uint32_t i = 0; i < count; i++) {
        hd_box box =
            hd_entry_bounds(partition->world, source, hd_source_entry(source, own[i].item));
        own[i].rank = hd_rank_of((float)(hd_box_middle(&box, axis) - all.min[axis]));
    }
    hd_sort_ranked(own, count, spare);
    HD_TRY(plan_halves(job, most_weight, row, spare, first, count / 2));
    return plan_halves(job, most_weight, row, spare, first + count / 2, count - count / 2);
}

static hd_status plan_by_weight(hd_partition *partition, uint64_t most_weight) {
    const hd_allocator *allocator = &partition->world->allocator;
    uint32_t count = hd_source_count(partition->source);
    hd_ranked *row = hd_allocate(allocator, count, 2 * sizeof *row);
    if (!row) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) row[i].item = i;
    hd_status status =
        plan_halves(&(planning){partition, false}, most_weight, row, row + count, 0, count);
    hd_release(allocator, row);
    return status;
}

hd_status hd_partition_create(const hd_partition_desc *desc, const hd_jobs *jobs,
                              hd_partition *partition, hd_error *error) {
    HD_TRY(begin(desc->world, desc->source, desc->samples, jobs, partition, error));
    if (desc->tiles) {
        partition->tile_count = desc->tile_count;
        partition->patch_count = desc->patch_count;
        partition->patches = desc->patches_follow_curve ? desc->tiles : NULL;
        for (uint32_t i = hd_source_count(desc->source); i-- > 0;) {
            partition->tile_of[i] = desc->tile_of ? desc->tile_of[i] : 0;
        }
    }
    hd_status status = desc->most_weight ? plan_by_weight(partition, desc->most_weight)
                                         : plan_trees(partition, desc->capacity, jobs);
    return hd_name_shortage(error, status, "the objects");
}

void hd_partition_release(hd_partition *partition) {
    if (!partition->world) return;
    void *blocks[] = {partition->tile_of, partition->kind_of, partition->size_of,
                      partition->numbers, partition->plans.items};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        hd_release(&partition->world->allocator, blocks[i]);
    }
}
