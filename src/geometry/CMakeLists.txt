target_sources(hulldown PRIVATE frustum.c gjk.c hull.c join.c polytope.c separation.c sphere.c)
