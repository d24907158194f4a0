// The record of a cull, from which queries are answered: snapshots of each sector's horizon, taken
// as the walk moves outward. A snapshot hides what its horizon did, from its own depth on.
#ifndef HD_CULL_QUERIES_RECORD_H
#define HD_CULL_QUERIES_RECORD_H

#include "cull/surfaces/depth_buffer.h"

// Its parts are places in the sector's `room`. kernel/queries/snapshots.h writes and reads them.
typedef struct hd_snapshot {
    float depth;
    uint32_t ground;
    uint32_t spans; // zero if none floats
    // The last one that is nearer by more than a depth image may overlook.
    uint32_t much_nearer;
} hd_snapshot;

typedef struct hd_sector_record {
    hd_sector sector;
    uint32_t *room; // the exact beams, then the snapshots
    uint32_t room_size, used;
    uint32_t beam_count;
    uint32_t layer_step; // from one snapshot to the next; a power of two
    // From near to far. The first hides only what is under the view.
    hd_snapshot snapshots[HD_MAX_LAYERS + 1];
    uint32_t snapshot_count;
    uint16_t snapshot_of_layer[HD_MAX_LAYERS];
    uint32_t layers_known;    // the entries of `snapshot_of_layer` that are filled
    hd_depth_buffer surfaces; // as the walk left it
} hd_sector_record;

typedef struct hd_eye_record {
    hd_frustum frustum;
    float planes[HD_FRUSTUM_PLANES][4];      // the frustum's, facing outward
    float fringe_end[4], sector_sides[4][4]; // its fringe is behind the first and any of the others
    hd_sector_record sectors[HD_MAX_SECTORS];
    uint32_t sector_count;
    uint32_t *room;
    uint32_t room_size;
    int16_t *cells; // HD_VIEW_CELLS of them
} hd_eye_record;

typedef struct hd_cull_record {
    hd_eye_record eyes[2];
    uint32_t eye_count;      // zero unless the last cull succeeded
    uint64_t revision;       // of the world at that cull
    bool has_movers;         // whether any may have hidden anything...
    uint64_t mover_revision; // ...as they were then
    uint32_t *room;
    int16_t *cells;
} hd_cull_record;

// Null if memory runs out.
hd_cull_record *hd_record_create(const hd_allocator *allocator);
void hd_record_destroy(const hd_allocator *allocator, hd_cull_record *record);

// Starts the record of a cull with one eye or two.
void hd_record_cull(hd_cull_record *record, const hd_world *world, uint32_t eye_count,
                    bool has_movers);

// Shares an eye's room among its sectors, so that their threads need not meet.
void hd_record_sectors(hd_eye_record *eye, const hd_frustum *frustum, const hd_tuning *tuning,
                       const hd_sector *sectors, uint32_t count);

enum {
    HD_QUERY_RUN = 128
};

// Boxes to be asked about, from the eye and with z up: the least x, y and z, and then the greatest.
typedef struct hd_query_run {
    float sides[6][HD_QUERY_RUN + HD_WIDTH];
    uint32_t count; // they are followed by zeros up to a multiple of HD_WIDTH
} hd_query_run;

// How the pixels of a depth image look into the world. A pixel's lines of sight pass through
// `first + column * across + row * down`, give or take half a step each way. That is at a distance
// of 1 along the view in perspective, and of 0 in an orthographic view.
typedef struct hd_pixel_grid {
    uint32_t width, height;
    hd_vector first, across, down;
    // At a distance t, no point of a pixel has a greater depth than `depth[0] + column * depth[1] +
    // row * depth[2]`, plus `by_distance` over t in perspective and times t otherwise. These depths
    // grow with distance, from `nearest` to `farthest`. The camera's own are `sign` times them.
    double depth[3], by_distance;
    float nearest, farthest, sign;
} hd_pixel_grid;

#endif
