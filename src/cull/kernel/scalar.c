#define HD_LANES_SCALAR
#include "cull/kernel/kernel.h"

const hd_kernel hd_kernel_scalar = {HD_SIMD_SCALAR, sweep_movers, cull_sector,
                                    list_tile,      show_boxes,   draw_depths};
