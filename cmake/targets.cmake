include(CheckSymbolExists)
check_symbol_exists(__i386__ "" HULLDOWN_IS_I386)

# A program in C++17. It takes the sanitizers that the library was compiled with, or it would not link.
function(hulldown_cxx_program target)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON)
  string(REGEX MATCHALL "-f(no-)?sanitize[^ ]*" sanitizers "${CMAKE_C_FLAGS}")
  target_compile_options(${target} PRIVATE ${sanitizers})
  target_link_options(${target} PRIVATE ${sanitizers})
endfunction()

# The settings that every target of this project shares.
function(hulldown_target target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF
                                             C_VISIBILITY_PRESET hidden
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  # Files reuse the names of their static functions, and each kernel has flags of its own.
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  # The promise rests on NaN and on the direction of roundings, whatever a parent project sets.
  # Fused multiply-add rounds differently, and every instruction set must give the same lists.
  if(MSVC)
    target_compile_definitions(${target} PRIVATE _CRT_SECURE_NO_WARNINGS)
    target_compile_options(${target} PRIVATE /fp:precise)
    if(CMAKE_C_COMPILER_ID STREQUAL "Clang")
      # clang-cl's /fp:precise allows fused multiply-add. It warns of any flag that overrides one.
      target_compile_options(${target} PRIVATE /clang:-fno-fast-math /clang:-ffp-contract=off
                                               -Wno-overriding-t-option)
    endif()
    return()
  endif()
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-fast-math -fno-math-errno)
  if(HULLDOWN_IS_I386)
    # The x87 unit keeps extra digits, or not, as registers allow.
    target_compile_options(${target} PRIVATE -msse2 -mfpmath=sse)
  endif()
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion
                                           $<$<BOOL:${HULLDOWN_WERROR}>:-Werror>)
  if(MINGW)
    # Its isnan() and isfinite() macros trip this warning on every double.
    target_compile_options(${target} PRIVATE -Wno-float-conversion)
  endif()
  if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
    # When GCC 12 packs two casts from double to float and back into one vector, it drops them.
    target_compile_options(${target} PRIVATE -fno-tree-slp-vectorize)
  endif()
  if(NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
    # For a parent project that has no build type.
    target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
  endif()
endfunction()

# hulldown_library(TARGET [file...]) adds a library for users: static, or shared with
# BUILD_SHARED_LIBS. They know hulldown as hulldown::hulldown, and hulldown_x as hulldown::x.
function(hulldown_library target)
  string(REPLACE "hulldown_" "" name ${target})
  add_library(${target} ${ARGN})
  add_library(hulldown::${name} ALIAS ${target})
  hulldown_target(${target})
  # Structs keep their layout from one minor release to the next. .ci/abi.sh checks that.
  set(abi ${PROJECT_VERSION_MAJOR})
  if(WIN32)
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_NAME ${target}-${abi})
  endif()
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} DEFINE_SYMBOL HD_BUILDING_SHARED
                                             VERSION ${PROJECT_VERSION}
                                             SOVERSION ${abi}
                                             POSITION_INDEPENDENT_CODE ON
                                             ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                       PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:hulldown_cglm>)
  if(BUILD_SHARED_LIBS AND NOT WIN32 AND NOT APPLE)
    target_link_options(${target} PRIVATE
                        "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
  endif()
  if(NOT target STREQUAL "hulldown")
    target_link_libraries(${target} PUBLIC hulldown)
  endif()
endfunction()

# hulldown_use_internals(TARGET) lets a target call the core's functions that are not exported.
# Where the core is shared, the target gets a hidden copy of those that it calls. That is sound,
# because the core keeps no global state.
function(hulldown_use_internals target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:hulldown_cglm>)
  if(NOT BUILD_SHARED_LIBS)
    target_link_libraries(${target} PRIVATE hulldown)
    return()
  endif()
  target_link_libraries(${target} PRIVATE hulldown_internals)
  if(NOT WIN32 AND NOT APPLE)
    target_link_options(${target} PRIVATE LINKER:--exclude-libs,libhulldown_internals.a)
  endif()
endfunction()

# hulldown_test(NAME SOURCES file... [LIBRARIES target...]) adds one Criterion program. Its suites
# whose names end in _data read HULLDOWN_DATA. They run apart as NAME_data, which is skipped without it.
function(hulldown_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
  add_executable(test_${name} ${test_SOURCES})
  hulldown_target(test_${name})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  hulldown_use_internals(test_${name})
  target_link_libraries(test_${name} PRIVATE hulldown PkgConfig::criterion ${test_LIBRARIES})

  set(cases "")
  foreach(source IN LISTS test_SOURCES)
    file(STRINGS ${source} lines REGEX "^Test\\(")
    list(APPEND cases ${lines})
  endforeach()
  set(plain_cases ${cases})
  list(FILTER plain_cases EXCLUDE REGEX "^Test\\([a-z0-9_]*_data,")
  set(tests ${name})
  set(run_with_data sh ${PROJECT_SOURCE_DIR}/tests/support/needs_data.sh $<TARGET_FILE:test_${name}>)
  if("${plain_cases}" STREQUAL "${cases}")
    add_test(NAME ${name} COMMAND test_${name})
  elseif(plain_cases)
    add_test(NAME ${name} COMMAND test_${name} --filter "!(*_data/*)")
    add_test(NAME ${name}_data COMMAND ${run_with_data} --filter "*_data/*")
    list(APPEND tests ${name}_data)
  else()
    add_test(NAME ${name} COMMAND ${run_with_data})
  endif()
  # Criterion counts a test as passed before LeakSanitizer has looked, and exits with 0.
  set_tests_properties(${tests} PROPERTIES FAIL_REGULAR_EXPRESSION "SUMMARY: [A-Za-z]+Sanitizer"
                                           SKIP_RETURN_CODE 77)
endfunction()
