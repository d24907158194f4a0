#define HD_LANES_AVX512
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_avx512 = {HD_SIMD_AVX512, cull_sector, list_tile};
