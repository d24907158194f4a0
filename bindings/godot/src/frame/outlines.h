// The frozen view: lines round what is hidden, and along the edges of each frozen camera's view.
#pragma once

#include "frame/eyes.h"
#include "frame/lighting.h"

typedef struct outlines {
    gd_rid shader, material, mesh, instance;
    LIST(gd_vector3) drawn; ///< The ends of the lines in `mesh`.
} outlines;

void outlines_draw(outlines *o, gd_object world, const eyes *frozen, const box_list *hidden);

/// Takes the lines away, and frees all that they used.
void outlines_clear(outlines *o);
