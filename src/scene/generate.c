// Generates terrain by letting rivers cut into rising land, from a coarse grid to a fine one.
//
// The erosion follows Braun and Willett, "A very efficient O(n), implicit and parallel method to
// solve the stream power equation" (2013). Rivers find their way out of pits by the priority flood
// of Barnes, Lehman and Mulla (2014).
#include "scene/random.h"
#include "scene/readers.h"

#include <math.h>
#include <string.h>

#define DEFAULT_CELL 30.0
#define DEFAULT_RELIEF 1400.0

#define COARSEST_SIDE 40        // Sets how wide the main valleys are.
#define FINEST_ERODED_SIDE 1100 // Finer grids only gain roughness: erosion would take seconds.
#define FIRST_STEPS 40          // Steps of erosion on the coarsest grid, which settle the rivers.
#define LATER_STEPS 4       // And on each finer one. More carve deeper gullies, and take longer.
#define ROUGHNESS 0.9F      // Noise on each finer grid, in cells. It makes rivers branch.
#define HILLSIDE_AREA 1e-4F // Slopes that drain less of the map than this are straight, not hollow.
#define SETTLING 0.45F      // How far each step moves toward the settled slopes.
#define UPLIFT_SPREAD 0.6F  // How much faster or slower the land rises in places.
#define BEND 0.9F           // How far each finer grid is pushed about, in cells of the last.
#define WANDER 0.6F         // How often water takes a way down that is not the steepest.
#define CREEP 0.45F         // How far each step rounds the ridges.

// A square of heights, measured in its own cells, with the way that water runs over it.
typedef struct land {
    uint32_t side;
    uint64_t seed;
    float *heights;
    float *spare;        // Drained areas, or the next heights.
    uint32_t *receivers; // The sample that each drains to. An outlet drains to itself.
    uint32_t *order;     // Samples, each after its receiver.
    uint64_t *heap;      // A height's bits above a sample's index.
    size_t heap_count;
} land;

#define UNSEEN UINT32_MAX
#define QUEUED (UINT32_MAX - 1)

static void heap_push(land *ground, uint32_t sample) {
    // The bits of floats that are not negative sort as the floats do.
    float height = ground->heights[sample] > 0 ? ground->heights[sample] : 0;
    uint32_t bits;
    memcpy(&bits, &height, sizeof bits);
    uint64_t key = (uint64_t)bits << 32 | sample;
    size_t at = ground->heap_count++;
    for (; at > 0 && ground->heap[(at - 1) / 2] > key; at = (at - 1) / 2)
        ground->heap[at] = ground->heap[(at - 1) / 2];
    ground->heap[at] = key;
    ground->receivers[sample] = QUEUED;
}

static uint32_t heap_pop(land *ground) {
    uint64_t *heap = ground->heap, top = heap[0], key = heap[--ground->heap_count];
    size_t at = 0;
    for (size_t child = 1; child < ground->heap_count; at = child, child = 2 * at + 1) {
        child += heap[child + 1] < heap[child];
        if (key <= heap[child]) break;
        heap[at] = heap[child];
    }
    heap[at] = key;
    return (uint32_t)top;
}

static float distance_between(const land *ground, uint32_t a, uint32_t b) {
    uint32_t apart = a > b ? a - b : b - a;
    return apart == 1 || apart == ground->side ? 1 : sqrtf(2);
}

// Queues a sample's unseen neighbours, and returns the steepest way down among those drained.
static uint32_t flood_from(land *ground, uint32_t sample) {
    uint32_t side = ground->side, column = sample % side, row = sample / side, receiver = sample;
    float steepest = -INFINITY;
    for (uint32_t y = row - (row > 0); y <= row + 1 && y < side; y++) {
        for (uint32_t x = column - (column > 0); x <= column + 1 && x < side; x++) {
            uint32_t other = y * side + x;
            if (ground->receivers[other] == UNSEEN) heap_push(ground, other);
            if (ground->receivers[other] == QUEUED) continue;
            float slope = (ground->heights[sample] - ground->heights[other]) /
                          distance_between(ground, sample, other);
            if (slope > 0) slope *= 1 - WANDER * (float)random_unit(ground->seed + sample, other);
            if (slope > steepest) steepest = slope, receiver = other;
        }
    }
    return receiver;
}

