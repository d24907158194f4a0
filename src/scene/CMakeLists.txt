find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
# GDAL's development package brings GEOS and json-c with it.
pkg_check_modules(gdal REQUIRED IMPORTED_TARGET GLOBAL gdal geos)

hulldown_library(hulldown_scene
  # the scene
  flags.c generate.c ground.c identify.c ids.c place.c plant.c saved.c scene.c store.c
  # text and tables
  boxes.c brushes.c cameras.c number.c record.c table.c table_header.c text.c trees.c
  # through GDAL
  building_height.c buildings.c footprint.c offline.c prisms.c raster.c raster_options.c raster_raw.c)
target_compile_definitions(hulldown_scene PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(hulldown_scene PRIVATE hulldown_solid PkgConfig::gdal Threads::Threads)
