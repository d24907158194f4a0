// A wide cull that is kept for the frames that follow: its region, and all that it marked.
//
// The objects' boxes are copied side by side, on their trees' own grids. So a frame reads one short
// stream with no tree to descend, and applies the rules with the very sums of an ordinary frame.
#ifndef HD_CULL_REUSE_KEPT_H
#define HD_CULL_REUSE_KEPT_H

#include "cull/lists/filter.h"
#include "cull/worker.h"

// The kept objects of one tree.
typedef struct hd_kept_run {
    const hd_object_tree *objects;
    uint32_t first, end;
} hd_kept_run;

// Each array has HD_WIDTH places past `room`.
typedef struct hd_kept_objects {
    uint32_t *sides[3]; // along each axis: the least in the low 16 bits, and the greatest above
    uint32_t *ids, *slots;
    uint32_t *kinds; // only in the runs of trees that have several
    uint32_t count, room;
} hd_kept_objects;

typedef struct hd_kept_tile {
    hd_box bounds; // in world space, however the terrain is drawn from any of the eyes
    uint32_t id;
} hd_kept_tile;

typedef enum hd_kept_state {
    HD_NOTHING_KEPT,
    HD_KEPT,
    HD_TOO_LONG_TO_KEEP, // ordinary frames serve its region
} hd_kept_state;

typedef struct hd_kept {
    hd_kept_state state;
    hd_frustum frustum; // the wide one
    hd_rules rules;
    uint64_t revision; // of the world, less its movers
    hd_counts counts;  // the work that no frame has reported yet

    hd_kept_objects objects;
    hd_kept_run *runs;
    hd_kept_tile *tiles;
    uint32_t *tile_ids; // room to list them in
    uint32_t run_count, tile_count;

    // The frame before, which tells where the camera is going.
    bool has_last_frame;
    hd_frustum last_frustum;
    uint64_t last_revision;
} hd_kept;

// What a frame asks of one run.
typedef struct hd_refinement {
    const hd_kept_objects *kept;
    hd_kept_run run;
    // Those of the frustum that the run may cross: facing in, and for points on the tree's grid.
    float planes[HD_FRUSTUM_PLANES][4];
    uint32_t plane_count;
    const hd_tree_filter *filter; // null if no rule is to be applied, and no key found
    const uint32_t *values;       // the kept `ids` or `slots`
} hd_refinement;

struct hd_kernel;

// Null if memory runs out.
hd_kept *hd_kept_create(const hd_world *world);
void hd_kept_destroy(const hd_world *world, hd_kept *kept);

// Keeps what `worker` has marked in the frustum that `kept` has, and sets its `state`.
void hd_keep_marks(const hd_world *world, const struct hd_kernel *kernel,
                   const hd_view_desc *settings, hd_worker *worker, hd_kept *kept);

#endif
