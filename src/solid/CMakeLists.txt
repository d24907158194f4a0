hulldown_library(hulldown_solid
  # polygons and trees
  booleans.c build.c cell.c facets.c file.c list.c mend.c nest.c polygon.c solid.c splitter.c
  # meshes and brushes
  brush_set.c brushes.c cards.c hills.c inflate.c model.c sight_lines.c surface.c surface_edges.c
  winding.c
  # why an object is hidden
  explain.c explain_rays.c
  # queries
  beams.c convex.c order.c probe.c spaces.c trace.c
  world_brushes.c world_find.c world_ground.c world_trace.c world_walk.c)
hulldown_use_internals(hulldown_solid)
