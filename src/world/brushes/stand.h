// A tile's trunks taken together, from which a frame judges whether they are worth their beams.
#ifndef HD_WORLD_BRUSHES_STAND_H
#define HD_WORLD_BRUSHES_STAND_H

#include "tree/wide.h"

struct hd_trunk;

// All zero if there are no trunks.
typedef struct hd_stand {
    float height; // of the mean trunk
    float cover;  // about how many a level line meets in a metre, where they stand; at most 1
} hd_stand;

// `trunks` has one for each slot of `tree`.
hd_stand hd_stand_of(const hd_wide_tree *tree, const struct hd_trunk *trunks);

#endif
