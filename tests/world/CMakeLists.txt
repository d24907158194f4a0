find_package(Threads REQUIRED)

hulldown_test(world
  SOURCES
  bad_input.c capacity.c checks.c huge_page_arena.c streaming.c threads.c world_fixture.c
  brushes/brushes.c brushes/convexity.c
  edit/edits.c edit/ledger.c edit/refusals.c
  file/disk.c file/file.c file/fuzz.c file/fuzz_pass.c file/kept_files.c file/kept_world.c
  file/version_1.c
  movers/movers.c movers/octree.c
  surfaces/refusals.c surfaces/saving.c surfaces/street.c
  objects/added_models.c objects/floats.c objects/id_directory.c objects/objects.c objects/populations.c
  terrain/ground.c
  LIBRARIES Threads::Threads)
target_compile_definitions(test_world PRIVATE WORLD_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

# An object library, so that the linters see it where there is no libFuzzer to link.
add_library(fuzz_world_file_main OBJECT file/fuzz_main.c)
hulldown_target(fuzz_world_file_main)
target_include_directories(fuzz_world_file_main PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_world_file_main PRIVATE hulldown)

if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz_world_file world_fixture.c file/fuzz.c surfaces/street.c)
  hulldown_target(fuzz_world_file)
  hulldown_use_internals(fuzz_world_file)
  target_include_directories(fuzz_world_file PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(fuzz_world_file PRIVATE fuzz_world_file_main)
  target_link_options(fuzz_world_file PRIVATE -fsanitize=fuzzer)
endif()
