hulldown_test(cull SOURCES cameras.c effort.c flattened.c kits.c limits.c movers.c on_demand.c
  overlay.c seams.c sectors.c settings.c terrain.c worked_scene.c horizon/model.c
  horizon/sparse_table.c)
hulldown_test(lists SOURCES box_world.c lists/exempt.c lists/levels.c lists/order.c
  lists/proxies.c lists/rules.c LIBRARIES hulldown_oracle hulldown_solid)
hulldown_test(shadows SOURCES box_world.c ../promise/cameras.c ../promise/moved_cameras.c
                      shadows/cases.c shadows/rays.c LIBRARIES hulldown_oracle)
hulldown_test(reuse SOURCES box_world.c ../promise/moved_cameras.c reuse/lamps.c reuse/refine.c reuse/rules.c
                    LIBRARIES hulldown_oracle)
