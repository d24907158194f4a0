# Writes the shaders into one C file, so that the viewer needs no files beside it.
#   cmake -DDIRECTORY=shaders -DOUTPUT=shaders.c -P embed_shaders.cmake
file(GLOB shaders ${DIRECTORY}/*.glsl)
set(source "#include \"render/gl.h\"\n")
foreach(shader IN LISTS shaders)
  get_filename_component(name ${shader} NAME_WE)
  file(READ ${shader} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND source "const char ${name}_glsl[] = {${bytes}0};\n")
endforeach()
file(WRITE ${OUTPUT} "${source}")
