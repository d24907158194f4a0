// The ways of culling that are compared.
#ifndef HD_BENCH_METHOD_H
#define HD_BENCH_METHOD_H

#include "stage.h"

typedef struct method {
    char name[64], setting[32];
    const char *curve; // joins its settings on the chart; null leaves it off
    bool is_hulldown;  // it keeps counts, and a wrong result fails the run
    void *state;
    // Fills at least `ids` and `count`.
    void (*cull)(void *state, const hd_camera *camera, hd_visible *list);
    void (*destroy)(void *state);
} method;

// The yardstick: every bounding sphere against five planes.
method sweep_method(const stage *set);

method hulldown_method(const hd_world *world, hd_view_desc settings, const char *name,
                       const char *setting);

#endif
