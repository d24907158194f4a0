// What the cameras of a scene truly see, and how a list measures up to it.
#ifndef HD_BENCH_TRUTH_H
#define HD_BENCH_TRUTH_H

#include "scenes/scene.h"

#define WELD_METRES 0.001 // Hulldown's default, below which a gap counts as closed

typedef struct frame_truth {
    bench_scene *scene;
    const camera_set *views;
    screen grid;
    bool *omitted; // by the rules; worked out when the oracle is first needed
    sighting *seen;
    uint32_t count;
    sighting *boxes_seen; // in a level: by each object's box along the world's axes
    uint32_t box_count;
} frame_truth;

typedef struct list_errors {
    uint32_t wrong;       // visible objects that are not listed
    uint32_t first_wrong; // one of them, and where its ray crosses the screen
    spot witness;
    bool malformed; // an id is unknown or repeated
} list_errors;

// A hash of all in a scene that decides what is seen.
uint64_t truth_key(const bench_scene *scene);

// Casts one camera's rays, or reads what they found from the cache. One lasts at a time.
frame_truth truth_of(bench_scene *scene, uint64_t key, const camera_set *views, uint32_t camera,
                     const options *run);
void truth_free(frame_truth *truth);

// The scene's oracle, without the objects that the rules leave out of this frame.
oracle *truth_oracle(frame_truth *truth);

// The objects in the frustum that no ray reaches, and those of them that are in a list.
typedef struct hidden_count {
    uint32_t all, listed;
} hidden_count;

// What a ray must reach: the box round an instance, or its own turned bounds inside that.
typedef enum outline {
    WORLD_BOX,
    OWN_BOUNDS,
    OUTLINES
} outline;

hidden_count truth_count_hidden(const frame_truth *truth, const hd_visible *list, outline by);

// Also aims `aimed_rays` rays at each object that is not listed.
list_errors truth_check(frame_truth *truth, const hd_visible *list, uint32_t aimed_rays);

#endif
