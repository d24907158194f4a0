hulldown_test(cull SOURCES cameras.c limits.c overlay.c seams.c sectors.c settings.c worked_scene.c)
