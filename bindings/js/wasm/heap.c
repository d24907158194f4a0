// Where malloc() gets its memory.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PAGE = 64 * 1024
};

static bool grow(size_t pages) {
    return __builtin_wasm_memory_grow(0, pages) != SIZE_MAX;
}

// Stands in for wasi-libc's, which grows the memory by just what malloc() asks for. Each growth is
// slow, and may start a garbage collection, so this doubles it. Untouched pages cost nothing.
void *sbrk(intptr_t increment) {
    static size_t used; // pages
    size_t held = __builtin_wasm_memory_size(0), wanted = (size_t)increment / PAGE;
    if (used == 0) used = held;

    if (used + wanted > held) {
        size_t needed = used + wanted - held, step = held;
        while (step > needed && !grow(step)) step /= 2;
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        if (step <= needed && !grow(needed)) return (void *)-1;
    }
    used += wanted;
    return (void *)((used - wanted) * PAGE); // NOLINT(performance-no-int-to-ptr)
}
