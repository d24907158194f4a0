target_sources(hulldown PRIVATE
  # a view's lists
  groups.c ordering.c sieve.c sort.c tile_order.c
  # shadow casters
  casters.c ground_fit.c receivers.c shadows.c slice.c slice_boxes.c)
