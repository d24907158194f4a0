#define HD_LANES_NEON
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_neon = KERNEL_FOR(HD_SIMD_NEON);
