#include "machine.h"

#include "options.h"

#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static clockid_t stopwatch = CLOCK_MONOTONIC;

double stopwatch_seconds(void) {
    return seconds_on(stopwatch);
}

void time_by_processor(void) {
    stopwatch = CLOCK_THREAD_CPUTIME_ID;
}

double processor_seconds(void) {
    return seconds_on(CLOCK_PROCESS_CPUTIME_ID);
}

double thread_seconds(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

uint32_t core_count(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (uint32_t)count : 1;
}

void processor_name(char *name, size_t size) {
    snprintf(name, size, "an unknown processor");
    FILE *file = fopen("/proc/cpuinfo", "r");
    if (!file) return;
    for (char line[256]; fgets(line, sizeof line, file);) {
        const char *value = strstr(line, ": ");
        if (!value || strncmp(line, "model name", strlen("model name")) != 0) continue;
        snprintf(name, size, "%.*s", (int)strcspn(value + 2, "\n"), value + 2);
        break;
    }
    (void)fclose(file);
}

hd_simd kernel_for(hd_simd simd) {
    hd_error error = {0};
    hd_world *world;
    hd_view *view;
    require(hd_world_create(&(hd_world_desc){.error = &error}, &world), &error);
    require(hd_view_create(world, &(hd_view_desc){.simd = simd, .error = &error}, &view), &error);
    simd = hd_view_simd(view);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return simd;
}

void flush_caches(void) {
    // Twice the last cache of a large desktop processor. It is written, not filled by memset, which
    // goes round the caches at this size.
    enum {
        BYTES = 64 << 20,
        LINE = 64
    };
    static volatile unsigned char other_data[BYTES];
    for (size_t i = 0; i < BYTES; i += LINE) other_data[i]++;
}

void show_progress(const char *scene, const char *step) {
    if (!isatty(STDERR_FILENO)) return;
    fputs("\r\033[K", stderr);
    if (scene) fprintf(stderr, "%s: %s", scene, step);
}
