hulldown_test(scene
  SOURCES fuzz_readers.c scratch.c test_brushes.c test_buildings.c test_fuzz.c test_meshes.c
          test_offline.c test_real_data.c test_scene.c test_tables.c test_terrain.c
  LIBRARIES hulldown_scene PkgConfig::gdal)
target_compile_definitions(test_scene PRIVATE _XOPEN_SOURCE=700)

# Configure with clang and -DCMAKE_C_FLAGS=-fsanitize=fuzzer-no-link,address,undefined.
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz_readers fuzz_readers.c)
  hulldown_target(fuzz_readers)
  target_compile_definitions(fuzz_readers PRIVATE _XOPEN_SOURCE=700)
  target_link_libraries(fuzz_readers PRIVATE hulldown_scene)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
endif()
