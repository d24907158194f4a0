# The npm package's two WebAssembly modules. Each exports the C functions named for it.
add_custom_target(hulldown_modules)

# wasm_module(NAME LIBRARY function...) builds NAME.wasm from NAME.c.
function(wasm_module name library)
  set(target hulldown_${name})
  add_executable(${target} ${name}.c heap.c)
  hulldown_target(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} SUFFIX .wasm)
  target_link_libraries(${target} PRIVATE ${library})
  list(TRANSFORM ARGN PREPEND LINKER:--export= OUTPUT_VARIABLE exports)
  target_link_options(${target} PRIVATE -mexec-model=reactor ${exports} LINKER:--export=malloc
                      LINKER:--export=free LINKER:--compress-relocations LINKER:--strip-all)
  add_dependencies(hulldown_modules ${target})
endfunction()

wasm_module(culler hulldown
  hd_camera_from_pose hd_cull hd_cull_shadows hd_cull_stereo hd_mover_add hd_mover_set_batch
  hd_query_batch hd_shadows_create hd_shadows_destroy hd_view_configure hd_view_create
  hd_view_destroy hd_view_error hd_world_create hd_world_edit_objects hd_world_edit_terrain
  hd_world_enable hd_world_error hd_world_load hd_world_save hd_world_add_model
  hd_world_remove_model hd_view_set_lod_camera)
wasm_module(fitter hulldown_solid hd_brushes_from_mesh)
