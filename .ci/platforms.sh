#!/usr/bin/env bash
# Builds the library for other processors and systems, and by other compilers. Each build that can
# run here must save the same worlds and list the same objects as the native one.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
cd "$root"

# check_preset PRESET [CTEST_ARGUMENT...] runs the tests of a preset that is built.
check_preset() {
    rm -f "build/$1/lists.txt"
    run_tests "$@"
    diff build/lists.txt "build/$1/lists.txt" ||
        fail "The $1 build's results (>) are not the native build's (<)."
    say "The $1 build gives the native build's $(wc -l <build/lists.txt) results."
}

exports_of() {
    x86_64-w64-mingw32-objdump -p "$1" |
        sed -n '/Ordinal\/Name Pointer\] Table/,/^$/s/.*\[ *[0-9]*\] //p'
}

# Each function in the headers comes from one DLL, and nothing else from any.
check_dll_exports() {
    local headers
    mapfile -t headers < <(find include/hulldown -name '*.h' ! -name 'scene*')
    diff <(functions_in "${headers[@]}") \
        <({ exports_of build/mingw/libhulldown-1.dll && exports_of build/mingw/libhulldown_solid-1.dll; } | sort) ||
        fail "The DLLs' exports (>) are not the headers' functions (<)."
}

check_windows() {
    build mingw
    check_dll_exports
    local runtime
    WINEPATH=$root/build/mingw
    for runtime in libgomp-1.dll libwinpthread-1.dll; do
        WINEPATH+=";$(dirname "$(x86_64-w64-mingw32-gcc -print-file-name=$runtime)")"
    done
    export WINEPATH WINEPREFIX=$root/build/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
    # Wine's services would otherwise start inside a test, and ctest would wait for them to end.
    mkdir -p "$WINEPREFIX"
    wineserver --persistent
    trap 'wineserver --kill' EXIT
    wine wineboot --init >build/wine.txt 2>&1
    check_preset mingw
}

# refuses COMPILER [FLAG...] compiles a file of the library without our CMake.
refuses() {
    local said
    said=$("$@" -fsyntax-only -Iinclude -Isrc src/geometry/sphere.c 2>&1) || true
    [[ $said == *"Hulldown cannot use"* ]] || fail "This did not stop the compile: $*"
}

check_unsafe_flags() {
    refuses gcc -ffast-math
    refuses gcc -ffinite-math-only
    refuses gcc -funsafe-math-optimizations
    refuses clang -Ofast
    refuses clang -ffinite-math-only
    refuses i686-linux-gnu-gcc
}

# clang-cl fuses multiplies with adds unless it is told not to. It cannot link here, so it compiles
# the AVX2 kernel and a plain file, as a parent with /arch:AVX2 would have it do.
check_clang_cl() {
    local folder=build/clang-cl file objects=()
    # ccache does not know clang-cl by its versioned name.
    quietly env -u CMAKE_C_COMPILER_LAUNCHER cmake -S . -B $folder --toolchain "$root/cmake/toolchains/clang-cl.cmake" \
        -DCMAKE_BUILD_TYPE=Release -DCMAKE_C_FLAGS='/arch:AVX2 /fp:fast' -DHULLDOWN_OPENMP=OFF \
        -DHULLDOWN_SAMPLES=OFF -DHULLDOWN_TOOLS=OFF -DHULLDOWN_TESTS=OFF
    for file in cull/kernel/avx2.c geometry/sphere.c base/float_state.c; do
        objects+=("CMakeFiles/hulldown.dir/src/$file.obj")
    done
    quietly cmake --build $folder --target "${objects[@]}"
    (cd $folder && x86_64-w64-mingw32-objdump --disassemble "${objects[@]}" >code.txt)
    grep -q vmulps $folder/code.txt || fail "clang-cl made no AVX code."
    ! grep -E -m 3 'vfn?m(add|sub)' $folder/code.txt || fail "clang-cl fused a multiply and an add."
}

need aarch64 i686 mingw wine clang clang-cl
[[ -f build/CMakeCache.txt ]] || configure library
quietly cmake --build build --target test_same_lists
build/tests/test_same_lists build/lists.txt

# The threads preset is also the build without OpenMP, and the run under ThreadSanitizer.
for preset in threads aarch64; do
    build $preset
    check_preset $preset
done
build i686 --target test_same_lists test_float_guard
check_preset i686 -R '^(write_lists|float_guard)$'
check_unsafe_flags
check_clang_cl
check_windows
