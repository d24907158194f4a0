hulldown_test(cull SOURCES cameras.c effort.c limits.c movers.c overlay.c seams.c sectors.c
  settings.c worked_scene.c)