// Water leaves at one place on each edge, so that ridges run off the map as they do on a real one.
static void route_water(land *ground) {
    uint32_t side = ground->side, last = side - 1;
    memset(ground->receivers, 0xFF, (size_t)side * side * sizeof *ground->receivers);
    for (uint32_t edge = 0; edge < 4; edge++) {
        uint32_t along = (uint32_t)((0.15 + 0.7 * random_unit(ground->seed, edge)) * last);
        uint32_t across = edge & 1 ? last : 0;
        uint32_t outlet = edge & 2 ? across * side + along : along * side + across;
        ground->heights[outlet] = 0;
        if (ground->receivers[outlet] == UNSEEN) heap_push(ground, outlet);
    }
    for (size_t count = 0; ground->heap_count > 0;) {
        uint32_t sample = heap_pop(ground);
        ground->receivers[sample] = flood_from(ground, sample);
        ground->order[count++] = sample;
    }
}

// Smooth noise from -1 to 1, with a bump for each unit of x and y. Neither may be negative.
static float noise_at(uint64_t seed, float x, float y) {
    uint64_t column = (uint32_t)x, row = (uint32_t)y;
    float u = x - (float)column, v = y - (float)row, sum = 0;
    u *= u * (3 - 2 * u), v *= v * (3 - 2 * v);
    for (uint64_t i = 0; i < 4; i++) {
        float corner = (float)random_unit(seed, (row + i / 2) << 32 | (column + i % 2));
        sum += corner * (i % 2 ? u : 1 - u) * (i / 2 ? v : 1 - v);
    }
    return 2 * sum - 1;
}

// Moves each sample toward the slope at which its river cuts as fast as the land rises.
static void cut_valleys(land *ground) {
    size_t count = (size_t)ground->side * ground->side;
    float *heights = ground->heights, *areas = ground->spare;
    for (size_t i = 0; i < count; i++) areas[i] = 1;
    for (size_t i = count; i-- > 0;) {
        uint32_t sample = ground->order[i];
        areas[ground->receivers[sample]] += areas[sample];
    }
    float width = 1 / (float)ground->side;
    for (size_t i = 0; i < count; i++) {
        uint32_t sample = ground->order[i], receiver = ground->receivers[sample];
        if (receiver == sample) continue;
        uint32_t column = sample % ground->side, row = sample / ground->side;
        float uplift = 1 + UPLIFT_SPREAD * noise_at(ground->seed, (float)column * width * 4,
                                                    (float)row * width * 4);
        float slope = uplift / sqrtf(1 + areas[sample] * width * width / HILLSIDE_AREA);
        float settled = heights[receiver] + slope * distance_between(ground, sample, receiver);
        heights[sample] += SETTLING * (settled - heights[sample]);
    }
}

static void swap_heights(land *ground) {
    float *heights = ground->heights;
    ground->heights = ground->spare;
    ground->spare = heights;
}

static void creep(land *ground) {
    uint32_t side = ground->side;
    for (uint32_t y = 0; y < side; y++) {
        for (uint32_t x = 0; x < side; x++) {
            const float *at = ground->heights + (size_t)y * side + x;
            float around = (x ? at[-1] : *at) + (x + 1 < side ? at[1] : *at) +
                           (y ? *(at - side) : *at) + (y + 1 < side ? at[side] : *at);
            ground->spare[(size_t)y * side + x] = *at + CREEP * (around / 4 - *at);
        }
    }
    swap_heights(ground);
}

