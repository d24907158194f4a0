target_sources(hulldown PRIVATE error.c memory.c parallel.c scratch.c version.c)
