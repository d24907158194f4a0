// Which side of the terrain lines of sight start on.
#ifndef HD_CULL_TERRAIN_EYE_CLASS_H
#define HD_CULL_TERRAIN_EYE_CLASS_H

#include "cull/sector.h"

// Where the near face lies, given the diagonals that the renderer may pick and how it simplifies.
typedef enum hd_eye_class {
    HD_OVER_GROUND,   // every line of sight starts over the sheet
    HD_NEAR_GROUND,   // they may start over it or under it: only the renderer knows
    HD_UNDER_GROUND,  // some start under it
    HD_ANYWHERE_ELSE, // over a void or off the map, or too widely spread to tell
    // The near plane is water, and the eye is the reflection of one that is over the sheet. That
    // eye sees water under the ground only through an opening, so all else that starts there is
    // hidden.
    HD_REFLECTED,
} hd_eye_class;

hd_eye_class hd_classify_eye(const hd_world *world, const hd_frustum *frustum,
                             const hd_tuning *tuning);

// For an eye that is near the ground or under it: no steeper line of sight in an upright sector,
// from column `first` up to `end`, may start under the sheet. Rounded up.
float hd_highest_buried_start(const hd_world *world, const hd_frustum *frustum,
                              const hd_tuning *tuning, const hd_sector *sector, uint32_t first,
                              uint32_t end);

#endif
