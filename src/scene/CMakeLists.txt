find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
# GDAL's development package brings GEOS and json-c with it.
pkg_check_modules(gdal REQUIRED IMPORTED_TARGET GLOBAL gdal geos)
pkg_check_modules(assimp REQUIRED IMPORTED_TARGET GLOBAL assimp json-c stb)

hulldown_library(hulldown_scene
  # the scene
  flags.c generate.c ground.c identify.c ids.c place.c plant.c saved.c scene.c store.c
  # text and tables
  boxes.c brushes.c cameras.c number.c record.c table.c table_header.c text.c trees.c
  # through GDAL
  building_height.c buildings.c esri.c footprint.c offline.c prisms.c raster.c
  raster_options.c raster_raw.c
  # through Assimp
  gltf.c gltf_accessor.c mesh_brushes.c meshes.c model_import.c model_material.c)
target_compile_definitions(hulldown_scene PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(hulldown_scene PRIVATE hulldown_solid PkgConfig::gdal PkgConfig::assimp
                                             Threads::Threads)
