#define HD_LANES_AVX2
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_avx2 = {HD_SIMD_AVX2, sweep_movers, cull_sector, filter_tree,
                                  pack_marked,  show_boxes,   draw_depths};
