#define HD_LANES_SSE2
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_sse2 = KERNEL_FOR(HD_SIMD_SSE2);
