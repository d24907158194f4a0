// The ways of culling that are compared.
#ifndef HD_BENCH_METHOD_H
#define HD_BENCH_METHOD_H

#include "methods/bvh.h"
#include "scenes/scene.h"

#include <hulldown/shadows.h>

#include <embree3/rtcore.h>

enum {
    METHOD_NAME_SIZE = 64
};

// What a method that also lists shadow casters was asked for, and what its last cull listed.
typedef struct shadow_lists {
    const hd_sun *sun;
    uint32_t layer_mask;
    hd_casters casters;
} shadow_lists;

typedef struct method {
    char name[METHOD_NAME_SIZE], setting[METHOD_NAME_SIZE];
    bool charted;
    bool is_hulldown;            // it keeps counts, and a wrong result fails the run
    camera_set views;            // all zero means the scene's own cameras, with no rules
    const shadow_lists *shadows; // null if it lists no casters
    void *state;
    // Fills at least `ids` and `count`.
    void (*cull)(void *state, const hd_camera *camera, hd_visible *list);
    void (*destroy)(void *state);
} method;

// Tests `count` bounding spheres against five planes. They are those of the scene's objects,
// thinned out or repeated to make up the number.
method sweep_method(const bench_scene *scene, uint32_t count);

method hulldown_method(const hd_world *world, hd_view_desc settings, const char *name,
                       const char *setting);

// The same through hd_cull_shadows(). `sun` must outlive it.
method hulldown_shadows_method(const hd_world *world, hd_view_desc settings,
                               hd_shadows_desc casting, const hd_sun *sun, const char *setting);

// `tree` holds the scene's objects, and `embree` its occluders. The sizes are multiples of 4.
method ray_depth_buffer_method(const bench_scene *scene, bvh *tree, RTCScene embree, int width,
                               int height);

#endif
