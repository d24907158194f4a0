#define HD_LANES_SIMD128
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_simd128 = KERNEL_FOR(HD_SIMD_SIMD128);
