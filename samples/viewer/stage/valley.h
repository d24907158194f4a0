// The plan of the default scene, shared by its land and its village. The village is at the origin.
#ifndef VIEWER_VALLEY_H
#define VIEWER_VALLEY_H

#include "stage/stage.h"

#define VILLAGE_HEIGHT 5.5
#define RING_ROAD_RADIUS 88.0
#define WALL_RADIUS 150.0
#define LAKE_Y 760.0

// Where the river's middle is, at a distance north.
double river_x(double y);

// Metres to the middle of the nearer road.
double road_distance(double x, double y);

// The houses, the wall and the bridges.
void add_village(stage *stage, uint64_t *random);

// Lorries and boats. Call it after every other object has been added.
void add_traffic(stage *stage, uint64_t *random);

#endif
