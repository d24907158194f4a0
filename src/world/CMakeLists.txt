target_sources(hulldown PRIVATE
  attach.c build.c capacity.c fault.c huge_page_arena.c space.c steps.c tile.c tile_build.c world.c
  brushes/brush.c brushes/convexity.c brushes/rows.c brushes/shape.c brushes/touching.c
  edit/change.c edit/edit.c edit/insertion.c edit/overflows.c
  file/ground_section.c file/load.c file/model_section.c file/object_section.c file/save.c file/tree_section.c
  file/surface_section.c file/version_1.c
  movers/batch.c movers/mover.c movers/octree.c
  objects/added_model.c objects/arrange.c objects/slot_copy.c objects/gather.c
  objects/proxy_switch.c objects/id_directory.c objects/id_index.c objects/loose.c objects/model.c
  objects/object_tree.c objects/partition.c objects/population.c objects/source.c
  objects/rebuild_list.c objects/tile_trees.c objects/top_tree.c objects/tree_building.c
  surfaces/adjacency.c surfaces/assembly.c surfaces/cluster_tree.c surfaces/clustering.c surfaces/packing.c
  surfaces/search.c surfaces/slots.c surfaces/soup.c surfaces/surface.c surfaces/weld.c
  terrain/blocks.c terrain/cover.c terrain/ground.c terrain/lines.c
  terrain/pyramid.c terrain/terrain.c)
