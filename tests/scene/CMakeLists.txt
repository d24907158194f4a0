find_package(meshoptimizer REQUIRED)

hulldown_test(scene
  SOURCES brushes.c building_tags.c buildings.c cameras.c coordinates.c fuzz.c fuzz_readers.c
          gdal_files.c gltf.c gltf_numbers.c gltf_poses.c gltf_writer.c inventories.c loading.c obj.c
          offline.c other_files.c raster_formats.c raster_samples.c real_data.c scratch.c surfaces.c tables.c terrain.c
  LIBRARIES hulldown_scene PkgConfig::gdal PkgConfig::codecs meshoptimizer::meshoptimizer)
target_compile_definitions(test_scene PRIVATE _XOPEN_SOURCE=700)

# Configure with clang and -DCMAKE_C_FLAGS=-fsanitize=fuzzer-no-link,address,undefined.
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz_readers fuzz_readers.c)
  hulldown_target(fuzz_readers)
  target_compile_definitions(fuzz_readers PRIVATE _XOPEN_SOURCE=700)
  target_link_libraries(fuzz_readers PRIVATE hulldown_scene)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
endif()
