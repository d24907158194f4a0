// The few largest beams of a frame, kept exactly, as sets of planes.
//
// A brush enters the horizon only as the walk passes its depth, and only in whole columns. These
// hide what that leaves: things just under a roof, or close behind a wall that runs away.
#ifndef HD_CULL_BEAMS_H
#define HD_CULL_BEAMS_H

#include "cull/occluder.h"
#include "cull/rules.h"
#include "cull/tuning.h"

enum {
    HD_MAX_BEAMS = 12,
    HD_MAX_BEAM_PLANES = 32
};

// Hides each eye-relative point whose clearance from every plane is more than `tilt` times its
// distance from the eye. The tilt turns the sides inward by the rounding of the brush.
typedef struct hd_beam {
    hd_half_space planes[HD_MAX_BEAM_PLANES];
    uint32_t plane_count;
    double tilt;
    hd_caster caster;
    hd_box bounds;     // of the brush, from the eye
    double steradians; // roughly, how much of the view it fills
} hd_beam;

typedef struct hd_beams {
    hd_beam items[HD_MAX_BEAMS];
    uint32_t count;
} hd_beams;

// Some of a world's movers.
typedef struct hd_mover_list {
    uint32_t *indices;
    uint32_t count;
} hd_mover_list;

// Chooses among the static brushes and those of `movers`.
void hd_choose_beams(const hd_world *world, hd_mover_list movers, const hd_frustum *frustum,
                     const hd_tuning *tuning, const hd_rules *rules, hd_beams *beams);

// False if the near plane cuts the brush, or its beam needs too many planes.
bool hd_beam_of(const hd_caster *caster, const hd_occluder *whole, const hd_frustum *frustum,
                hd_beam *beam);

#endif
