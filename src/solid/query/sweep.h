// Where a moving body first touches a convex obstacle.
#ifndef HD_SOLID_QUERY_SWEEP_H
#define HD_SOLID_QUERY_SWEEP_H

#include "solid/query/probe.h"

// A convex set, known by its farthest point along any direction.
typedef struct hd_convex {
    hd_vector (*farthest)(const void *shape, hd_vector direction);
    const void *shape;
    hd_vector middle; // a point well inside
} hd_convex;

// Whether `body`, set off from `start`, meets `obstacle` within its reach while moving into it.
bool hd_sweep_convex(const hd_probe *body, hd_vector start, const hd_convex *obstacle,
                     hd_contact *contact);

// The same for a flat convex polygon, from either side.
bool hd_sweep_polygon(const hd_probe *body, hd_vector start, const hd_vector *corners,
                      uint32_t count, hd_contact *contact);

#endif
