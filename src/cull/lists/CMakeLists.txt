target_sources(hulldown PRIVATE
  groups.c
  ordering.c
  sieve.c
  sort.c
  tile_order.c)
