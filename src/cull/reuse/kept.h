// A wide cull that is kept for the frames that follow: its region, and all that it marked.
//
// The objects' boxes are copied side by side, on their trees' own grids. So a frame reads one short
// stream with no tree to descend, and applies the rules with the very sums of an ordinary frame.
// The stream is cut into chunks of neighbours. Most chunks lie wholly in view and within one level
// of detail, and a frame copies their ids straight to their group with no look at their boxes.
#ifndef HD_CULL_REUSE_KEPT_H
#define HD_CULL_REUSE_KEPT_H

#include "cull/lists/filter.h"
#include "cull/worker.h"

// The chunks of one tree, or of the terrain's tiles.
typedef struct hd_kept_run {
    const hd_object_tree *objects; // null for the tiles
    double start[3];               // of its grid, in world space
    float step[3];
    uint32_t first_chunk, end_chunk;
} hd_kept_run;

typedef struct hd_kept_chunks {
    uint32_t *sides[3];     // as for the boxes in them
    uint32_t *first;        // of those boxes; the next chunk's is their end
    uint32_t *diagonals[2]; // the least and the greatest of theirs: floats, as bits
    uint32_t count;
} hd_kept_chunks;

// Each array has HD_WIDTH places to spare.
typedef struct hd_kept_boxes {
    uint32_t *sides[3]; // along each axis: the least in the low 16 bits, and the greatest above
    uint32_t *ids, *slots;
    uint32_t *kinds; // only in the runs of trees that have several
    uint32_t count;
    hd_kept_chunks chunks;
} hd_kept_boxes;

// The boxes that are added next are its own.
static inline void hd_start_chunk(hd_kept_boxes *boxes, hd_grid_box bounds, float least_diagonal,
                                  float greatest_diagonal) {
    hd_kept_chunks *chunks = &boxes->chunks;
    const uint32_t at = chunks->count++;
    for (int axis = 0; axis < 3; axis++)
        chunks->sides[axis][at] = bounds.corner[0][axis] | (uint32_t)bounds.corner[1][axis] << 16;
    chunks->first[at] = boxes->count;
    memcpy(&chunks->diagonals[0][at], &least_diagonal, sizeof(float));
    memcpy(&chunks->diagonals[1][at], &greatest_diagonal, sizeof(float));
}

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

    hd_kept_boxes boxes;
    uint32_t *words;      // holds all their arrays
    uint32_t object_room; // among them, beside that for the tiles
    hd_kept_run *runs;    // of the trees
    uint32_t run_count;
    hd_kept_run ground;
    hd_id_span *spans; // room for a frame's: one for each chunk

    // The frame before, which tells where the camera is going.
    bool has_last_frame;
    hd_frustum last_frustum;
    uint64_t last_revision;
} hd_kept;

// What a frame asks of one run.
typedef struct hd_refinement {
    const hd_kept_boxes *kept;
    const hd_kept_run *run;
    // Those of the frustum that the run may cross: facing in, and for points on its grid.
    float planes[HD_FRUSTUM_PLANES][4];
    uint32_t plane_count;
    const hd_tree_filter *filter; // null if no rule is to be applied, and no key found
    const uint32_t *values;       // the kept `ids` or `slots`
    hd_id_spans *spans;           // takes the chunks that have one key, if keys are wanted
} hd_refinement;

struct hd_kernel;

// Null if memory runs out.
hd_kept *hd_kept_create(const hd_world *world);
void hd_kept_destroy(const hd_world *world, hd_kept *kept);

// Keeps what `worker` has marked in the frustum that `kept` has, and sets its `state`.
void hd_keep_marks(const hd_world *world, const struct hd_kernel *kernel,
                   const hd_view_desc *settings, hd_worker *worker, hd_kept *kept);

#endif
