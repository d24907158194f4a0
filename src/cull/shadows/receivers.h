// Where shadows can be seen: a small map of a slice as the sun sees it, which holds the visible
// point that is farthest from the sun in each cell. Only what lies sunward of that can shade it.
#ifndef HD_CULL_SHADOWS_RECEIVERS_H
#define HD_CULL_SHADOWS_RECEIVERS_H

#include "cull/shadows/slice_boxes.h"
#include "cull/worker.h"

// More cells drop casters closer to the edge of what is visible, and take longer to fill.
enum {
    HD_RECEIVER_CELLS = 64
};

// The cells at its edges reach on without end.
typedef struct hd_receivers {
    float deepest[HD_RECEIVER_CELLS][HD_RECEIVER_CELLS]; // sunward; HD_UNBOUNDED if empty
    float low[2], cells_per_metre[2];
    float drawn_low[2], drawn_high[2]; // encloses all the receivers
    float grain;                       // a box with no longer side is not worth taking apart
} hd_receivers;

// Maps the objects and the parts of the ground that `seen` has marked.
void hd_map_receivers(const hd_world *world, const hd_worker *seen, const hd_slice *slice,
                      hd_receivers *map);

// A bit for each of the first `count` boxes that may reach into the slice.
uint32_t hd_lanes_in_slice(const hd_slice *slice, const hd_slice_boxes *boxes, uint32_t count);

// Adds the boxes that have a bit in `lanes` to the map.
void hd_draw_receivers(const hd_slice *slice, const hd_slice_boxes *boxes, uint32_t lanes,
                       hd_receivers *map);

// The least that any receiver is sunward, within `margin` of one lane's footprint.
float hd_deepest_receiver(const hd_receivers *map, const hd_footprints *prints, uint32_t lane,
                          float margin);

#endif
