find_package(PkgConfig REQUIRED)
pkg_check_modules(json_c REQUIRED IMPORTED_TARGET json-c)

add_executable(hulldown_bench
  build.c bvh.c caster_check.c chart.c clumps.c comparison.c edits.c files.c float_camera.c frames.c
  game.c game_canyon.c game_kingdom.c game_world.c hills.c hulldown.c live_edits.c machine.c main.c
  occluders.c options.c plugin.c prisms.c queries.c rasteriser.c ray_depth_buffer.c report.c scene.c
  small_worlds.c solid.c sweep.c terrain.c terrain_patches.c town.c truth.c)
hulldown_target(hulldown_bench)
set_target_properties(hulldown_bench PROPERTIES OUTPUT_NAME hulldown-bench)
target_compile_definitions(hulldown_bench PRIVATE _DEFAULT_SOURCE)
# Without these, the peers' loops over eight boxes are not vectorised.
target_compile_options(hulldown_bench PRIVATE -fopenmp-simd -fno-trapping-math)
target_link_libraries(hulldown_bench PRIVATE hulldown_scene hulldown_solid hulldown_oracle
                                             PkgConfig::json_c ${CMAKE_DL_LIBS})

if(with_tests)
  foreach(plugin plain_rasteriser plain_rasteriser_1)
    add_library(${plugin} MODULE plain_rasteriser.c)
    hulldown_target(${plugin})
    target_link_libraries(${plugin} PRIVATE m)
  endforeach()
  target_compile_definitions(plain_rasteriser_1 PRIVATE PLAIN_VERSION=1)
  add_test(NAME bench COMMAND ${CMAKE_COMMAND} -DBENCH=$<TARGET_FILE:hulldown_bench>
                              -DPLUGIN=$<TARGET_FILE:plain_rasteriser>
                              -DPLUGIN_1=$<TARGET_FILE:plain_rasteriser_1>
                              -DFOLDER=${CMAKE_CURRENT_BINARY_DIR}
                              -P ${CMAKE_CURRENT_SOURCE_DIR}/quick.cmake)
endif()
