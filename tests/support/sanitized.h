// Rays and the scalar kernel are very slow under AddressSanitizer. There the property tests run
// fewer cases, to look for faults of memory, and leave the full count to the optimised build.
#ifndef HD_TESTS_SANITIZED_H
#define HD_TESTS_SANITIZED_H

#include <stdbool.h>

#ifdef __SANITIZE_ADDRESS__
static const bool sanitized = true;
#else
static const bool sanitized = false;
#endif

#endif
