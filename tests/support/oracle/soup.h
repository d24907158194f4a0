// Surfaces as plain lists of triangles, and where a line meets one, in double precision.
#ifndef HD_ORACLE_SOUP_H
#define HD_ORACLE_SOUP_H

#include "lens.h"

#include <hulldown/surface.h>

// A triangle that is drawn opaque. Its front runs counter-clockwise.
typedef struct facet {
    double corners[3][3];
    bool two_sided;
} facet;

typedef struct soup {
    facet *facets; // to be freed
    uint32_t count;
    hd_box bounds; // of the see-through triangles too; inverted if there are none at all
} soup;

soup soup_of(const hd_surface_desc *surfaces, uint32_t count);

// A copy that `transform` has moved.
soup soup_placed(const soup *model, const hd_transform *transform);

// Where a transform puts a facet. As in glTF, one that mirrors turns the winding round.
facet facet_placed(const facet *local, const hd_transform *transform);

// The point of a facet that lies nearest to a line.
typedef struct approach {
    double t;
    double metres;    // zero where the line goes through
    double offset[2]; // from the line to that point, along two axes that depend on the line alone
} approach;

// False if the whole line of `line` looks at a side of the facet that is not drawn, or at no area.
bool facet_approach(const facet *triangle, const ray *line, approach *nearest);

#endif
