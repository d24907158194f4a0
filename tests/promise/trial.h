// Holds a world's culls against the ray oracle.
//
// Each look culls under several settings. The default and one other also run on every kernel and as
// a shared frame, which must all give the same sets. The oracle casts a grid of rays and aims more
// at all that the grid missed. Many looks also ask about each object's box and for a depth image,
// and some of those do so again on another kernel.
//
// A failure names its case. To run that alone, set HULLDOWN_CASE to it and pass --filter.
// HULLDOWN_SEED moves every case to fresh numbers, and HULLDOWN_ROUNDS multiplies their count.
// The promise is checked on any seed, and what must be culled on the fixed one: see ceilings.h.
#ifndef HD_PROMISE_TRIAL_H
#define HD_PROMISE_TRIAL_H

#include "support/oracle/oracle.h"

#include <hulldown/hulldown.h>

#define FOR_EACH_CASE(seed, count)                                                                 \
    for (uint32_t seed = first_case(); (seed) < end_of_cases(count); (seed)++)

uint32_t first_case(void);
uint32_t end_of_cases(uint32_t count);

enum {
    SETTING_DEFAULT,
    SETTING_NO_WELD,
    SETTING_TIGHTEST, // with no weld either
    SETTING_RANDOM,
    SETTING_COUNT
};

// Sums over looks at the default settings.
typedef struct tally {
    double in_view, seen, listed;
    double tiles_in_view, tiles_seen, tiles_listed;
    double shown;                       // objects, by box queries
    double closed_pixels, loose_pixels; // of depth images: see depth_check.h
} tally;

// A ray that reaches an object or a tile.
typedef struct witness {
    bool found;
    int eye, cut; // indices into the trial's `eyes` and `truths`
    spot at;
} witness;

typedef struct trial {
    uint32_t seed, look;
    rng random;
    hd_world *world;
    hd_view *view;
    hd_view_desc base; // what every setting starts from, such as the terrain's margin
    uint32_t aimed_rays;
    tally *sums;            // optional
    const double *real_eye; // optional: see oracle_reflect()

    oracle *truths[2]; // one for each way of cutting the terrain that is tried
    diagonal cuts[2];
    int cut_count;
    uint32_t id_limit, tile_count;
    uint32_t *objects; // the oracle's index for each id, or HD_NO_ID

    // Of the last look. Arrays hold each id, and then each tile.
    hd_camera cameras[2];
    lens eyes[2];
    int eye_count;
    hd_view_desc settings[SETTING_COUNT];
    bool *listed[SETTING_COUNT];
    witness *witnesses;
} trial;

// Builds the world, and takes `desc` as the truth too. All ids are below `id_limit`.
void trial_begin(trial *test, const hd_world_desc *desc, uint32_t id_limit, uint32_t seed);

// Replaces the truth: after an edit, or where the renderer draws other terrain than the world has.
void trial_set_truth(trial *test, const hd_world_desc *desc);

// The promise lets the terrain stop a ray from either side. The oracle asks for more, since
// renderers drop back faces, except where nobody can tell which side the rays start on: between a
// cell's diagonals, or within the margin of error.
bool trial_starts_at_the_ground(const trial *test, const lens *eye);

// Checks the promise for one camera, or for a stereo pair.
void trial_look(trial *test, const hd_camera *cameras, int count);

// After a look: the ray toward `point` reaches the object, and every setting lists it.
void trial_expect_stays(trial *test, uint32_t id, const double point[3]);

// After a look: the object is in view, no ray reaches it, and the default settings drop it.
void trial_expect_culled(trial *test, uint32_t id);

void trial_end(trial *test);

// The ceiling on kept: of what is in view and hidden, at most this share is listed, or shown.
void expect_hidden_kept_at_most(tally sums, double share);
void expect_hidden_tiles_kept_at_most(tally sums, double share);
void expect_loose_pixels_at_most(tally sums, double share);

// Marks the ids and then the tiles of a list in `listed`. Fails on one that is unknown or repeated.
void mark_listed(const hd_visible *visible, uint32_t id_limit, uint32_t tile_count, bool *listed);

#endif
