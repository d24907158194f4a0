// Runs a worked case: a sketch whose objects are marked to stay or to be culled.
#ifndef HD_PROMISE_CASE_H
#define HD_PROMISE_CASE_H

#include "cameras.h"
#include "sketch.h"

#define EYE ((xyz){0, 0, 1.7})

typedef struct viewing {
    hd_camera cameras[2];
    bool stereo;
    hd_view_desc base;          // such as the terrain's margin
    const float *drawn_heights; // if the renderer's terrain is not the world's
    bool on_water;              // see oracle_reflect()
    double real_eye[3];
} viewing;

// Draws one case of a kind, and says how it is viewed.
typedef viewing case_maker(sketch *plan);

// Proves several cases of a kind, each also with its brushes in another order and with bystanders
// all round, for which only the promise holds.
void prove(case_maker *make, turning turns);

viewing from_pose(hd_pose pose);

// From EYE along +y, give or take a few degrees and any small roll.
viewing looking_ahead(sketch *plan);

// Level terrain of square cells, which reaches 32 of them each way.
void level_ground(sketch *plan, double cell);

// Adds a wall `distance` ahead of `eye` and off to the right, with an object that it must cull.
void add_hidden_object(sketch *plan, xyz eye, double distance);

// The point that lies `times` as far from `eye` as `through`, on the same line.
xyz beyond(xyz eye, xyz through, double times);

#endif
