// Which side of the terrain lines of sight start on.
#ifndef HD_CULL_TERRAIN_EYE_CLASS_H
#define HD_CULL_TERRAIN_EYE_CLASS_H

#include "cull/frustum.h"
#include "world/world.h"

#include <hulldown/view.h>

// More than the rounding of the heights that the terrain sweep uses.
#define HD_LEAST_CLEARANCE_METRES 0.01

// Where the near face lies, given the diagonals that the renderer may pick and how it simplifies.
typedef enum hd_eye_class {
    HD_OVER_GROUND,   // every line of sight starts over the sheet
    HD_NEAR_GROUND,   // they may start over it or under it: only the renderer knows
    HD_UNDER_GROUND,  // some start under it
    HD_ANYWHERE_ELSE, // over a hole or off the map, or too widely spread to tell
    // The near plane is water, and the eye is the reflection of one that is over the sheet. That
    // eye cannot see the water where it lies under the ground, so what starts there is hidden.
    HD_REFLECTED,
} hd_eye_class;

hd_eye_class hd_classify_eye(const hd_world *world, const hd_frustum *frustum,
                             const hd_view_desc *settings);

#endif
