#define HD_LANES_SIMD128
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_simd128 = {HD_SIMD_SIMD128, sweep_movers, cull_sector, filter_tree,
                                     pack_marked,     show_boxes,   draw_depths};
