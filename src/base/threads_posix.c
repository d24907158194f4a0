#ifndef _GNU_SOURCE
#define _GNU_SOURCE // for dladdr()
#endif

#include "base/threads.h"

#include <time.h>

void hd_sleep_briefly(void) {
    (void)nanosleep(&(struct timespec){.tv_nsec = 1000}, NULL);
}

#ifdef _OPENMP
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A program that lacks these cannot unload anything, so it need not link libdl for them.
#pragma weak dladdr
#pragma weak dlopen

typedef struct errand {
    void (*work)(void *data);
    void *data;
} errand;

static void *help(void *argument) {
    const errand *job = argument;
    job->work(job->data);
    return NULL;
}

uint32_t hd_run_with_helpers(uint32_t helpers, void (*work)(void *data), void *data) {
    errand job = {work, data};
    pthread_t threads[HD_MAX_HELPERS];
    uint32_t started = 0;
    while (started < helpers && started < HD_MAX_HELPERS &&
           pthread_create(&threads[started], NULL, help, &job) == 0) {
        started++;
    }
    work(data);
    for (uint32_t i = 0; i < started; i++) (void)pthread_join(threads[i], NULL);
    return started;
}

int64_t hd_process_id(void) {
    return getpid();
}

// Linux keeps this among a process's flags, the ninth field of its `stat`: see proc(5).
bool hd_process_is_fork(void) {
#ifdef __linux__
    const unsigned long forked_without_exec = 0x40;
    char text[256] = {0};
    int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    ssize_t size = read(file, text, sizeof text - 1);
    (void)close(file);
    // The second field is the program's name, which may hold spaces and brackets.
    const char *field = size > 0 ? strrchr(text, ')') : NULL;
    for (int number = 2; field && number < 9; number++) field = strchr(field + 1, ' ');
    return field && (strtoul(field, NULL, 10) & forked_without_exec);
#else
    return false;
#endif
}

void hd_keep_loaded(int (*function)(void)) {
    void *address;
    memcpy(&address, &function, sizeof address);
    Dl_info library;
    if (!dladdr || !dlopen || !dladdr(address, &library)) return;
    (void)dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
#endif
