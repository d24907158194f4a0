// A sector: a run of columns on one face of the horizon, culled on its own.
//
// In a sector's axes, `depth` runs away from the eye along a world axis, `across` along the
// other level one, and `rise` upward. On a level face, depth runs along z, and the others along x
// and y. Every line of sight is then a point on the face:
//
//     perspective     bearing = across / depth             slope = rise / depth
//     orthographic    bearing = across - lean[0] * depth   slope = rise - lean[1] * depth
//
// The cut into sectors never depends on the number of threads, and so neither does the list.
#ifndef HD_CULL_SECTOR_H
#define HD_CULL_SECTOR_H

#include "cull/frustum.h"
#include "cull/numbers.h"
#include "cull/tuning.h"

#include <string.h>

enum {
    HD_MAX_COLUMNS = 2048, // in one sector, so that its horizon stays in the nearest caches
    HD_MAX_LAYERS = 1024,
    HD_MAX_SECTORS = 16,
    HD_MAX_WELD_COLUMNS = 64, // bounds the work for a weld that is set very wide
};

typedef struct hd_sector {
    bool orthographic;
    int axis[3];   // the world's axes for depth, across and rise. Rise is z unless depth is.
    float sign;    // 1 if depth grows along its axis, or else -1
    float lean[2]; // orthographic only

    uint32_t columns;   // a multiple of HD_WIDTH
    float left;         // the bearing of the first column's left edge
    float column_scale; // columns for each unit of bearing
    float widest;       // the greatest magnitude of any bearing
    float inverse_widest;
    float lowest_slope; // of any line of sight
    float highest_slope;
    bool bordered[2]; // whether another face takes over below a slope of -1, and above one of 1
    float share;      // of the view's columns
    uint32_t brush_budget;

    // A depth's layer is read from the leading bits of `depth * layer_scale + layer_bias`, as a
    // float of at most `layer_limit`. Layers are evenly thick from one power of two to the next,
    // and an orthographic view has only those from 1 to 2.
    float layer_scale, layer_bias, layer_limit;
    int layer_shift;
    uint32_t layer_base; // the leading bits of layer 0
    uint32_t layer_count;
} hd_sector;

// Covers the view with up to HD_MAX_SECTORS sectors, and returns how many.
uint32_t hd_plan_sectors(const hd_world *world, const hd_frustum *frustum, const hd_tuning *tuning,
                         hd_sector *sectors);

// Whether rise is z. If not, the terrain hides nothing, and a trunk's outline is no rectangle.
static inline bool hd_sector_is_upright(const hd_sector *sector) {
    return sector->axis[2] == 2;
}

// A direction or an eye-relative point as depth, across and rise.
static inline hd_vector hd_in_sector(const hd_sector *sector, hd_vector v) {
    return (hd_vector){sector->sign * hd_along(v, sector->axis[0]), hd_along(v, sector->axis[1]),
                       hd_along(v, sector->axis[2])};
}

// Where a point lies among the columns: column i runs from i to i + 1.
static inline double hd_column_of(const hd_sector *sector, double depth, double across) {
    double bearing = sector->orthographic ? across - sector->lean[0] * depth : across / depth;
    return (bearing - sector->left) * sector->column_scale;
}

// The other way round.
static inline double hd_across_of(const hd_sector *sector, double depth, double column) {
    double bearing = sector->left + column / sector->column_scale;
    return sector->orthographic ? bearing + sector->lean[0] * depth : bearing * depth;
}

// Nothing in `layer` is nearer than this.
static inline double hd_layer_depth(const hd_sector *sector, uint32_t layer) {
    if (layer == 0) return -HD_UNBOUNDED;
    uint32_t bits = (sector->layer_base + layer) << sector->layer_shift;
    float start;
    memcpy(&start, &bits, sizeof start);
    // Scaling and biasing a depth rounds it twice, perhaps up into this layer.
    double rounding = 0x1p-22 * (start + fabsf(sector->layer_bias));
    return (start - rounding - sector->layer_bias) / sector->layer_scale;
}

#endif
