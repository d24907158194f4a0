// Seeded views of a stage.
#ifndef VIEWER_PATH_H
#define VIEWER_PATH_H

#include "stage/stage.h"

// At eye height in the middle 70% of the populated area, at any heading and nearly level.
hd_pose pose_on_foot(const stage *stage, uint64_t *random);

// In turn: beside an object, anywhere on foot, and in the air over an object. Never inside one.
hd_pose pose_on_tour(const stage *stage, uint32_t stop, uint64_t *random);

// As --camera takes it.
typedef struct pose_text {
    char text[160];
} pose_text;

pose_text describe_pose(const hd_pose *pose);

#endif
