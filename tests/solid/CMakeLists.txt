hulldown_test(solid
  SOURCES
  meshes.c refusals.c
  bsp/booleans.c bsp/file.c bsp/tree.c
  fit/brushes.c fit/culling.c fit/hills.c
  query/bodies.c query/sight.c query/spaces.c query/world_rays.c query/world_surfaces.c
  LIBRARIES hulldown_solid hulldown_oracle)
target_compile_definitions(test_solid PRIVATE
  FIRST_VERSION_FILE="${CMAKE_CURRENT_SOURCE_DIR}/bsp/first_version.hds")

hulldown_test(explain SOURCES ../cull/box_world.c explain/explain.c LIBRARIES hulldown_solid)

hulldown_test(solid_models SOURCES fit/game_fills.c fit/village.c game_model.c meshes.c
                           LIBRARIES hulldown_solid hulldown_oracle)
set_tests_properties(solid_models solid_models_data PROPERTIES LABELS slow)
pkg_check_modules(solid_assimp QUIET IMPORTED_TARGET assimp)
if(solid_assimp_FOUND)
  target_link_libraries(test_solid_models PRIVATE PkgConfig::solid_assimp)
  target_compile_definitions(test_solid_models PRIVATE HAS_ASSIMP)
endif()
