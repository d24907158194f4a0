hulldown_test(cli SOURCES ../scene/scratch.c command.c
                  LIBRARIES hulldown_scene PkgConfig::codecs) # For json-c and stb.
target_compile_definitions(test_cli PRIVATE _XOPEN_SOURCE=700 "COMMAND=\"$<TARGET_FILE:hulldown_cli>\"")
add_dependencies(test_cli hulldown_cli)
