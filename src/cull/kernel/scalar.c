#define HD_LANES_SCALAR
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_scalar = KERNEL_FOR(HD_SIMD_SCALAR);
