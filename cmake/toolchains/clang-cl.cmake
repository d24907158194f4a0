# clang-cl on Linux, to check the code that it makes. MinGW's headers stand in for Microsoft's C
# library, so it compiles the library's files but links nothing.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
find_program(CMAKE_C_COMPILER NAMES clang-cl clang-cl-14 REQUIRED)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_C_STANDARD_INCLUDE_DIRECTORIES /usr/x86_64-w64-mingw32/include)
# Those headers misdefine some attributes for any compiler but GCC, and their setjmp.h clashes with a
# hosted intrin.h.
file(CONFIGURE OUTPUT ${CMAKE_BINARY_DIR}/prelude.h CONTENT [[
#include <_mingw.h>
#undef __attribute__
#undef __MINGW_ATTRIB_NORETURN
#define __MINGW_ATTRIB_NORETURN
#undef __MINGW_ATTRIB_DEPRECATED
#define __MINGW_ATTRIB_DEPRECATED
]])
add_compile_options(/FI${CMAKE_BINARY_DIR}/prelude.h /clang:-ffreestanding)
