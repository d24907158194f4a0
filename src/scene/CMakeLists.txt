find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
# GDAL's development package brings GEOS and json-c with it.
pkg_check_modules(gdal REQUIRED IMPORTED_TARGET GLOBAL gdal geos)
pkg_check_modules(assimp REQUIRED IMPORTED_TARGET GLOBAL assimp json-c stb)

hulldown_library(hulldown_scene
  crs.c flags.c generate.c ground.c identify.c ids.c number.c offline.c plant.c saved.c scene.c
  store.c text.c
  table/boxes.c table/cameras.c table/header.c table/record.c table/table.c table/trees.c
  raster/esri.c raster/options.c raster/raster.c raster/raw.c
  buildings/buildings.c buildings/convex_partition.c buildings/prisms.c buildings/tags.c
  mesh/brushes.c mesh/fit.c mesh/gltf.c mesh/gltf_accessor.c mesh/meshes.c mesh/model_import.c
  mesh/model_material.c)
target_compile_definitions(hulldown_scene PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(hulldown_scene PRIVATE hulldown_solid PkgConfig::gdal PkgConfig::assimp
                                             Threads::Threads)
