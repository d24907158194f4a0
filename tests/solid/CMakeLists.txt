hulldown_test(solid
  SOURCES bodies.c booleans.c brushes.c culling.c file.c hills.c model.c refusals.c sight.c spaces.c
          tree.c world_rays.c
  LIBRARIES hulldown_solid hulldown_oracle)
target_compile_definitions(test_solid PRIVATE
  FIRST_VERSION_FILE="${CMAKE_CURRENT_SOURCE_DIR}/first_version.hds")

hulldown_test(solid_models SOURCES game_fills.c game_model.c model.c village.c
                           LIBRARIES hulldown_solid hulldown_oracle)
set_tests_properties(solid_models PROPERTIES LABELS slow)
pkg_check_modules(solid_assimp QUIET IMPORTED_TARGET assimp)
if(solid_assimp_FOUND)
  target_link_libraries(test_solid_models PRIVATE PkgConfig::solid_assimp)
  target_compile_definitions(test_solid_models PRIVATE HAS_ASSIMP)
endif()
