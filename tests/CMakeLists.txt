find_package(PkgConfig REQUIRED)
pkg_check_modules(criterion REQUIRED IMPORTED_TARGET GLOBAL criterion)

foreach(part support base geometry tree world cull lists promise solid)
  add_subdirectory(${part})
endforeach()

if(HULLDOWN_TOOLS)
  foreach(part scene cli viewer)
    add_subdirectory(${part})
  endforeach()
endif()
