// The list of a renderer that has no culler: every tile and every object, grouped the same way.
#ifndef VIEWER_EVERYTHING_H
#define VIEWER_EVERYTHING_H

#include "visibility.h"

typedef struct everything {
    const stage *stage;
    uint32_t *ids, *tiles;
    uint8_t *lods;    // of each object
    hd_group *groups; // room for every kind and level
} everything;

everything everything_create(const stage *stage);
void everything_free(everything *all);

// Each group's ids rise. `levels` is optional: the objects in it keep the
// level of detail that they have there, so that no rounding of a distance can tell the two lists
// apart.
hd_visible everything_list(everything *all, const double eye[3], const hd_visible *levels);

#endif
