// Seeded views of a stage.
#ifndef VIEWER_PATH_H
#define VIEWER_PATH_H

#include "visibility.h"

// At eye height in the middle 70% of the populated area, at any heading and nearly level.
hd_pose pose_on_foot(const visibility *pass, uint64_t *random);

// In turn: beside an object, anywhere on foot, and in the air over an object. Never among its
// brushes.
hd_pose pose_on_tour(const visibility *pass, uint32_t stop, uint64_t *random);

// As --camera takes it.
typedef struct pose_text {
    char text[160];
} pose_text;

pose_text describe_pose(const hd_pose *pose);

#endif
