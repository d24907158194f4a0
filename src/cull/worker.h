// The memory in which one thread culls sectors. A view makes it once, so frames allocate nothing.
#ifndef HD_CULL_WORKER_H
#define HD_CULL_WORKER_H

#include "base/memory.h"
#include "cull/brushes/brush_work.h"
#include "cull/object_marks.h"
#include "cull/rules.h"
#include "cull/surfaces/surface_work.h"
#include "cull/terrain/ground_marks.h"
#include "cull/terrain/sweep.h"

enum {
    // Nodes and packets that may wait for their layer. Past this, nodes are listed whole.
    HD_QUEUE_ROOM = 32768,
    HD_BATCH = 32,            // nodes that are tested before their children are queued
    HD_MAX_HELD_PACKETS = 64, // see kernel/second_looks.h
    HD_BATCH_ROOM = (HD_BATCH + 1) * HD_WIDTH,
    HD_BOX_TEST_BYTES = 384, // what a kernel keeps of one node or packet while its batch is tested
};

#define HD_NO_ENTRY UINT32_MAX

// How one tree's boxes lie in the sector: a corner is at `low` or `high`, plus its number times
// `step`. The two differ by a margin that covers every rounding in a test.
typedef struct hd_placement {
    float low[3], high[3], step[3];
    float origin[3];         // the tree's own
    hd_draw_range range;     // by the view's rules
    const char *children[2]; // its nodes and its packets
    const hd_object_tree *objects;
    const uint64_t *casting; // null if nothing in it casts a beam
    bool has_surfaces;       // that may be drawn
    uint32_t first_mark;     // the bit for its slot 0
    bool buried;             // some of its objects may lie under the terrain
    float ground_climb;      // a guess at how fast its terrain raises the horizon, metre for metre
} hd_placement;

// What a box must be tested against, beside the horizon: a bit for each of the walk's planes that
// it may cross, and this one if the view's rules may leave out something in it.
enum {
    HD_TEST_RANGE = 1 << HD_WIDTH,
    HD_TEST_PLANES = HD_TEST_RANGE - 1
};

// A node or a packet that waits for its layer.
typedef struct hd_queue_entry {
    uint32_t child;     // as in hd_node; or an index into the worker's `top_nodes`
    uint32_t placement; // an index into the worker's
    uint16_t tests;
    uint16_t lanes; // of a packet: a bit for each that is still to be tested
    uint32_t next;
} hd_queue_entry;

// The lists of a layer.
enum {
    HD_NODES,
    HD_PACKETS,
    HD_TOP_NODES,
    HD_QUEUE_LISTS
};

typedef struct hd_queue {
    uint32_t first[HD_MAX_LAYERS][HD_QUEUE_LISTS];
    hd_queue_entry *entries;
    uint32_t *spare; // the entries that are not in use, the most recently used last
    uint32_t spare_count;
    uint32_t capacity;
    uint32_t kept_room; // for the top tree and the object trees' roots, which are not listed whole
} hd_queue;

// What a batch of nodes leaves to be done, packed by vector stores with no branch on any lane.
typedef struct hd_batch {
    uint32_t child[HD_BATCH_ROOM], layer[HD_BATCH_ROOM];
    uint32_t placement[HD_BATCH_ROOM], tests[HD_BATCH_ROOM];
    uint32_t first_mark[HD_BATCH_ROOM], end_mark[HD_BATCH_ROOM];
} hd_batch;

typedef struct hd_worker {
    hd_horizon horizon;
    _Alignas(HD_CACHE_LINE) hd_sweep_room sweep;
    // Too large for a fibre's stack. Its type is each kernel's own.
    _Alignas(HD_CACHE_LINE) unsigned char box_tests[HD_BATCH * HD_BOX_TEST_BYTES];
    hd_batch batch;
    _Alignas(HD_CACHE_LINE) hd_brush_work brushes;
    hd_surface_work *surfaces; // not cleared, so that a world with none never touches it
    uint32_t clear_steps;      // how many of its `steps` have been
    hd_queue queue;
    hd_queue_entry held[HD_MAX_HELD_PACKETS];
    uint32_t first_mover[HD_MAX_LAYERS]; // of each layer's list: see kernel/movers.h
    uint32_t *next_mover;
    hd_placement *placements;      // of the object trees that the sector has entered
    const hd_top_node **top_nodes; // that it has queued

    // The result. All clear between frames.
    hd_object_marks objects;
    hd_ground_marks ground;
    uint64_t *mover_marks; // by index among its movers
    hd_counts counts;
} hd_worker;

// Null if memory runs out.
hd_worker *hd_worker_create(const hd_world *world);
void hd_worker_destroy(const hd_world *world, hd_worker *worker);

void hd_add_counts(const hd_counts *from, hd_counts *to);

// Moves the marks and the counts of `from` into `to`. Only the first `mover_count` movers may have
// any.
void hd_worker_hand_over(hd_worker *from, hd_worker *to, uint32_t mover_count);

// Clears all but the movers' marks.
void hd_worker_clear_static(hd_worker *worker);

void hd_worker_clear(const hd_world *world, hd_worker *worker);

#endif
