#!/usr/bin/env bash
# Builds the library for other processors and by other compilers. Each build that can run here must
# save the same worlds and list the same objects as the native one.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
cd "$root"

need aarch64 mingw clang
[[ -f build/CMakeCache.txt ]] || configure library
quietly cmake --build build --target test_same_lists
build/tests/test_same_lists build/lists.txt

# The threads preset is also the build without OpenMP, and the run under ThreadSanitizer.
for preset in threads aarch64; do
    build $preset
    run_tests $preset
    diff build/lists.txt build/$preset/lists.txt ||
        fail "The $preset build's results (>) are not the native build's (<)."
    say "The $preset build gives the native build's $(wc -l <build/lists.txt) results."
done

build mingw
for library in build/mingw/*.dll; do
    x86_64-w64-mingw32-objdump -p "$library" |
        sed -n '/Ordinal\/Name Pointer\] Table/,/^$/s/.*\[ *[0-9]*\] //p' | only_hd_names "$library"
done
