# 32-bit WebAssembly, by clang with wasi-libc. Tests run in Node.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR wasm32)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET wasm32-wasi)
# Every engine that has SIMD128 has the other three.
set(CMAKE_C_FLAGS_INIT "-msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext")
# The default stack, of 64 KB, is too small for a build. At the bottom of memory, an overflow traps.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-Wl,--stack-first,-z,stack-size=1048576")
# At any other level clang passes the module through whichever wasm-opt is on the PATH, which refuses
# SIMD once the module is stripped. The linker's own optimising does not depend on this flag.
string(APPEND CMAKE_EXE_LINKER_FLAGS_INIT " -O0")
set(CMAKE_CROSSCOMPILING_EMULATOR node --no-warnings --experimental-wasi-unstable-preview1
    ${CMAKE_CURRENT_LIST_DIR}/../../bindings/js/test/run-wasi.mjs)
