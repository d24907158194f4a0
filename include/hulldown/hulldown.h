/// @file
/// Hulldown tells an outdoor renderer which objects can be seen. This header has all of the culler.
#ifndef HULLDOWN_HULLDOWN_H
#define HULLDOWN_HULLDOWN_H

#include "base.h"
#include "camera.h"
#include "debug.h"
#include "edit.h"
#include "file.h"
#include "lamps.h"
#include "mover.h"
#include "objects.h"
#include "queries.h"
#include "reuse.h"
#include "shadows.h"
#include "shapes.h"
#include "surface.h"
#include "terrain.h"
#include "tile.h"
#include "view.h"
#include "world.h"

#endif
