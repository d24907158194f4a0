cmake_minimum_required(VERSION 3.21)
project(hulldown VERSION 1.0.0 LANGUAGES C)

option(HULLDOWN_OPENMP "Use OpenMP where the compiler has it" ON)
option(HULLDOWN_TOOLS "Build the command, samples and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(HULLDOWN_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HULLDOWN_WERROR "Treat warnings as errors" OFF)

include(cmake/targets.cmake)

add_library(hulldown)
add_library(hulldown::hulldown ALIAS hulldown)
hulldown_target(hulldown)
target_include_directories(hulldown PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                    PRIVATE src)
target_link_libraries(hulldown PUBLIC m)
if(HULLDOWN_OPENMP)
  find_package(OpenMP COMPONENTS C)
  if(OpenMP_C_FOUND)
    target_link_libraries(hulldown PRIVATE OpenMP::OpenMP_C)
  endif()
endif()

foreach(part base geometry tree world cull solid)
  add_subdirectory(src/${part})
endforeach()

if(HULLDOWN_TOOLS)
  foreach(part src/scene src/cli samples bench)
    add_subdirectory(${part})
  endforeach()
endif()

if(HULLDOWN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
