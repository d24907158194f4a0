find_package(PkgConfig REQUIRED)
pkg_check_modules(criterion REQUIRED IMPORTED_TARGET GLOBAL criterion)

foreach(part base geometry tree world cull promise solid)
  add_subdirectory(${part})
endforeach()

if(with_tools)
  add_subdirectory(scene)
  add_subdirectory(cli)
endif()
if(with_viewer)
  add_subdirectory(viewer)
endif()
