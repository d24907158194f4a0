// What the oracle's files share.
#ifndef HD_ORACLE_CONTENTS_H
#define HD_ORACLE_CONTENTS_H

#include "oracle.h"
#include "shape.h"

#include <embree3/rtcore.h>

// Occluders grow by this many metres, so that rounding opens no crack between two that touch.
// Objects grow by twice as much, so that one that is flush with an occluder is reached.
#define ORACLE_SKIN 1e-7

struct oracle {
    sheet ground;
    shape *objects, *brushes;
    uint32_t *ids;
    uint32_t *owners;       // of each brush: its object, or HD_NO_ID for a free one
    const bool *omitted;    // see oracle_omit()
    const double *real_eye; // see oracle_reflect()
    uint32_t object_count, brush_count;
    shape *parts; // of each model: its outline, then its brushes
    uint32_t *first_parts, part_count;

    // Embree's floats count from the centre of `bounds`, which encloses the occluders. Each box
    // that it is given grows by `padding`, which outweighs their rounding and any weld.
    hd_box bounds;
    double centre[3], padding;
    uint32_t block_side; // cells each way in one of the exact scene's terrain primitives
    RTCDevice device;
    RTCScene exact, draft; // each built at its first use
};

static inline bool oracle_omits(const oracle *truth, uint32_t object) {
    return truth->omitted && object != HD_NO_ID && truth->omitted[object];
}

// A scene with the brushes as its geometry 0. The caller commits it.
RTCScene oracle_new_scene(oracle *truth, RTCIntersectFunctionN intersect,
                          RTCOccludedFunctionN occluded);

// Gives Embree a box in world space.
void oracle_pad_bounds(const oracle *truth, const hd_box *box, struct RTCBounds *padded);

// The t at which `line` enters a brush grown by `margin`, or infinity if it starts past that.
double oracle_brush_entry(const oracle *truth, uint32_t brush, const ray *line, double margin);

// The terrain tile that holds a cell.
uint32_t oracle_tile_of(const oracle *truth, uint32_t cell);

// Steps `*cell` through the cells of a tile that are not holes. Start it at HD_NO_ID.
bool oracle_next_cell(const oracle *truth, uint32_t tile, uint32_t *cell);

#endif
