// A walker who collides with the world that the culler uses: its terrain and its brushes.
#ifndef VIEWER_WALK_H
#define VIEWER_WALK_H

#include "stage/stage.h"

typedef struct walker {
    double rising; // metres a second
    bool on_ground;
} walker;

// Puts `eye` at head height over what is below it. Returns false, and leaves it, if nothing is.
bool walker_land(walker *walker, const stage *stage, const hd_world *world, double eye[3]);

// Walks by `stride`, east and north, and falls for `seconds`.
void walker_step(walker *walker, const stage *stage, const hd_world *world, double eye[3],
                 const double stride[2], double seconds);

void walker_jump(walker *walker);

#endif
