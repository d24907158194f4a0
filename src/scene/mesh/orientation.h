// Tells which side of each triangle of a model is its outside. Files mostly wind their faces
// counter-clockwise from outside, but a mirrored part, a careless face or a whole file may not.
#ifndef HD_SCENE_ORIENTATION_H
#define HD_SCENE_ORIENTATION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// On entry `outward` is 1 for each triangle whose side is wanted, and 0 for the others. On return
// those are 1 if they are counter-clockwise from outside, and -1 if not. False if memory ran out.
bool hd_find_outward_sides(const double *points, const uint32_t *triangles, uint32_t count,
                           int8_t *outward);

#endif
