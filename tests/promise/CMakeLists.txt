hulldown_test(oracle SOURCES test_oracle.c LIBRARIES hulldown_oracle)

hulldown_test(promise SOURCES cameras.c case.c sketch.c trial.c wilds.c test_culled.c test_edits.c
                              test_frames.c test_stays.c test_worlds.c
                      LIBRARIES hulldown_oracle)
target_compile_definitions(test_promise PRIVATE _XOPEN_SOURCE=700)
if(with_tools)
  target_sources(test_promise PRIVATE test_forests.c)
  target_link_libraries(test_promise PRIVATE hulldown_scene)
endif()
