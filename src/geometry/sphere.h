// Smallest enclosing spheres, in cglm's form: the centre, then the radius.
#ifndef HD_GEOMETRY_SPHERE_H
#define HD_GEOMETRY_SPHERE_H

#include "base/scalar.h"

#include <math.h>
#include <stdint.h>

// Each is the smallest there is, to the precision of a float, and is rounded outward.

// `count` is at least 1.
void hd_sphere_of_points(const float (*points)[3], uint32_t count, float sphere[4]);

void hd_sphere_of_box(const float min[3], const float max[3], float sphere[4]);

// `joined` may be `a` or `b`.
void hd_sphere_join(const float a[4], const float b[4], float joined[4]);

// The radius of the join of two spheres whose centres are (x, y, z) apart. Has no branch, so that
// a loop of them is vectorised, and gives the same bits with the spheres swapped.
static inline float hd_joined_radius(float x, float y, float z, float a, float b) {
    float across = (sqrtf(x * x + y * y + z * z) + (a + b)) * 0.5F;
    return hd_maxf(across, hd_maxf(a, b));
}

#endif
