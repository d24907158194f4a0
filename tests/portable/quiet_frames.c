// Frames on OpenMP's threads neither allocate nor start a thread. Both are counted at the C
// library, where OpenMP's own runtime asks for them, by standing in for glibc's functions.
#include "check.h"
#include "landscape.h"

#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#define STAND_IN __attribute__((visibility("default")))

static atomic_uint allocations, threads_started;

// NOLINTBEGIN(*-reserved-identifier,cert-dcl*,readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

STAND_IN void *malloc(size_t size) {
    allocations++;
    return __libc_malloc(size);
}

STAND_IN void *calloc(size_t count, size_t size) {
    allocations++;
    return __libc_calloc(count, size);
}

STAND_IN void *realloc(void *block, size_t size) {
    allocations++;
    return __libc_realloc(block, size);
}

STAND_IN void *memalign(size_t alignment, size_t size) {
    allocations++;
    return __libc_memalign(alignment, size);
}

STAND_IN void *aligned_alloc(size_t alignment, size_t size) {
    return memalign(alignment, size);
}

STAND_IN int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = memalign(alignment, size);
    return !*block;
}

STAND_IN int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                            void *(*run)(void *), void *argument) {
    int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    void *found = dlsym(RTLD_NEXT, "pthread_create");
    memcpy(&create, &found, sizeof create);
    threads_started++;
    return create(thread, attributes, run, argument);
}
// NOLINTEND(*-reserved-identifier,cert-dcl*,readability-inconsistent-declaration-parameter-name)

// The cameras look every way, so their frames come in different numbers of parts.
static void check_frames(const landscape *land, const hd_world *world, uint32_t threads) {
    unsigned allocated = allocations, started = threads_started;
    hd_view *view = make_view(world, (hd_view_desc){.jobs = {.threads = threads}});
    CHECK(allocations > allocated && threads_started > started, "the counts see nothing");

    allocated = allocations;
    started = threads_started;
    for (int i = 0; i < LANDSCAPE_CAMERAS; i++) cull_digest(view, &land->cameras[i]);
    CHECK(allocations == allocated && threads_started == started,
          "frames on %u threads allocated %u times and started %u threads", threads,
          allocations - allocated, threads_started - started);
    hd_view_destroy(view);
}

int main(void) {
    landscape *land = make_landscape(1);
    hd_world *world = build_landscape(land, (hd_jobs){.threads = 1});
    check_frames(land, world, 3);
    check_frames(land, world, 4);
    check_frames(land, world, 8);
    hd_world_destroy(world);
    free(land);
}
