# Runs the quick benchmarks, which fail on any wrong result of Hulldown's, and then checks that the
# harness itself can tell good culling from bad. Takes BENCH, PLUGIN, PLUGIN_1, LEVEL and FOLDER.
execute_process(COMMAND ${BENCH} --quick --rasteriser ${PLUGIN_1} --aim 8 --markdown
                        --json ${FOLDER}/quick.json --chart ${FOLDER}/quick.svg
                COMMAND_ERROR_IS_FATAL ANY)

file(READ ${FOLDER}/quick.json report)
foreach(table game game_worlds scenes walk build memory scaling resolution terrain_memory hard_ground
              small_worlds movers changes changes_by_size saved_worlds tables mesh_brushes rays
              blocks queries surface_scaling radius refining server frames)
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
  elseif(scene MATCHES "forest|town|game" AND (setting STREQUAL "default" OR NOT method MATCHES "Hull|frus"))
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

# Runs a part of the quick benchmarks, and sets `rows` to one of their tables.
function(run_for table)
  execute_process(COMMAND ${BENCH} --quick --json ${FOLDER}/part.json ${ARGN} OUTPUT_QUIET
                  COMMAND_ERROR_IS_FATAL ANY)
  file(READ ${FOLDER}/part.json part)
  string(JSON found GET "${part}" tables ${table})
  set(rows "${found}" PARENT_SCOPE)
endfunction()

# Sets a variable for each row after `column`: its figure in that column, in thousandths.
function(read_column column)
  set(index 0)
  foreach(name IN LISTS ARGN)
    string(JSON figure GET "${rows}" ${index} ${column})
    string(REGEX REPLACE "^([0-9]+)\\.?([0-9]*)$" "\\1.\\2000" figure ${figure})
    string(REGEX REPLACE "^([0-9]+)\\.(...).*" "\\1\\2" figure ${figure})
    set(${name} ${figure} PARENT_SCOPE)
    math(EXPR index "${index} + 1")
  endforeach()
endfunction()

# Baked meshes hide what plain triangles do, and skipping occluders hides less.
run_for(frames --sections frames --scenes game-1m --methods rasteriser
        --rasteriser ${PLUGIN_1} --raster-setting 160x88,10,10,4
        --rasteriser ${PLUGIN} --raster-setting game-1m:160x88,10,10,4
        --raster-setting town:160x88,10,10,4 --raster-setting 160x88,10,2000,4)
read_column(kept by_sweep by_triangles by_baked by_few)
math(EXPR gap "${by_baked} - ${by_triangles}")
if(gap GREATER 10 OR gap LESS -10 OR NOT by_few GREATER by_baked)
  message(FATAL_ERROR "Baking should change nothing, and fewer occluders keep more: ${rows}")
endif()

# A cache gives the truth that rays gave, and keeps frames with and without rules apart.
file(REMOVE_RECURSE ${FOLDER}/truth)
foreach(visit cast read)
  run_for(game --sections game --scenes game --rows frame,no-rules --cameras 2 --cache ${FOLDER}/truth)
  read_column(visible ${visit}_with_rules ${visit}_without)
endforeach()
file(GLOB cached ${FOLDER}/truth/*)
list(LENGTH cached cached)
if(NOT cached EQUAL 4 OR NOT read_with_rules EQUAL cast_with_rules OR
   NOT read_without EQUAL cast_without OR NOT read_with_rules LESS read_without)
  message(FATAL_ERROR "${cached} frames were cached, and they read back as: ${rows}")
endif()

# A one-sided wall hides a crate from one of two cameras. So does every method, unless its setting
# leaves the wall's triangles out.
run_for(levels --level ${LEVEL} --methods rasteriser --aim 20
        --rasteriser ${PLUGIN_1} --raster-setting 160x88,1,10,0,8
        --rasteriser ${PLUGIN} --raster-setting 160x88,1,10,0,8 --raster-setting 160x88,50,10,0,8)
read_column(share by_hulldown by_triangles by_baked by_none)
read_column(wrong unused wrong_by_triangles wrong_by_baked)
if(NOT "${by_hulldown} ${by_triangles} ${by_baked}" STREQUAL "100000 100000 100000" OR
   by_none GREATER 0 OR wrong_by_triangles GREATER 0 OR wrong_by_baked GREATER 0)
  message(FATAL_ERROR "The shares of the sample's level are not 100, 100, 100 and 0: ${rows}")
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
expect_refusal(2 "a --rasteriser before it" --raster-setting 640x360,8,60,1)
expect_refusal(2 "a multiple of 32" --rasteriser ${PLUGIN} --raster-setting 650x360,8,60,1)
expect_refusal(2 "TERRAIN,OCCLUDER,ACCEPT" --rasteriser ${PLUGIN} --raster-setting 640x360,8)
expect_refusal(2 "needs a --level" --level-cameras eyes.csv)
expect_refusal(1 "missing.csv" --level ${LEVEL} --level-cameras ${FOLDER}/missing.csv)
expect_refusal(2 "CLUSTER from 1" --rasteriser ${PLUGIN} --raster-setting 640x360,1,60,0,0)
expect_refusal(2 "before the colon" --rasteriser ${PLUGIN} --raster-setting moon:640x360,8,60,1)
