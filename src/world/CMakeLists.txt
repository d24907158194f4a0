target_sources(hulldown PRIVATE
  attach.c build.c fault.c huge_page_arena.c space.c steps.c tile.c tile_tree.c world.c
  brushes/brush.c brushes/convexity.c brushes/shape.c brushes/stand.c
  file/file.c file/ground_section.c file/model_section.c file/tile_section.c file/tree_section.c
  objects/id_index.c objects/loose.c objects/model.c objects/mover.c objects/partition.c
  objects/slots.c objects/source.c
  terrain/blocks.c terrain/ground.c terrain/lines.c terrain/pyramid.c terrain/terrain.c)
