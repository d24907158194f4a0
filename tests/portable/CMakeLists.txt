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
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "wasm32") # which has one kernel
  add_test(NAME kernels_agree COMMAND test_same_lists)
  set_tests_properties(kernels_agree PROPERTIES LABELS slow)
endif()
add_test(NAME write_lists COMMAND test_same_lists ${PROJECT_BINARY_DIR}/lists.txt)

portable_test(float_guard)
hulldown_use_internals(test_float_guard)
add_test(NAME float_guard COMMAND test_float_guard)
portable_test(solid_floats hulldown_solid)
add_test(NAME solid_floats COMMAND test_solid_floats)

find_package(Threads)
if(CMAKE_USE_PTHREADS_INIT AND NOT WIN32)
  portable_test(threads Threads::Threads)
  add_test(NAME threads COMMAND test_threads)
  portable_test(hosted_frames Threads::Threads)
  target_compile_definitions(test_hosted_frames PRIVATE _POSIX_C_SOURCE=200809L)
  add_test(NAME hosted_frames COMMAND test_hosted_frames)
  if(CMAKE_BUILD_TYPE MATCHES "^Rel" AND NOT CMAKE_C_FLAGS MATCHES "sanitize")
    add_test(NAME small_stack COMMAND test_hosted_frames --stack)
  endif()
endif()

# A sanitizer stands in for malloc() itself.
include(CheckSymbolExists)
check_symbol_exists(__GLIBC__ stdlib.h HULLDOWN_HAS_GLIBC)
if(openmp_target AND HULLDOWN_HAS_GLIBC AND NOT CMAKE_C_FLAGS MATCHES "sanitize")
  portable_test(quiet_frames Threads::Threads ${CMAKE_DL_LIBS})
  target_compile_definitions(test_quiet_frames PRIVATE _GNU_SOURCE)
  add_test(NAME quiet_frames COMMAND test_quiet_frames)
endif()

if(TARGET sample_minimal)
  add_test(NAME sample_minimal_draws_the_near_tree COMMAND sample_minimal)
  set_tests_properties(sample_minimal_draws_the_near_tree PROPERTIES
                       PASS_REGULAR_EXPRESSION "^draw tree 0\r?\n$")
endif()
