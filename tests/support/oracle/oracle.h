// The ray oracle: what a camera truly sees. It takes the public types and none of the culler's
// code.
//
// A ray runs from the near plane to the far plane. It is stopped where it enters a brush, meets a
// drawn side of a surface's triangle or passes down through the terrain, as in a renderer that
// drops back faces. So a brush in which a ray starts does not stop it. Objects stop nothing.
//
// Embree finds what a ray comes near, and every verdict is then reached in double precision.
#ifndef HD_ORACLE_ORACLE_H
#define HD_ORACLE_ORACLE_H

#include "lens.h"
#include "sheet.h"
#include "support/random.h"

#include <hulldown/world.h>

typedef struct oracle oracle;

// A grid of rays, one through the centre of each pixel.
typedef struct screen {
    lens eye;
    uint32_t width, height;
} screen;

// An object, by its place in the world's batches, and a pixel whose ray reaches it.
typedef struct sighting {
    uint32_t object, pixel;
} sighting;

// Copies the objects, brushes and surfaces of `desc`, and refers to its terrain's arrays.
oracle *oracle_create(const hd_world_desc *desc, diagonal cut);
void oracle_destroy(oracle *truth);

// The terrain. Only `has_underside` may be changed.
sheet *oracle_ground(oracle *truth);

// Leaves objects out, as a view's rules do: no ray reaches them, and they stop none.
// `omitted` has a flag for each object and is not copied. Null brings them all back.
void oracle_omit(oracle *truth, const bool *omitted);

// Takes rays as reflections of what `real_eye` looks at. One that starts under the ground, where
// that eye cannot see the water, reaches nothing. The point is not copied. Null ends it.
void oracle_reflect(oracle *truth, const double *real_eye);

uint32_t oracle_object_count(const oracle *truth);
uint32_t oracle_object_id(const oracle *truth, uint32_t object);
hd_box oracle_object_bounds(const oracle *truth, uint32_t object);

// Encloses a terrain tile. Inverted if the tile is all holes.
hd_box oracle_tile_bounds(const oracle *truth, uint32_t tile);

// The first t at which `line` is in an object's bounds, or infinity.
double oracle_object_entry(const oracle *truth, uint32_t object, const ray *line);

// The t at which `line` is stopped, or infinity. `*tile` gets the terrain tile that stopped it, or
// HD_NO_ID.
double oracle_trace(oracle *truth, const ray *line, uint32_t *tile);

// Whether `line` reaches an object's bounds. Given a `weld` above zero and up to 1 cm, a line that
// passes that close to two occluders has gone through a closed gap, and reaches nothing. Two
// triangles must lie on opposite sides of it for that.
bool oracle_reaches(oracle *truth, const ray *line, uint32_t object, double weld);

// The same for the surface of a terrain tile.
bool oracle_reaches_tile(oracle *truth, const ray *line, uint32_t tile, double weld);

// Aims `rays` rays at an object's corners, edges and random points. True if one reaches it.
bool oracle_aim(oracle *truth, const lens *eye, uint32_t object, uint32_t rays, double weld,
                rng *random, spot *witness);

// Aims rays at a corner and a random point of each cell of a terrain tile.
bool oracle_aim_at_tile(oracle *truth, const lens *eye, uint32_t tile, double weld, rng *random,
                        spot *witness);

// Fills `depths` with the t at which each pixel's ray is stopped, and `tiles` as oracle_trace()
// does.
void oracle_depths(oracle *truth, const screen *grid, float *depths, uint32_t *tiles);

// The same depths several times as fast: in single precision, and by packets.
void oracle_draft_depths(oracle *truth, const screen *grid, float *depths);

// Lists each object that a pixel's ray meets before its depth. `seen` has room for every object.
uint32_t oracle_sightings(const oracle *truth, const screen *grid, const float *depths,
                          sighting *seen);

// Checks a sighting in double precision. If its own pixel fails, tries the object's other pixels.
bool oracle_confirm(oracle *truth, const screen *grid, sighting *seen, double weld);

#endif
