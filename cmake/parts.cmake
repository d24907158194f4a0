# Chooses the parts beside the library. Each is ON, OFF, or AUTO: built if what it needs is there.

# hulldown_part(NAME description header=package...) reads HULLDOWN_<NAME> and sets with_<name>.
function(hulldown_part name description)
  set(default OFF)
  if(PROJECT_IS_TOP_LEVEL)
    set(default AUTO)
  endif()
  set(HULLDOWN_${name} ${default} CACHE STRING "Build ${description}: ON, OFF or AUTO")
  set_property(CACHE HULLDOWN_${name} PROPERTY STRINGS AUTO ON OFF)
  string(TOLOWER with_${name} result)
  set(${result} OFF PARENT_SCOPE)
  if(NOT HULLDOWN_${name})
    return()
  endif()

  set(missing "")
  foreach(need IN LISTS ARGN)
    string(REGEX MATCH "(.*)=(.*)" need ${need})
    unset(folder)
    find_path(folder ${CMAKE_MATCH_1} PATH_SUFFIXES gdal stb NO_CACHE)
    if(NOT folder)
      string(APPEND missing " ${CMAKE_MATCH_2}")
    endif()
  endforeach()

  if(missing STREQUAL "")
    set(${result} ON PARENT_SCOPE)
  elseif(HULLDOWN_${name} STREQUAL "AUTO")
    message(STATUS "Leaving out ${description}, for want of:${missing}")
  else()
    message(FATAL_ERROR "To build ${description}, install these or your system's equivalents:"
                        "${missing}\nOr leave that part out with -DHULLDOWN_${name}=OFF.")
  endif()
endfunction()

set(for_tools gdal.h=libgdal-dev draco/compression/decode.h=libdraco-dev
              meshoptimizer.h=libmeshoptimizer-dev OpenEXR/openexr.h=libopenexr-dev
              stb_image_write.h=libstb-dev)
set(for_rays embree3/rtcore.h=libembree-dev)

hulldown_part(SAMPLES "the samples, and the tests that need only the library")
hulldown_part(TOOLS "the command and the scene library" ${for_tools})
hulldown_part(VIEWER "the viewer" ${for_tools} GLFW/glfw3.h=libglfw3-dev epoxy/gl.h=libepoxy-dev)
hulldown_part(BENCH "the benchmarks" ${for_tools} ${for_rays} json-c/json.h=libjson-c-dev)
hulldown_part(TESTS "the tests" ${for_rays} criterion/criterion.h=libcriterion-dev
              libqhull_r/qhull_ra.h=libqhull-dev)

# These two stand on the scene library.
if(NOT with_tools)
  set(with_viewer OFF)
  set(with_bench OFF)
endif()
