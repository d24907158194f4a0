# shellcheck shell=bash
# What ./run and the scripts in .ci/ share.

root=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)}
export CMAKE_BUILD_PARALLEL_LEVEL=$cores CMAKE_GENERATOR=Ninja

# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"

say() {
    echo "$*" >&2
}

fail() {
    say "$*"
    exit 1
}

# Runs a command, and shows its output only if it fails, less Ninja's progress.
quietly() {
    local output
    output=$("$@" 2>&1) && return
    grep -vE '^\[[0-9]+/[0-9]+\] ' <<<"$output" >&2 || true
    fail "This failed: $*"
}

configure() {
    quietly cmake -S "$root" --preset "$1"
}

# build PRESET [ARGUMENT...] keeps standard output for the program that runs next. A terminal sees
# the progress, and a log only what failed.
build() {
    configure "$1"
    if [[ -t 2 ]]; then
        (cd "$root" && cmake --build --preset "$@" >&2)
    else
        say "Building the $1 preset."
        (cd "$root" && quietly cmake --build --preset "$@")
    fi
}

# run_tests PRESET [ARGUMENT...]
run_tests() {
    if [[ -d ${HULLDOWN_DATA-} ]]; then
        # Tests run in folders of their own.
        HULLDOWN_DATA=$(CDPATH='' cd "$HULLDOWN_DATA" && pwd)
    fi
    (cd "$root" && ctest --parallel "$cores" --preset "$@")
}

# functions_in HEADER... lists the public functions that the headers declare.
functions_in() {
    cat "$@" | tr '\n' ' ' | grep -oP '(?<!define )HD_API [^;(#]*?\Khd_\w+(?=\()' | sort
}

# only_hd_names LIBRARY checks the library's symbols, which come on standard input.
only_hd_names() {
    local names
    names=$(cat)
    [[ -n $names ]] || fail "$1 exports nothing."
    ! grep -v '^hd_' <<<"$names" || fail "$1 exports the names above, which lack the hd_ prefix."
}
