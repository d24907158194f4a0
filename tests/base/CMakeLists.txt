hulldown_test(base SOURCES bits.c error.c memory.c parallel.c scratch.c sort.c)
