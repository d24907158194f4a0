// Assertions, and digests of lists, for the tests that run without Criterion.
#ifndef HD_TESTS_PORTABLE_CHECK_H
#define HD_TESTS_PORTABLE_CHECK_H

#include "support/random.h"

#include <hulldown/hulldown.h>

#include <stdio.h>
#include <stdlib.h>

// CHECK(condition, format, ...) ends the program with a message unless `condition` holds.
#define CHECK(condition, ...)                                                                      \
    do {                                                                                           \
        if (condition) break;                                                                      \
        fprintf(stderr, "%s:%d: %s failed: ", __FILE__, __LINE__, #condition);                     \
        fprintf(stderr, __VA_ARGS__);                                                              \
        fputc('\n', stderr);                                                                       \
        exit(EXIT_FAILURE);                                                                        \
    } while (0)

#define CHECK_OK(call, error) CHECK((call) == HD_OK, "%s", (error)->message)

static inline uint64_t scramble(uint64_t value) {
    return rng_bits(&(rng){value});
}

// The same for the same members in any order.
static inline uint64_t digest_of_set(const uint32_t *members, uint32_t count) {
    uint64_t digest = count;
    for (uint32_t i = 0; i < count; i++) digest += scramble(members[i]);
    return digest;
}

static inline uint64_t digest_of_visible(const hd_visible *visible) {
    return scramble(digest_of_set(visible->ids, visible->count)) +
           digest_of_set(visible->tiles, visible->tile_count);
}

// A digest of the bytes that `world` saves as.
static inline uint64_t digest_of_world(const hd_world *world) {
    hd_error error;
    hd_save_desc desc = {.error = &error};
    size_t size;
    CHECK_OK(hd_world_save(world, &desc, &size), &error);
    unsigned char *bytes = malloc(size);
    CHECK(bytes, "no memory for %zu bytes", size);
    desc.memory = bytes;
    desc.memory_size = size;
    CHECK_OK(hd_world_save(world, &desc, NULL), &error);
    uint64_t digest = 0;
    for (size_t i = 0; i < size; i++) digest = scramble(digest + bytes[i]);
    free(bytes);
    return digest;
}

#endif
