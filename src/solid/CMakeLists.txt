hulldown_library(hulldown_solid
  arguments.c
  bsp/booleans.c bsp/build.c bsp/bvh.c bsp/cards.c bsp/cell.c bsp/portals.c bsp/file.c bsp/floor.c bsp/merge.c
  bsp/dipoles.c bsp/from_mesh.c bsp/polygon.c bsp/sight_lines.c bsp/solid.c bsp/splitter.c bsp/surface.c
  bsp/surface_edges.c bsp/winding.c
  explain/explain.c explain/blockers.c
  fit/brush_builder.c fit/brushes.c fit/hills.c fit/inflate.c
  query/beam_tree.c query/sweep.c query/order.c query/probe.c query/spaces.c query/trace.c
  query/world_brushes.c query/world_find.c query/world_ground.c query/world_surfaces.c
  query/world_trace.c query/world_walk.c)
hulldown_use_internals(hulldown_solid)
