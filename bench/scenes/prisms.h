// Models made of tapered prisms: convex point sets for Hulldown, and triangles for the other
// methods.
#ifndef HD_BENCH_PRISMS_H
#define HD_BENCH_PRISMS_H

#include "scenes/scene.h"

enum {
    MAX_PRISM_SIDES = 8,
    MAX_MODEL_PRISMS = 2
};

// An upright prism on a regular polygon. Its top may be narrower than its base. Four sides make a
// box.
typedef struct prism {
    uint32_t sides;
    double half_size[2]; // of the base, along the two level axes
    double bottom, top;
    double taper[2]; // the top's size over the base's
} prism;

typedef struct prism_model {
    hd_box bounds; // in the scene's own axes
    prism parts[MAX_MODEL_PRISMS];
} prism_model;

// Sets the scene's models and meshes. The triangles face outward if z is up. The models hide by
// brushes, or `as_surfaces`.
void scene_make_prism_models(bench_scene *scene, const prism_model *blueprints, uint32_t count,
                             bool as_surfaces);

#endif
