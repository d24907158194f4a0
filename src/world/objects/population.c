#include "world/objects/population.h"

#include "base/memory.h"
#include "base/scalar.h"

#include <math.h>

enum {
    // A kind stands alone if it has one in this many of its class. More parts a wood of several
    // species into as many trees; fewer keeps more grass among the bushes.
    PART_OF_CLASS = 3,
    CLASSES = 32,
    METRE_CLASS = 12
};

typedef struct census {
    uint32_t count;
    double size; // the sum
} census;

static int class_of(census kind) {
    int exponent;
    (void)frexp(kind.size / kind.count, &exponent);
    return (int)hd_clamp(exponent + METRE_CLASS, 0, CLASSES - 1);
}

// `least` is above a 256th of all, so the populations' numbers fit a byte.
static void part_kinds(const census *kinds, uint32_t least, hd_populations *populations) {
    uint32_t in_class[CLASSES] = {0}, left_in_class[CLASSES] = {0};
    for (int kind = 0; kind < HD_MAX_KINDS; kind++) {
        if (kinds[kind].count) in_class[class_of(kinds[kind])] += kinds[kind].count;
    }
    for (int kind = 0; kind < HD_MAX_KINDS; kind++) {
        uint32_t count = kinds[kind].count;
        if (count == 0) continue;
        if (count >= least && count >= in_class[class_of(kinds[kind])] / PART_OF_CLASS) {
            populations->of_kind[kind] = (uint8_t)populations->count++;
        } else {
            left_in_class[class_of(kinds[kind])] += count;
        }
    }
    uint8_t of_class[CLASSES] = {0};
    for (int i = 0; i < CLASSES; i++) {
        if (left_in_class[i] >= least) of_class[i] = (uint8_t)populations->count++;
    }
    for (int kind = 0; kind < HD_MAX_KINDS; kind++) {
        if (kinds[kind].count && !populations->of_kind[kind]) {
            populations->of_kind[kind] = of_class[class_of(kinds[kind])];
        }
    }
}

static void choose_host(const census *kinds, hd_populations *populations) {
    census sums[HD_MAX_POPULATIONS] = {{0}};
    for (int kind = 0; kind < HD_MAX_KINDS; kind++) {
        sums[populations->of_kind[kind]].count += kinds[kind].count;
        sums[populations->of_kind[kind]].size += kinds[kind].size;
    }
    double largest = -1;
    for (uint32_t i = 0; i < populations->count; i++) {
        if (sums[i].count == 0 || sums[i].size / sums[i].count <= largest) continue;
        largest = sums[i].size / sums[i].count;
        populations->host = i;
    }
}

hd_status hd_find_populations(const hd_allocator *allocator, const uint16_t *kinds,
                              const float *sizes, uint32_t count, uint32_t capacity,
                              hd_populations *populations) {
    *populations = (hd_populations){.count = 1};
    if (capacity < HD_LEAST_PARTED_WORLD || count < HD_LEAST_POPULATION) return HD_OK;
    census *by_kind = HD_NEW_ZEROED(allocator, census, HD_MAX_KINDS + 1);
    if (!by_kind) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        by_kind[kinds[i]].count++;
        by_kind[kinds[i]].size += sizes[i];
    }
    part_kinds(by_kind, hd_maxu(HD_LEAST_POPULATION, count / HD_MAX_POPULATIONS + 1), populations);
    choose_host(by_kind, populations);
    hd_release(allocator, by_kind);
    return HD_OK;
}
