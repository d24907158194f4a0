# The settings that every target of this project shares.
function(hulldown_target target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF
                                             C_VISIBILITY_PRESET hidden
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  if(NOT MSVC)
    # Fused multiply-add rounds differently, and every instruction set must give the same lists.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -ffp-contract=off
                                             -fno-math-errno $<$<BOOL:${HULLDOWN_WERROR}>:-Werror>)
  endif()
endfunction()

# hulldown_test(NAME SOURCES file... [LIBRARIES target...]) adds one Criterion program.
function(hulldown_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
  add_executable(test_${name} ${test_SOURCES})
  hulldown_target(test_${name})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src
                                                  ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE hulldown PkgConfig::criterion ${test_LIBRARIES})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()
