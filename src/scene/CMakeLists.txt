find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(gdal REQUIRED IMPORTED_TARGET GLOBAL gdal)

add_library(hulldown_scene STATIC flags.c generate.c plant.c raster.c scene.c store.c)
hulldown_target(hulldown_scene)
target_compile_definitions(hulldown_scene PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(hulldown_scene PUBLIC hulldown PRIVATE PkgConfig::gdal Threads::Threads)
