# The Godot add-on's library, with all of Hulldown inside it. HULLDOWN_GODOT names the engine, which
# describes its own interface for the build.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c src/*.h)
set(api ${CMAKE_CURRENT_BINARY_DIR}/api)
set(generator ${CMAKE_CURRENT_SOURCE_DIR}/src/engine/generate_api.gd)
set(godot ${HULLDOWN_GODOT} --headless --quiet --no-header)
file(MAKE_DIRECTORY ${api})

add_custom_command(OUTPUT ${api}/gdextension_interface.h ${api}/extension_api.json
                   COMMAND ${godot} --dump-gdextension-interface --dump-extension-api
                   WORKING_DIRECTORY ${api})
add_custom_command(OUTPUT ${api}/godot_api.stamp BYPRODUCTS ${api}/godot_api.h
                   COMMAND ${godot} --script ${generator} -- ${api}/extension_api.json ${api}/godot_api.h ${sources}
                   COMMAND ${CMAKE_COMMAND} -E touch godot_api.stamp
                   DEPENDS ${api}/extension_api.json ${generator} ${sources}
                   WORKING_DIRECTORY ${api})
add_custom_target(hulldown_godot_api DEPENDS ${api}/godot_api.stamp)

# The editor takes the class's documentation from the library.
set(reference ${CMAKE_CURRENT_SOURCE_DIR}/src/node/HulldownCuller3D.xml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${reference})
file(READ ${reference} bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
file(CONFIGURE OUTPUT ${api}/class_reference.h
     CONTENT "static const unsigned char class_reference[] = {${bytes}};\n")

add_library(hulldown_godot MODULE ${sources})
hulldown_target(hulldown_godot)
add_dependencies(hulldown_godot hulldown_godot_api)
target_include_directories(hulldown_godot PRIVATE src)
target_include_directories(hulldown_godot SYSTEM PRIVATE ${api})
target_link_libraries(hulldown_godot PRIVATE hulldown hulldown_cglm)
string(TOLOWER ${CMAKE_SYSTEM_NAME} system)
string(REGEX REPLACE "^AMD64$" x86_64 processor ${CMAKE_SYSTEM_PROCESSOR})
set_target_properties(hulldown_godot PROPERTIES PREFIX "" OUTPUT_NAME hulldown.${system}.${processor}
                                                LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(MINGW)
  target_link_options(hulldown_godot PRIVATE -static)
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # A game may hold another copy of Hulldown, whose names must not meet these.
  target_link_options(hulldown_godot PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
endif()
