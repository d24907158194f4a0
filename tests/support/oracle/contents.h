// What the oracle's files share.
#ifndef HD_ORACLE_CONTENTS_H
#define HD_ORACLE_CONTENTS_H

#include "oracle.h"
#include "shape.h"
#include "soup.h"

#include <embree3/rtcore.h>

// Occluders grow by this many metres, so that rounding opens no crack between two that touch.
// Objects grow by twice as much, so that one that is flush with an occluder is reached.
#define ORACLE_SKIN 1e-7

// The geometries of an Embree scene.
enum {
    BRUSHES,
    CELLS,
    FIRST_INSTANCE
};

// The surfaces of a model, or free ones.
typedef struct shared_soup {
    const oracle *truth;
    soup triangles;
    double centre[3]; // where Embree's floats count from
    double stretch;   // the longest that a metre of the world is in its own space
} shared_soup;

typedef struct soup_instance {
    hd_transform to_world;
    uint32_t soup, owner;
} soup_instance;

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
    shared_soup *soups; // first one for each model
    soup_instance *instances;
    uint32_t soup_count, instance_count;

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

// Keeps `triangles`, and returns their index in `soups`.
uint32_t oracle_add_soup(oracle *truth, soup triangles);

// Stands a soup in the world. A null `transform` leaves it where it is.
void oracle_place_soup(oracle *truth, uint32_t index, const hd_transform *transform,
                       uint32_t owner);

// Whether an instance is so flat that it takes an entry of `soups` for itself.
bool oracle_copies_soup(const hd_transform *transform);

// Grows `bounds` round every instance.
void oracle_include_soups(const oracle *truth, hd_box *bounds);

// Makes the geometry of a soup, relative to its centre, and does not commit it.
typedef RTCGeometry soup_geometry(shared_soup *shared);

// Adds every instance to `scene`, from FIRST_INSTANCE on.
void oracle_attach_soups(oracle *truth, RTCScene scene, soup_geometry *geometry_of);

// The instance that Embree's ray is in.
static inline const soup_instance *oracle_instance(const oracle *truth,
                                                   const struct RTCIntersectContext *context) {
    return &truth->instances[context->instID[0] - FIRST_INSTANCE];
}

// A box as Embree takes it: relative to `centre`, and grown by `padding`.
struct RTCBounds padded_bounds(const hd_box *box, const double centre[3], double padding);

// The t at which `line` enters a brush grown by `margin`, or infinity if it starts past that.
double oracle_brush_entry(const oracle *truth, uint32_t brush, const ray *line, double margin);

// The terrain tile that holds a cell.
uint32_t oracle_tile_of(const oracle *truth, uint32_t cell);

// Steps `*cell` through the cells of a tile that are not holes. Start it at HD_NO_ID.
bool oracle_next_cell(const oracle *truth, uint32_t tile, uint32_t *cell);

#endif
