// Holds lists of shadow casters against rays from visible points to the sun.
#ifndef HD_BENCH_CASTER_CHECK_H
#define HD_BENCH_CASTER_CHECK_H

#include "methods/method.h"
#include "truth.h"

typedef struct missing_casters {
    uint32_t count; // an object counts once for each cascade that lacks it
    // The first of them, and a visible point that it shades.
    uint32_t object, cascade;
    double shaded[3];
} missing_casters;

// Starts a ray from a point of each visible object, and from where a grid of rays meets the
// terrain. The scene is a game, and the casters follow the same rules as the frame.
missing_casters find_missing_casters(frame_truth *truth, const shadow_lists *shadows);

#endif
