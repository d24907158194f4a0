# Plain programs that need only the library, for where Criterion cannot run: under ThreadSanitizer
# and on an emulated processor.
function(portable_test name)
  add_executable(test_${name} ${name}.c landscape.c)
  hulldown_target(test_${name})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE hulldown ${ARGN})
endfunction()

portable_test(same_lists)
add_test(NAME kernels_agree COMMAND test_same_lists)
set_tests_properties(kernels_agree PROPERTIES LABELS slow)
add_test(NAME write_lists COMMAND test_same_lists ${PROJECT_BINARY_DIR}/lists.txt)

find_package(Threads)
if(CMAKE_USE_PTHREADS_INIT AND NOT WIN32)
  portable_test(threads Threads::Threads)
  add_test(NAME threads COMMAND test_threads)
endif()

if(TARGET sample_minimal)
  add_test(NAME sample_minimal_draws_the_near_tree COMMAND sample_minimal)
  set_tests_properties(sample_minimal_draws_the_near_tree PROPERTIES
                       PASS_REGULAR_EXPRESSION "^draw tree 0\r?\n$")
endif()
