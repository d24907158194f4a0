# Gives the library OpenMP where there is one. Sets openmp_target for this build, and openmp_runtime
# for programs that link an installed static library.
set(openmp_target "")
set(openmp_runtime "")
if(HULLDOWN_OPENMP)
  find_package(OpenMP COMPONENTS C)
endif()

if(HULLDOWN_OPENMP AND OpenMP_C_FOUND)
  set(openmp_target OpenMP::OpenMP_C)
  # Those programs need the runtime that the library was compiled for. Their own compiler may have
  # another or none, and a C++ project cannot look for C's.
  if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
    set(openmp_runtime ${OpenMP_C_LIB_NAMES})
  else()
    set(openmp_runtime ${OpenMP_C_LIBRARIES})
  endif()
  target_link_libraries(hulldown PRIVATE $<BUILD_INTERFACE:${openmp_target}>)
  foreach(library IN LISTS openmp_runtime)
    target_link_libraries(hulldown PRIVATE $<INSTALL_INTERFACE:${library}>)
  endforeach()
endif()
