find_package(PkgConfig REQUIRED)
pkg_check_modules(viewer_gl REQUIRED IMPORTED_TARGET glfw3 epoxy)
pkg_check_modules(viewer_stb REQUIRED IMPORTED_TARGET GLOBAL stb)

# The parts that need no OpenGL, which the tests use too.
add_library(viewer_stage STATIC
  common.c visibility.c app/walk.c
  stage/daylight.c stage/inputs.c stage/model.c stage/props.c stage/stage.c stage/terrain.c
  stage/trees.c stage/valley.c stage/village.c)
hulldown_target(viewer_stage)
target_include_directories(viewer_stage PUBLIC .)
target_link_libraries(viewer_stage PUBLIC hulldown hulldown_scene hulldown_solid
                                          hulldown_cglm PkgConfig::viewer_stb)

file(GLOB shaders shaders/*.glsl)
add_custom_command(
  OUTPUT shaders.c
  COMMAND ${CMAKE_COMMAND} -DDIRECTORY=${CMAKE_CURRENT_SOURCE_DIR}/shaders -DOUTPUT=shaders.c
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_shaders.cmake
  DEPENDS ${shaders} embed_shaders.cmake
  VERBATIM)

add_executable(hulldown_viewer
  main.c ${CMAKE_CURRENT_BINARY_DIR}/shaders.c
  app/bench.c app/check.c app/depth_inset.c app/everything.c app/freeze.c app/hud.c app/map.c
  app/options.c app/path.c app/screenshot.c app/viewer.c app/window.c
  render/canvas.c render/gl.c render/ground.c render/objects.c render/renderer.c)
hulldown_target(hulldown_viewer)
set_target_properties(hulldown_viewer PROPERTIES OUTPUT_NAME hulldown-viewer)
target_link_libraries(hulldown_viewer PRIVATE viewer_stage PkgConfig::viewer_gl)
