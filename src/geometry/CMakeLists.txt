target_sources(hulldown PRIVATE hull.c polytope.c)
