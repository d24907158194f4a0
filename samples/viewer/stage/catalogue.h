// The models that the viewer makes for itself. Lengths are in metres unless said otherwise.
#ifndef VIEWER_CATALOGUE_H
#define VIEWER_CATALOGUE_H

#include "stage/model.h"

// A tree is 1 high, and its crown stays within this of its axis, so that it may turn in its box.
#define CROWN_RADIUS 0.2F
// Its trunk is 1 high and holds a cylinder of radius 1. No corner is farther out than this.
#define TRUNK_REACH 2.1F

#define WALL_LENGTH 12.0F
#define SPAN_LENGTH 13.0F

model make_conifer(uint64_t seed);
model make_broadleaf(uint64_t seed);

model make_rock(uint64_t seed); // about 1 in radius
model make_house(float half_width, float half_length, int floors, uint32_t roof_srgb);
model make_church(void);
model make_wall(void); // along x
model make_tower(void);
model make_bridge_span(void); // along x, with its deck at height 0
model make_lorry(void);       // heads along x
model make_boat(void);        // heads along x
model make_crate(void);       // from 0 to 1 each way; hides nothing

#endif
