// Stops a compile whose arithmetic is not IEEE 754's. The library marks holes with NaN, refuses NaN
// in its input, and chooses the direction of each rounding. Under "fast" maths it would hang, or
// cull what can be seen. Our CMake sets the right flags; this catches every other way of building.
#ifndef HD_BASE_STRICT_FLOATS_H
#define HD_BASE_STRICT_FLOATS_H

#include <float.h>

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) ||           \
    defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||                               \
    defined(__NO_SIGNED_ZEROS__) || defined(_M_FP_FAST)
#error "Hulldown cannot use fast maths. End its flags with -fno-fast-math, or with /fp:precise."
#endif

#if defined(__GNUC__) && defined(__i386__) && !defined(__SSE2_MATH__)
#error "Hulldown cannot use the x87 unit's extra precision. Add -msse2 -mfpmath=sse to its flags."
#endif

// A fused multiply-add rounds once where other processors round twice, which would change the
// lists. GCC has no pragma for this, and needs -ffp-contract=off or -std=c11.
#if defined(__clang__)
#pragma clang fp contract(off)
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#endif

#endif