// Resamples to a finer grid, bent so that valleys do not follow its axes, and roughens it.
static void refine(land *ground, uint32_t side, float roughness) {
    uint32_t old = ground->side;
    float step = (float)(old - 1) / (float)(side - 1);
    uint64_t seed = random_bits(ground->seed, side);
    for (uint32_t y = 0; y < side; y++) {
        for (uint32_t x = 0; x < side; x++) {
            float u = (float)x * step, v = (float)y * step, last = (float)(old - 1);
            float bend_u = BEND * noise_at(seed + 1, u / 3, v / 3);
            float bend_v = BEND * noise_at(seed + 2, u / 3, v / 3);
            u = fminf(fmaxf(u + bend_u, 0), last), v = fminf(fmaxf(v + bend_v, 0), last);
            uint32_t column = (uint32_t)fminf(u, (float)(old - 2));
            uint32_t row = (uint32_t)fminf(v, (float)(old - 2));
            u -= (float)column, v -= (float)row;
            const float *at = ground->heights + (size_t)row * old + column;
            float height =
                (at[0] * (1 - u) + at[1] * u) * (1 - v) + (at[old] * (1 - u) + at[old + 1] * u) * v;
            size_t sample = (size_t)y * side + x;
            ground->spare[sample] = height / step + roughness * (float)random_unit(seed, sample);
        }
    }
    ground->side = side;
    swap_heights(ground);
}

static void shape(land *ground, uint32_t side) {
    int coarsest = 0;
    while (((side - 1) >> coarsest) + 1 > COARSEST_SIDE) coarsest++;
    ground->side = 2;
    memset(ground->heights, 0, 4 * sizeof *ground->heights);
    for (int level = coarsest; level >= 0; level--) {
        uint32_t level_side = ((side - 1) >> level) + 1;
        bool eroded = level_side <= FINEST_ERODED_SIDE;
        refine(ground, level_side, eroded ? ROUGHNESS : ROUGHNESS / 2);
        int steps = level == coarsest ? FIRST_STEPS : LATER_STEPS;
        for (int step = 0; eroded && step < steps; step++) {
            route_water(ground);
            cut_valleys(ground);
            creep(ground);
        }
    }
}

static void stretch(const land *ground, double relief, float *heights) {
    size_t count = (size_t)ground->side * ground->side;
    float low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = fminf(low, ground->heights[i]);
        high = fmaxf(high, ground->heights[i]);
    }
    double scale = high > low ? relief / ((double)high - low) : 0;
    for (size_t i = 0; i < count; i++)
        heights[i] = (float)(((double)ground->heights[i] - low) * scale);
}

hd_status hd_generate_terrain(loader *load) {
    hd_landscape wanted = load->desc->generate;
    size_t count = (size_t)wanted.side * wanted.side;
    size_t eroded = wanted.side < FINEST_ERODED_SIDE ? wanted.side : FINEST_ERODED_SIDE;
    float *heights = hd_store_allocate(load->store, count, sizeof *heights);
    land ground = {.seed = random_bits(load->desc->seed, 0),
                   .heights = calloc(count, sizeof *ground.heights),
                   .spare = calloc(count, sizeof *ground.spare),
                   .receivers = calloc(eroded * eroded, sizeof *ground.receivers),
                   .order = calloc(eroded * eroded, sizeof *ground.order),
                   .heap = calloc(eroded * eroded, sizeof *ground.heap)};
    bool allocated = heights && ground.heights && ground.spare && ground.receivers &&
                     ground.order && ground.heap;
    if (allocated) {
        shape(&ground, wanted.side);
        stretch(&ground, wanted.relief > 0 ? wanted.relief : DEFAULT_RELIEF, heights);
        double cell = wanted.cell > 0 ? wanted.cell : DEFAULT_CELL;
        const double *given = load->desc->raster.cell;
        load->scene->notes.format = "generated";
        load->scene->terrain =
            (hd_terrain){.heights = heights,
                         .columns = wanted.side,
                         .rows = wanted.side,
                         .cell = {given[0] > 0 ? given[0] : cell, given[1] > 0 ? given[1] : cell}};
    }
    free(ground.heights);
    free(ground.spare);
    free(ground.receivers);
    free(ground.order);
    free(ground.heap);
    return allocated ? HD_OK : OUT_OF_MEMORY(load->error);
}
