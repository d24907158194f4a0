// The horizon's calls. Each starts with `horizon_`, and takes the horizon and nothing of the walk.
//
//     horizon_reset()              once for each sector                              commit.h
//
// Then in each depth layer:
//
//     horizon_advance()            moves on to the layer's depth                     commit.h
//
//     horizon_raise_to_row()       add what hides all under its top...               ground.h
//     horizon_raise_to_brush()
//     horizon_add_spans()          ...or lies between two slopes...                  spans.h
//     horizon_add_level_spans()                                                      canopy.h
//     horizon_add_sliver()         ...or covers only part of a column                slivers.h
//
//     horizon_open_gap()           exempt some slopes from the ground, before it rises   gaps.h
//     horizon_close_gaps()
//
//     horizon_commit()             makes all that count                              commit.h
//
//     horizon_past_ground()        tell which of eight rectangles may show           tests.h
//     horizon_past_spans()
//
// horizon_fault() in validate.h checks all that must hold after a commit.
//
// Each addition notes what it has changed. A test before the commit is safe, and hides less.
#ifndef HD_CULL_KERNEL_HORIZON_HORIZON_H
#define HD_CULL_KERNEL_HORIZON_HORIZON_H

#include "cull/kernel/horizon/commit.h"
#include "cull/kernel/horizon/ground.h"
#include "cull/kernel/horizon/record.h"
#include "cull/kernel/horizon/slivers.h"
#include "cull/kernel/horizon/tests.h"
#include "cull/kernel/horizon/validate.h"

#endif
