// A terrain in Embree's own triangles.
#ifndef HD_ORACLE_MESH_H
#define HD_ORACLE_MESH_H

#include "sheet.h"

#include <embree3/rtcore.h>

// Not yet committed, and relative to `centre`. Null if there is no terrain.
RTCGeometry sheet_mesh(RTCDevice device, const sheet *ground, const double centre[3]);

#endif
