// What the frame adds to geometry/vector.h.
#ifndef HD_CULL_NUMBERS_H
#define HD_CULL_NUMBERS_H

#include "geometry/vector.h"

// Stands for an unbounded slope or depth. Finite, so that sums and differences are never NaN.
#define HD_UNBOUNDED 1e30F

#endif
