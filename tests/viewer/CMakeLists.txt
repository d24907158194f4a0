hulldown_test(viewer SOURCES models.c terrain.c walk.c LIBRARIES viewer_stage)

foreach(case check valley oversized village level shipped_level screenshot messages window)
  add_test(NAME viewer_${case}
           COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/viewer.sh $<TARGET_FILE:hulldown_viewer> ${case})
  set_tests_properties(viewer_${case} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
                                                 ENVIRONMENT CMAKE_COMMAND=${CMAKE_COMMAND})
endforeach()
set_tests_properties(viewer_valley viewer_oversized viewer_village viewer_shipped_level
                     viewer_screenshot viewer_window
                     PROPERTIES LABELS slow)
