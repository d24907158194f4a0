find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
# GDAL's development package brings GEOS and json-c with it.
pkg_check_modules(gdal REQUIRED IMPORTED_TARGET GLOBAL gdal geos)
pkg_check_modules(codecs REQUIRED IMPORTED_TARGET GLOBAL draco json-c OpenEXR stb zlib)
find_package(meshoptimizer REQUIRED)

hulldown_library(hulldown_scene
  dataset.c flags.c generate.c georeference.c ground.c identify.c ids.c layers.c number.c offline.c
  plant.c projection.c saved.c scene.c sidecars.c store.c text.c units.c
  table/boxes.c table/camera_text.c table/cameras.c table/header.c table/point_layers.c
  table/positions.c table/record.c table/table.c table/trees.c
  raster/band.c raster/esri.c raster/exr.c raster/exr_pixels.cpp raster/options.c raster/raster.c
  raster/raw.c raster/samples.c raster/truncation.c raster/zip.c
  buildings/buildings.c buildings/convex_partition.c buildings/cut_ways.c buildings/footprints.c
  buildings/osm_references.c buildings/prisms.c buildings/shape.c buildings/tags.c
  mesh/brushes.c mesh/draco.cpp mesh/fit.c mesh/gltf.c mesh/gltf_accessor.c mesh/gltf_document.c
  mesh/gltf_material.c mesh/gltf_mesh.c mesh/meshes.c mesh/model.c mesh/mtl.c mesh/obj.c
  mesh/obj_models.c mesh/orientation.c mesh/polygon.c mesh/wrong_brushes.c)
target_compile_definitions(hulldown_scene PRIVATE _XOPEN_SOURCE=700 _LARGEFILE64_SOURCE)
set_target_properties(hulldown_scene PROPERTIES CXX_STANDARD 17 CXX_VISIBILITY_PRESET hidden
                                                LINKER_LANGUAGE C)
target_link_libraries(hulldown_scene PRIVATE hulldown_solid PkgConfig::gdal PkgConfig::codecs
                      meshoptimizer::meshoptimizer Threads::Threads ${cxx_runtime})
