find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(json_c REQUIRED IMPORTED_TARGET json-c)

add_executable(hulldown_bench
  caster_check.c chart.c comparison.c machine.c main.c options.c report.c truth.c
  methods/clusters.c methods/level_rasteriser.c
  methods/bvh.c methods/float_camera.c methods/hulldown.c methods/occluders.c methods/plugin.c
  methods/rasteriser.c methods/ray_depth_buffer.c methods/sweep.c methods/terrain_patches.c
  scenes/ground_mesh.c
  scenes/clumps.c scenes/game_canyon.c scenes/game_kingdom.c scenes/game_world.c scenes/hills.c
  scenes/level.c scenes/prisms.c scenes/scene.c scenes/town.c
  sections/build.c sections/edits.c sections/files.c sections/frames.c sections/game.c
  sections/crowds.c sections/levels.c sections/spikes.c
  sections/live_edits.c sections/queries.c sections/small_worlds.c sections/solid.c
  sections/reuse.c sections/server.c
  sections/surface_scaling.c sections/terrain.c)
hulldown_target(hulldown_bench)
set_target_properties(hulldown_bench PROPERTIES OUTPUT_NAME hulldown-bench)
target_include_directories(hulldown_bench PRIVATE .)
target_compile_definitions(hulldown_bench PRIVATE _DEFAULT_SOURCE)
# Without these, the peers' loops over eight boxes are not vectorised.
target_compile_options(hulldown_bench PRIVATE -fopenmp-simd -fno-trapping-math)
target_link_libraries(hulldown_bench PRIVATE hulldown_scene hulldown_solid hulldown_oracle
                                             PkgConfig::json_c Threads::Threads ${CMAKE_DL_LIBS})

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
                              -DLEVEL=${PROJECT_SOURCE_DIR}/samples/level.gltf
                              -DFOLDER=${CMAKE_CURRENT_BINARY_DIR}
                              -P ${CMAKE_CURRENT_SOURCE_DIR}/quick.cmake)
endif()
