target_sources(hulldown PRIVATE error.c memory.c parallel.c version.c)
