// Memory for tests and benchmarks, which have no use for a run that has none.
#ifndef HD_ORACLE_MUST_H
#define HD_ORACLE_MUST_H

#include <stdio.h>
#include <stdlib.h>

// Returns `count` zeroed items, to be given to free().
static inline void *must_allocate(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    if (!block) {
        (void)fprintf(stderr, "out of memory for %zu items of %zu bytes\n", count, size);
        abort();
    }
    return block;
}

#endif
