hulldown_test(oracle SOURCES oracle.c LIBRARIES hulldown_oracle)

add_library(trials STATIC cameras.c case.c depth_check.c exploration.c moved_cameras.c
                          random_cameras.c random_world.c sketch.c trial.c)
hulldown_target(trials)
target_compile_definitions(trials PUBLIC _XOPEN_SOURCE=700)
target_link_libraries(trials PUBLIC hulldown hulldown_oracle PkgConfig::criterion
                             PRIVATE hulldown_cglm)

hulldown_test(promise SOURCES crowds.c culled.c edits.c float_clip.c frames.c kits.c stays.c worlds.c
                      LIBRARIES trials)

hulldown_test(queries SOURCES queries.c LIBRARIES trials)

hulldown_test(silhouettes SOURCES rough_terrain.c silhouettes.c LIBRARIES trials)

hulldown_test(region SOURCES region.c surface_mesh.c surface_soups.c LIBRARIES trials)

hulldown_test(surface_promise
              SOURCES surface_changes.c surface_culled.c surface_mesh.c surface_probes.c
                      surface_soups.c surface_stays.c surface_worlds.c
              LIBRARIES trials)

# The longest test starts first.
set_tests_properties(promise PROPERTIES COST 100)

# Apart from the rest, since each test is a process and would have to load GDAL.
if(with_tools)
  hulldown_test(forests SOURCES forests.c LIBRARIES trials hulldown_scene)
endif()
