/// @file
/// Solid geometry beside the culler: brushes made from models, and exact queries on a world.
/// Link `hulldown::solid` for these. A program that only culls needs none of it.
#ifndef HULLDOWN_SOLID_H
#define HULLDOWN_SOLID_H

#include "explain.h"
#include "solid_brushes.h"
#include "solid_file.h"
#include "solid_mesh.h"
#include "solid_query.h"
#include "solid_sight.h"
#include "solid_spaces.h"
#include "solid_tree.h"
#include "solid_world.h"

#endif
