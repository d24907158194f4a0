target_sources(hulldown PRIVATE attach.c brush.c build.c convexity.c fault.c ground.c
  id_index.c loose.c model.c mover.c partition.c shape.c slab.c slots.c source.c space.c stand.c
  steps.c terrain.c tile.c tile_tree.c world.c)
add_subdirectory(file)
