hulldown_library(hulldown_solid
  convex.c probe.c world_brushes.c world_find.c world_ground.c world_trace.c world_walk.c)
hulldown_use_internals(hulldown_solid)
