#define HD_LANES_SSE2
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_sse2 = {HD_SIMD_SSE2, sweep_movers, cull_sector, filter_tree,
                                  pack_marked,  show_boxes,   draw_depths};
