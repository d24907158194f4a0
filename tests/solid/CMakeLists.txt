hulldown_test(solid
  SOURCES game_model.c model.c
          bodies.c booleans.c brushes.c culling.c file.c hills.c refusals.c sight.c spaces.c
          tree.c village.c world_rays.c
  LIBRARIES hulldown_solid hulldown_oracle)
target_compile_definitions(test_solid PRIVATE
  FIRST_VERSION_FILE="${CMAKE_CURRENT_SOURCE_DIR}/first_version.hds")

pkg_check_modules(solid_assimp QUIET IMPORTED_TARGET assimp)
if(solid_assimp_FOUND)
  target_link_libraries(test_solid PRIVATE PkgConfig::solid_assimp)
  target_compile_definitions(test_solid PRIVATE HAS_ASSIMP)
endif()
