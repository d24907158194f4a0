#define HD_LANES_AVX2
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_avx2 = KERNEL_FOR(HD_SIMD_AVX2);
