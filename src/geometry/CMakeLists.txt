target_sources(hulldown PRIVATE hull.c join.c polytope.c separation.c sphere.c)
