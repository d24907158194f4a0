hulldown_test(oracle SOURCES test_oracle.c LIBRARIES hulldown_oracle)

add_library(trials STATIC cameras.c case.c sketch.c trial.c wilds.c)
hulldown_target(trials)
target_compile_definitions(trials PUBLIC _XOPEN_SOURCE=700)
target_link_libraries(trials PUBLIC hulldown hulldown_oracle PkgConfig::criterion
                             PRIVATE hulldown_cglm)

hulldown_test(promise SOURCES test_culled.c test_edits.c test_frames.c test_stays.c test_worlds.c
                      LIBRARIES trials)

# The longest test starts first.
set_tests_properties(promise PROPERTIES COST 100)

# Apart from the rest, since each test is a process and would have to load GDAL.
if(with_tools)
  hulldown_test(forests SOURCES test_forests.c LIBRARIES trials hulldown_scene)
endif()
