# Runs the quick benchmarks, which fail on any wrong result of Hulldown's, and then checks that the
# harness itself can tell good culling from bad. Takes BENCH, PLUGIN and FOLDER.
execute_process(COMMAND ${BENCH} --quick --rasteriser ${PLUGIN} --aim 8 --markdown
                        --json ${FOLDER}/quick.json --chart ${FOLDER}/quick.svg
                COMMAND_ERROR_IS_FATAL ANY)

file(READ ${FOLDER}/quick.json report)
foreach(table game game_worlds scenes walk build memory scaling movers changes saved_worlds tables mesh_brushes rays
              blocks frames)
  string(JSON rows GET "${report}" tables ${table})
endforeach()

string(JSON count LENGTH "${rows}")
foreach(number RANGE 1 ${count})
  math(EXPR index "${number} - 1")
  string(JSON row GET "${rows}" ${index})
  foreach(column scene method setting kept wrong)
    string(JSON ${column} GET "${row}" ${column})
  endforeach()
  if(method STREQUAL "flat sweep")
    set(kept_by_sweep ${kept})
    if(wrong GREATER 0)
      message(FATAL_ERROR "The sweep drops what is in view: ${row}")
    endif()
  elseif(scene MATCHES "forest|town" AND (setting STREQUAL "default" OR NOT method MATCHES "Hull|frus"))
    if(kept LESS 0.9 OR NOT kept LESS kept_by_sweep)
      message(FATAL_ERROR "This should cull more than the sweep, and keep what shows: ${row}")
    endif()
  endif()
  if(scene STREQUAL "forest" AND method MATCHES "Embree")
    set(wrong_of_coarse_rays ${wrong})
  endif()
endforeach()
if(NOT wrong_of_coarse_rays GREATER 0)
  message(FATAL_ERROR "A coarse depth buffer misses gaps between trunks, and none was reported.")
endif()

file(READ ${FOLDER}/quick.svg chart)
if(NOT chart MATCHES "plain &#60;test&#62; rasteriser" OR chart MATCHES "nan|inf")
  message(FATAL_ERROR "The chart lacks the plug-in's name as text, or holds a bad number.")
endif()

function(expect_refusal status cause)
  execute_process(COMMAND ${BENCH} --quick --scenes town ${ARGN} RESULT_VARIABLE result
                  OUTPUT_QUIET ERROR_VARIABLE said)
  if(NOT result EQUAL status OR NOT said MATCHES "${cause}")
    message(FATAL_ERROR "${ARGN} gave ${result} and \"${said}\"; expected ${status} and ${cause}")
  endif()
endfunction()
expect_refusal(2 "expected mountains" --scenes moon)
expect_refusal(2 "from 1 to 10" --quality 11)
expect_refusal(1 "cannot load the rasteriser" --rasteriser ${FOLDER}/missing.so)
