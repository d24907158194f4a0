#define HD_LANES_SCALAR
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_scalar = {HD_SIMD_SCALAR, sweep_movers, cull_sector, filter_tree,
                                    pack_marked,    show_boxes,   draw_depths};
