// Random soups of triangles, and random worlds that hold them.
#ifndef HD_PROMISE_SURFACE_SOUPS_H
#define HD_PROMISE_SURFACE_SOUPS_H

#include "random_world.h"
#include "surface_mesh.h"

// These go on from random_world.h's ingredients.
typedef enum surface_ingredient {
    WITH_FREE_SOUPS = 1 << 8,
    WITH_INSTANCED_SOUPS = 1 << 9,
    WITH_MESH_HILLS = 1 << 10, // in chunks, which cut through any terrain
    WITH_ODD_MODELS = 1 << 11, // instances of models in odd units, and far from their pivots
    WITH_SOUPS = WITH_FREE_SOUPS | WITH_INSTANCED_SOUPS,
    WITH_SURFACES = WITH_SOUPS | WITH_MESH_HILLS
} surface_ingredient;

// About the unit cube: open or closed, self-crossing, folded or not manifold, and often spoilt by
// missing, reversed, doubled, see-through and degenerate triangles.
mesh *random_soup(sketch *plan);

// Adds a free one, stretched and turned, in the grove.
void add_free_soup(const random_world *land);

// random_world_fill(), and then the surfaces.
random_world random_world_with_surfaces(sketch *plan, unsigned ingredients);

#endif
