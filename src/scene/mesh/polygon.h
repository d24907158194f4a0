// The polygons of an OBJ file, which may be concave, and need not be flat.
#ifndef HD_SCENE_POLYGON_H
#define HD_SCENE_POLYGON_H

#include <stdbool.h>
#include <stdint.h>

typedef struct polygon {
    const double *points;    // x, y and z of each.
    const uint32_t *corners; // Into `points`.
    uint32_t count;          // At least 3.
} polygon;

// Whether its corners leave its plane by more than a file's rounding would explain.
bool hd_polygon_is_bent(const polygon *face);

// Whether it is convex, seen along its normal, allowing for a file's rounding.
bool hd_polygon_is_convex(const polygon *face);

// Writes `count` - 2 triangles, each as three places in `corners`, by ear clipping. `ring` is
// scratch for `count` numbers.
//
// A bent polygon has a different surface for each triangulation, and a renderer may draw any. With
// `outward` 1 this takes the surface that lies farthest back from the polygon's counter-clockwise
// side, with -1 from the other side, and with 0 any.
//
// Returns false if that cannot be done, as for a polygon that crosses itself. The triangles then
// cover about what is drawn, and must hide nothing.
bool hd_triangulate(const polygon *face, int outward, uint32_t *ring, uint32_t *triangles);

#endif
