// A group of entries is halved across its longest side until it is modest in count and in extent.
// Size counts as a fourth side, so that a sky dome does not share a grid with pebbles. Halving by
// space and not by count sheds a far outlier in one step.
#include "world/objects/loose.h"

#include "base/memory.h"
#include "base/parallel.h"

enum {
    // Groups are halved a round at a time until there are this many, and then each is one task.
    SHARED_GROUPS = 64,
    SPOTS_PER_TASK = 16384,
    SIZE_SIDE = 3,
    SIDES = 4
};

// A crowd that is tighter than this is halved by count alone.
#define CROWD_METRES 0.01F

typedef struct spot {
    float at[SIDES];
    uint32_t number;
} spot;

typedef struct group {
    uint32_t first, end;
} group;

typedef struct cutting {
    const hd_world *world;
    const hd_source *source;
    uint32_t *numbers;
    uint32_t count;
    spot *spots;
    uint32_t *starts_tile; // by spot
    group groups[2 * SHARED_GROUPS];
    uint32_t cuts[SHARED_GROUPS];
} cutting;

static void find_spots(void *data, uint32_t task) {
    const cutting *cut = data;
    for (uint32_t i = task * SPOTS_PER_TASK; i < cut->count && i / SPOTS_PER_TASK == task; i++) {
        uint32_t number = cut->numbers[i];
        hd_box box = hd_entry_bounds(cut->world, cut->source, hd_source_entry(cut->source, number));
        float size = (float)hd_box_longest_side(&box);
        cut->spots[i] = (spot){{(float)hd_box_middle(&box, 0), (float)hd_box_middle(&box, 1),
                                (float)hd_box_middle(&box, 2), size > HD_LOOSE_METRES ? size : 0},
                               number};
        cut->starts_tile[i] = false;
    }
}

// Moves the spots that are at most `middle` along `side` to the front, and gives where they end.
static uint32_t divide(spot *spots, group whole, int side, float middle) {
    uint32_t end = whole.first;
    for (uint32_t i = whole.first; i < whole.end; i++) {
        // Swapping every time is faster than a branch that goes either way.
        spot moved = spots[i];
        spots[i] = spots[end];
        spots[end] = moved;
        end += moved.at[side] <= middle;
    }
    return end;
}

// Halves a group and gives where the second half starts, or the group's end if it is a tile.
static uint32_t halve(spot *spots, group whole) {
    spot low = spots[whole.first];
    spot high = low;
    for (uint32_t i = whole.first; i < whole.end; i++) {
        for (int side = 0; side < SIDES; side++) {
            float at = spots[i].at[side];
            low.at[side] = at < low.at[side] ? at : low.at[side];
            high.at[side] = at > high.at[side] ? at : high.at[side];
        }
    }
    int side = 0;
    for (int other = 1; other < SIDES; other++) {
        if (high.at[other] - low.at[other] > high.at[side] - low.at[side]) side = other;
    }
    float extent = high.at[side] - low.at[side];
    uint32_t count = whole.end - whole.first;
    if (count <= HD_LOOSE_ENTRIES && extent <= fmaxf(HD_LOOSE_METRES, low.at[SIZE_SIDE]))
        return whole.end;
    float middle = low.at[side] + extent / 2;
    if (extent < CROWD_METRES || middle >= high.at[side]) return whole.first + count / 2;
    return divide(spots, whole, side, middle);
}

static void halve_group(void *data, uint32_t index) {
    cutting *cut = data;
    cut->cuts[index] = halve(cut->spots, cut->groups[index]);
}

// Each cut is marked where it falls, so the marks themselves say which groups remain.
static void finish_group(void *data, uint32_t index) {
    const cutting *cut = data;
    group whole = cut->groups[index];
    for (group part = whole; part.first < whole.end;) {
        uint32_t middle = halve(cut->spots, part);
        if (middle < part.end) {
            cut->starts_tile[middle] = true;
            part.end = middle;
            continue;
        }
        part = (group){part.end, part.end + 1};
        while (part.end < whole.end && !cut->starts_tile[part.end]) part.end++;
    }
}

// Halves each of the first `count` groups, and gives how many are left to look at.
static uint32_t halve_all(cutting *cut, const hd_jobs *jobs, uint32_t count) {
    hd_parallel_for(jobs, halve_group, cut, count);
    group halves[2 * SHARED_GROUPS];
    uint32_t half_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        group whole = cut->groups[i];
        if (cut->cuts[i] == whole.end) continue;
        cut->starts_tile[cut->cuts[i]] = true;
        halves[half_count++] = (group){whole.first, cut->cuts[i]};
        halves[half_count++] = (group){cut->cuts[i], whole.end};
    }
    memcpy(cut->groups, halves, half_count * sizeof(group));
    return half_count;
}

hd_status hd_cut_loose_tiles(const hd_world *world, const hd_source *source, const hd_jobs *jobs,
                             uint32_t *numbers, uint32_t count, uint32_t *starts,
                             uint32_t *tile_count) {
    cutting cut = {.world = world,
                   .source = source,
                   .numbers = numbers,
                   .count = count,
                   .spots = HD_NEW(&world->allocator, spot, count),
                   .starts_tile = starts,
                   .groups = {{0, count}}};
    if (!cut.spots) return HD_ERROR_MEMORY;
    hd_parallel_for(jobs, find_spots, &cut, (count + SPOTS_PER_TASK - 1) / SPOTS_PER_TASK);
    uint32_t groups = 1;
    while (groups > 0 && groups < SHARED_GROUPS) groups = halve_all(&cut, jobs, groups);
    hd_parallel_for(jobs, finish_group, &cut, groups);

    *tile_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        numbers[i] = cut.spots[i].number;
        if (i == 0 || cut.starts_tile[i]) starts[(*tile_count)++] = i;
    }
    hd_release(&world->allocator, cut.spots);
    return HD_OK;
}
