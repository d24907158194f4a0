#!/usr/bin/env bash
# Checks that programs built, or written, for an earlier release still work with this one.
# With --update, rewrites the descriptions of the binary interface in cmake/abi/ instead.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
cd "$root"

first_release=e6f5c27
libraries=(hulldown hulldown_solid hulldown_scene)
built=build/shared

# The exported functions, and the types in the public headers that they reach.
describe() {
    abidw --suppressions cmake/abi/private.abignore --exported-interfaces-only \
        --drop-undefined-syms --no-show-locs --no-corpus-path --no-comp-dir-path --short-locs \
        --no-elf-needed --no-parameter-names --no-architecture --type-id-style hash \
        "$built/lib$1.so"
}

check_binary_interface() {
    local library changed=()
    for library in "${libraries[@]}"; do
        describe "$library" >"$built/$library.abi"
        abidiff --no-added-syms --leaf-changes-only "cmake/abi/$library.abi" "$built/$library.abi" ||
            changed+=("$library")
    done
    ((${#changed[@]} == 0)) || fail "The binary interface of ${changed[*]} has changed. If the" \
        "change only gives a name to reserved room, run .ci/abi.sh --update."
    say "The binary interface is as cmake/abi/ describes it."
}

check_first_samples() {
    if ! git cat-file -e "$first_release^{commit}" 2>/dev/null; then
        say "Skipped the first release's samples: this copy lacks commit $first_release."
        return
    fi
    local work=$built/first-release sample
    rm -rf "$work"
    mkdir "$work"
    git archive "$first_release" samples | tar -x -C "$work"
    for sample in "$work"/samples/*.c; do
        gcc -std=c11 -Wall -Werror -pthread -Iinclude "$sample" -o "$work/sample" -L"$built" \
            "${libraries[@]/#/-l}" -lm
        (cd "$work" && quietly env LD_LIBRARY_PATH=.. ./sample) || fail "$sample failed."
    done
    find "$work/samples/viewer" -name '*.c' -print0 | xargs -0 -P "$cores" -n 4 \
        gcc -std=c11 -Wall -Werror -fsyntax-only -Iinclude -I"$work/samples/viewer" -isystem /usr/include/stb
    say "The first release's samples compile unchanged, and run."
}

need abi
build shared --target "${libraries[@]}"
case ${1-} in
'')
    check_first_samples
    check_binary_interface
    ;;
--update)
    mkdir -p cmake/abi
    for library in "${libraries[@]}"; do describe "$library" >"cmake/abi/$library.abi"; done
    ;;
*) fail "usage: .ci/abi.sh [--update]" ;;
esac
