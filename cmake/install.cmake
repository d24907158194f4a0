# What `cmake --install` and CPack lay down. All of it still works after the prefix is moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hulldown)
set(generated ${PROJECT_BINARY_DIR}/package)

# Lets an installed file in `folder` find the shared libraries.
function(hulldown_find_libraries_from folder target)
  if(BUILD_SHARED_LIBS AND NOT DEFINED CMAKE_INSTALL_RPATH)
    file(RELATIVE_PATH path ${folder} ${CMAKE_INSTALL_FULL_LIBDIR})
    set(origin $ORIGIN)
    if(APPLE)
      set(origin @loader_path)
    endif()
    set_target_properties(${target} PROPERTIES INSTALL_RPATH ${origin}/${path})
  endif()
endfunction()

# hulldown_write_pc(TARGET description [REQUIRES module...] [USES module...] [LINKS library...])
# USES and LINKS are the library's own needs, which pass to the user if it is static.
function(hulldown_write_pc target description)
  cmake_parse_arguments(PARSE_ARGV 2 pc "" "" "REQUIRES;USES;LINKS")
  set(libraries -l${target})
  if(NOT MSVC)
    list(APPEND libraries -lm)
  endif()
  if(NOT BUILD_SHARED_LIBS)
    list(TRANSFORM pc_LINKS PREPEND -l REGEX "^[^/]+$")
    list(APPEND libraries ${pc_LINKS})
    list(APPEND pc_REQUIRES ${pc_USES})
  endif()
  list(JOIN libraries " " libraries)
  list(JOIN pc_REQUIRES ", " requires)
  string(REPLACE "_" "-" name ${target})
  file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(${PROJECT_SOURCE_DIR}/cmake/hulldown.pc.in ${generated}/${name}.pc @ONLY)
  install(FILES ${generated}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

function(hulldown_install_library target)
  hulldown_find_libraries_from(${CMAKE_INSTALL_FULL_LIBDIR} ${target})
  install(TARGETS ${target} EXPORT ${target} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${target} NAMESPACE hulldown:: FILE ${target}-targets.cmake
          DESTINATION ${package_folder})
  hulldown_write_pc(${ARGV})
endfunction()

hulldown_install_library(hulldown ${PROJECT_DESCRIPTION} LINKS ${openmp_runtime})
if(TARGET hulldown_solid)
  set_target_properties(hulldown_solid PROPERTIES EXCLUDE_FROM_ALL OFF)
  hulldown_install_library(hulldown_solid "Brushes from models, booleans and exact queries"
                           REQUIRES hulldown)
endif()

set(headers_left_out "")
if(TARGET hulldown_scene)
  hulldown_install_library(hulldown_scene "Reads terrain, tables, buildings and models"
                           REQUIRES hulldown-solid USES gdal geos draco json-c OpenEXR stb zlib
                           LINKS meshoptimizer pthread ${cxx_runtime})
else()
  set(headers_left_out PATTERN scene* EXCLUDE)
endif()
install(DIRECTORY include/hulldown TYPE INCLUDE ${headers_left_out})

foreach(program hulldown_cli hulldown_viewer)
  if(TARGET ${program})
    hulldown_find_libraries_from(${CMAKE_INSTALL_FULL_BINDIR} ${program})
    install(TARGETS ${program})
  endif()
endforeach()

get_target_property(library_type hulldown TYPE)
configure_file(cmake/hulldown-config.cmake.in ${generated}/hulldown-config.cmake @ONLY)
write_basic_package_version_file(${generated}/hulldown-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/hulldown-config.cmake ${generated}/hulldown-config-version.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
  if(DPKG_SHLIBDEPS AND NOT CMAKE_CROSSCOMPILING)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_PACKAGE_FILE_NAME
      hulldown-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_PACKAGE_CONTACT "The Hulldown project")
  set(CPACK_PACKAGE_DESCRIPTION "A C library that tells a renderer which objects can be seen.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "^${PROJECT_SOURCE_DIR}/build[^/]*/")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
