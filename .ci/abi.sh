#!/usr/bin/env bash
# Checks that programs built, or written, for an earlier release still work with this one.
# With --update, rewrites the descriptions of the binary interface in cmake/abi/ instead.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
cd "$root"

releases=(e6f5c27 77d2677)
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

# check_samples RELEASE
check_samples() {
    if ! git cat-file -e "$1^{commit}" 2>/dev/null; then
        say "Skipped a release's samples: this copy lacks commit $1."
        return
    fi
    local work=$built/release-$1 sample
    rm -rf "$work"
    mkdir "$work"
    git archive "$1" samples | tar -x -C "$work"
    for sample in "$work"/samples/*.c; do
        gcc -std=c11 -Wall -Werror -pthread -Iinclude "$sample" -o "$work/sample" -L"$built" \
            "${libraries[@]/#/-l}" -lm
        (cd "$work" && quietly env LD_LIBRARY_PATH=.. ./sample) || fail "$sample failed."
    done
    find "$work/samples/viewer" -name '*.c' -print0 | xargs -0 -P "$cores" -n 4 \
        gcc -std=c11 -Wall -Werror -fsyntax-only -Iinclude -I"$work/samples/viewer" -isystem /usr/include/stb
    say "The samples of $1 compile unchanged, and run."
}

need abi
build shared --target "${libraries[@]}"
case ${1-} in
'')
    for release in "${releases[@]}"; do check_samples "$release"; done
    check_binary_interface
    ;;
--update)
    mkdir -p cmake/abi
    for library in "${libraries[@]}"; do describe "$library" >"cmake/abi/$library.abi"; done
    ;;
*) fail "usage: .ci/abi.sh [--update]" ;;
esac
