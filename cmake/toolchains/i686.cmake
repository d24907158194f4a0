# 32-bit x86 Linux.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR i686)
set(CMAKE_C_COMPILER i686-linux-gnu-gcc)

# Tests run on this processor if it and the kernel can run them, which is far quicker than qemu.
set(libraries /usr/i686-linux-gnu/lib)
set(CMAKE_CROSSCOMPILING_EMULATOR ${libraries}/ld-linux.so.2 --library-path ${libraries})
execute_process(COMMAND ${libraries}/ld-linux.so.2 --version RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
if(failed)
  list(PREPEND CMAKE_CROSSCOMPILING_EMULATOR qemu-i386)
endif()
