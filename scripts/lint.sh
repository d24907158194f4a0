#!/usr/bin/env bash
# Runs clang-format, shellcheck, Prettier, tsc, ESLint and clang-tidy on the files named, or on all.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=scripts/web.sh
source "$root/scripts/web.sh"
# shellcheck source=scripts/godot.sh
source "$root/scripts/godot.sh"

files=()
for file; do
    [[ -f $file ]] || fail "There is no file $file to lint."
    files+=("$(realpath "$file")")
done
cd "$root"
if (($# == 0)); then
    mapfile -t files < <(find run .ci scripts include src bindings samples bench tests \
        \( -name node_modules -o -name dist -o -path bindings/js/build \) -prune -o -type f -print | sort)
fi

# on_files PATTERN XARGS_ARGUMENT... runs a linter on the files whose names match.
on_files() {
    printf '%s\0' "${files[@]}" | { grep -zP "$1" || true; } | xargs -0 -r "${@:2}"
}

need lint osg aarch64 mingw wasm
configure lint
failed=()
on_files '\.(c|h|cpp|hpp)$' clang-format --dry-run --Werror || failed+=(clang-format)
on_files '(^|/)run$|\.sh$' shellcheck --external-sources || failed+=(shellcheck)
javascript='\.(ts|m?js)$'
if [[ -n $(on_files "$javascript" echo) ]]; then
    need_node_tools
    on_files '\.(ts|m?js|css|html)$' prettier --check --log-level warn || failed+=(prettier)
    tsc || failed+=(tsc)
    on_files "$javascript" eslint --config bindings/js/eslint.config.js || failed+=(eslint)
fi
# Without carets, clang does not print its count of the warnings that it hid in system headers. Each
# file gets a process, since the analyser carries its idea of va_list from one file into the next.
tidy=(clang-tidy --quiet --extra-arg=-fno-caret-diagnostics)
on_files '^(?!.*/wasm/|.*bindings/godot/).*(?<!/neon|/simd128|_none|_windows)\.c$' -n 1 -P "$cores" "${tidy[@]}" -p build/lint ||
    failed+=(clang-tidy)
addon='bindings/godot/.*\.c$'
if [[ -n $(on_files "$addon" echo) ]]; then
    need_godot
    configure godot-lint
    quietly cmake --build "$godot_build/godot-lint" --target hulldown_godot_api
    on_files "$addon" -n 1 -P "$cores" "${tidy[@]}" -p "$godot_build/godot-lint" ||
        failed+=("clang-tidy for the Godot add-on")
fi
# The analyser would spend minutes inside OpenSceneGraph's headers.
on_files '(^|/)(samples|tests)/.*\.cpp$' -P "$cores" -I {} "${tidy[@]}" '--checks=-clang-analyzer-*' {} -- -std=c++17 \
    -Iinclude -Wall -Wextra -Wconversion || failed+=("clang-tidy for C++")

# tidy_for TARGET PATTERN [FLAG...] checks files that the native build has no command for.
tidy_for() {
    on_files "$2" -I {} "${tidy[@]}" {} -- "--target=$1" -isystem "/usr/$1/include" -std=c11 \
        -Iinclude -Isrc -Wall -Wextra -Wconversion "${@:3}" || failed+=("clang-tidy for $1")
}
tidy_for aarch64-linux-gnu '/neon\.c$'
tidy_for wasm32-wasi '(/simd128|_none|/wasm/\w+)\.c$' -msimd128
tidy_for x86_64-w64-mingw32 '_windows\.c$'
((${#failed[@]} == 0)) || fail "These found faults: ${failed[*]}"
say "The linters found nothing."
