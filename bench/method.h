// The ways of culling that are compared.
#ifndef HD_BENCH_METHOD_H
#define HD_BENCH_METHOD_H

#include "box_tree.h"
#include "stage.h"

#include <embree3/rtcore.h>

enum {
    METHOD_NAME_SIZE = 64
};

typedef struct method {
    char name[METHOD_NAME_SIZE], setting[METHOD_NAME_SIZE];
    bool charted;
    bool is_hulldown; // it keeps counts, and a wrong result fails the run
    void *state;
    // Fills at least `ids` and `count`.
    void (*cull)(void *state, const hd_camera *camera, hd_visible *list);
    void (*destroy)(void *state);
} method;

// The yardstick: every bounding sphere against five planes.
method sweep_method(const stage *set);

method hulldown_method(const hd_world *world, hd_view_desc settings, const char *name,
                       const char *setting);

// `tree` holds the stage's objects, and `scene` its occluders. The sizes are multiples of 4.
method depth_rays_method(const stage *set, box_tree *tree, RTCScene scene, int width, int height);

#endif
