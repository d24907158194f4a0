// Checks on the arguments that several of the public functions take.
#ifndef HD_SOLID_ARGUMENTS_H
#define HD_SOLID_ARGUMENTS_H

#include "base/error.h"

#include <hulldown/shapes.h>

// Farther than any two points that may be given lie apart.
#define HD_ENDLESS_METRES (4 * HD_MAX_COORDINATE)

// Refuses a point that is missing, not finite or too far out, under `name`.
hd_status hd_check_point(const double point[3], const char *name, hd_error *error);

// The same for a length, which may not be negative either.
hd_status hd_check_length(double length, const char *name, hd_error *error);

#endif
