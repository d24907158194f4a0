target_sources(hulldown PRIVATE curve.c grid.c hull_cost.c item.c measure.c order.c pairing.c runs.c
                                sphere_cost.c splits.c wide.c)
