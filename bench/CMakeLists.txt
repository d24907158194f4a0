find_package(PkgConfig REQUIRED)
pkg_check_modules(json_c REQUIRED IMPORTED_TARGET json-c)

add_executable(hulldown_bench EXCLUDE_FROM_ALL frames.c hulldown.c machine.c main.c options.c race.c report.c stage.c
                              sweep.c truth.c vantage.c)
hulldown_target(hulldown_bench)
set_target_properties(hulldown_bench PROPERTIES OUTPUT_NAME hulldown-bench)
target_compile_definitions(hulldown_bench PRIVATE _DEFAULT_SOURCE)
target_link_libraries(hulldown_bench PRIVATE hulldown_scene hulldown_oracle PkgConfig::json_c)
