#include "common.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fputs("hulldown-viewer: ", stderr);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it forgets va_start between files
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    _Exit(1); // the system takes back the window and the memory
}

void require(hd_status status, const hd_error *error) {
    if (status != HD_OK) fail("%s", error->message);
}

static void *present(void *block) {
    if (!block) fail("out of memory; try a smaller scene");
    return block;
}

void *allocate(size_t count, size_t size) {
    return present(calloc(count ? count : 1, size));
}

void *with_capacity(void *items, uint32_t count, uint32_t *capacity, size_t size) {
    if (count < *capacity) return items;
    if (*capacity > UINT32_MAX / 2) return present(NULL);
    *capacity = *capacity ? *capacity * 2 : 16;
    return present(realloc(items, *capacity * size));
}

// Knuth's 64-bit congruence, scrambled so that neighbouring seeds part at once.
double roll(uint64_t *state, double low, double high) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    uint64_t bits = (*state ^ (*state >> 32)) * 0xD6E8FEB86659FD93U;
    return mix(low, high, (double)(bits >> 11) * 0x1p-53);
}

float rollf(uint64_t *state, float low, float high) {
    return (float)roll(state, low, high);
}

uint32_t pick(uint64_t *state, size_t count) {
    return (uint32_t)roll(state, 0, (double)count);
}

vec3s linear_colour(uint32_t srgb) {
    vec3s colour;
    for (int i = 0; i < 3; i++)
        colour.raw[i] = powf((float)((srgb >> (16 - 8 * i)) & 255) / 255, 2.2F);
    return colour;
}

double distance_to_box(const double point[3], const hd_box *box) {
    double square = 0;
    for (int i = 0; i < 3; i++) {
        double gap = point[i] - clamp(point[i], box->min[i], box->max[i]);
        square += gap * gap;
    }
    return sqrt(square);
}

void include_box(hd_box *box, const hd_box *other) {
    for (int i = 0; i < 3; i++) {
        if (other->min[i] < box->min[i]) box->min[i] = other->min[i];
        if (other->max[i] > box->max[i]) box->max[i] = other->max[i];
    }
}

void include_point(hd_box *box, const double point[3]) {
    include_box(box, &(hd_box){{point[0], point[1], point[2]}, {point[0], point[1], point[2]}});
}
