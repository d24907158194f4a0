#define HD_LANES_NEON
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_neon = {HD_SIMD_NEON, sweep_movers, cull_sector, filter_tree,
                                  pack_marked,  show_boxes,   draw_depths};
