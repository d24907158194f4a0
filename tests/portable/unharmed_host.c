// The library's own threads do no harm to a host that forks, or that cannot start a thread.
#include "check.h"
#include "landscape.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 120
};

static atomic_int threads_left; // that may still be started
static atomic_uint threads_started;

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
__attribute__((visibility("default"))) int pthread_create(pthread_t *thread,
                                                          const pthread_attr_t *attributes,
                                                          void *(*run)(void *), void *argument) {
    if (threads_left-- <= 0) return EAGAIN;
    int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    void *found = dlsym(RTLD_NEXT, "pthread_create");
    memcpy(&create, &found, sizeof create);
    threads_started++;
    return create(thread, attributes, run, argument);
}

static const hd_view_desc threaded = {.jobs = {.threads = 4}};

// Builds and culls with and without asking for threads.
static void check_all_work(const landscape *land, uint64_t expected) {
    for (uint32_t threads = 0; threads <= 4; threads += 4) {
        hd_world *world = build_landscape(land, (hd_jobs){.threads = threads});
        hd_view *view = make_view(world, threaded);
        CHECK(cull_digest(view, land->cameras) == expected, "on %u threads", threads);
        hd_view_destroy(view);
        hd_world_destroy(world);
    }
}

static void check_child(const landscape *land, hd_view *parents_view, uint64_t expected) {
    pid_t child = fork();
    CHECK(child >= 0, "%s", "no fork");
    if (child == 0) {
        alarm(PATIENCE_SECONDS);
        CHECK(cull_digest(parents_view, land->cameras) == expected, "%s", "the parent's view");
        CHECK_OK(hd_view_configure(parents_view, &threaded), hd_view_error(parents_view));
        CHECK(cull_digest(parents_view, land->cameras) == expected, "%s", "configured again");
        hd_view_destroy(parents_view);
        unsigned started = threads_started;
        check_all_work(land, expected);
        CHECK(threads_started > started, "%s", "a child's builds are parallel too");
        _exit(EXIT_SUCCESS);
    }
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && status == 0, "the child ended with %d", status);
}

int main(void) {
    landscape *land = make_landscape(1);
    hd_world *world = build_landscape(land, (hd_jobs){.threads = 1});
    hd_view *view = make_view(world, (hd_view_desc){0});
    uint64_t expected = cull_digest(view, land->cameras);

    for (int allowed = 0; allowed <= 2; allowed += 2) {
        threads_left = allowed;
        check_all_work(land, expected);
    }

    threads_left = 1 << 30;
    check_all_work(land, expected);
    CHECK_OK(hd_view_configure(view, &threaded), hd_view_error(view));
    CHECK(cull_digest(view, land->cameras) == expected, "%s", "on threads");
    check_child(land, view, expected);
    hd_view_destroy(view);
    hd_world_destroy(world);
    free(land);
}
