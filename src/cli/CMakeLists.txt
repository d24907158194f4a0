find_package(PkgConfig REQUIRED)
pkg_check_modules(stb REQUIRED IMPORTED_TARGET stb)

add_executable(hulldown_cli bake.c brushes.c canvas.c cull.c demo.c font.c info.c legend.c main.c map.c
                            map_surfaces.c models.c options.c output.c pipeline.c)
hulldown_target(hulldown_cli)
set_target_properties(hulldown_cli PROPERTIES OUTPUT_NAME hulldown)
target_compile_definitions(hulldown_cli PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(hulldown_cli PRIVATE hulldown_scene hulldown_solid hulldown PkgConfig::stb)
hulldown_use_internals(hulldown_cli) # For the one way of saving a file, in base/archive/disk.h.
