#!/usr/bin/env bash
# Tests the Godot add-on as a user gets it: unzipped into a project outside the checkout, and drawn
# under Xvfb. Arguments such as 'terrain/*' choose cases, and leave out the other checks.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
# shellcheck source=scripts/godot.sh
source "$root/scripts/godot.sh"
cd "$root"

need display
run_package_godot
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
export HULLDOWN_PICTURES=$godot_build/pictures
rm -rf "$HULLDOWN_PICTURES"
mkdir -p "$HULLDOWN_PICTURES"

# install NAME FOLDER copies a project out, and unzips the add-on into it.
install() {
    mkdir "$outside/$1"
    tar -C "$2" --exclude .godot --exclude addons/hulldown -c . | tar -C "$outside/$1" -x
    (cd "$outside/$1" && cmake -E tar xf "$root/build/hulldown-godot.zip")
    list_extension "$outside/$1"
}

# cleanly COMMAND... also fails if Godot reports an error or a leak, which leave its status at 0.
# With threaded rendering it always fails to close its own device, and reports a leak.
cleanly() {
    local status=0 faults='ERROR|ObjectDB'
    [[ $* != *--render-thread* ]] || faults=ERROR
    "$@" >"$outside/log" 2>&1 || status=$?
    if ((status)) || grep -v 'function (finalize)' "$outside/log" | grep -E "$faults" >&2; then
        grep -v '^ok ' "$outside/log" >&2
        fail "This failed: $*. Any pictures that differ are in build/godot/pictures."
    fi
    grep -E '^skipped|cases passed|^level' "$outside/log" || true
}

# play PROJECT RENDERER [ARGUMENT...]
play() {
    say "$1, $2 ${*:3}"
    cleanly unseen timeout 600 "$GODOT" --path "$outside/$1" --audio-driver Dummy --fixed-fps 60 \
        --rendering-method "${@:2}"
}

check_libraries() {
    local bin=$outside/test/addons/hulldown/bin
    ! objdump -p "$bin"/*.so | grep NEEDED | grep -vE 'lib[cm]\.so' ||
        fail "The Linux library needs those libraries."
    ! x86_64-w64-mingw32-objdump -p "$bin"/*.dll | grep 'DLL Name' | grep -viE 'kernel32|msvcrt' ||
        fail "The Windows library needs those libraries."
    [[ $(nm --dynamic --defined-only --just-symbols "$bin"/*.so) == hulldown_godot_init ]] ||
        fail "The Linux library exports more than its entry point."
    grep -q hulldown_godot_init <(x86_64-w64-mingw32-objdump -p "$bin"/*.dll) ||
        fail "The Windows library does not export its entry point."
}

# check_types PROJECT has Godot refuse any script in it that is not wholly typed.
check_types() {
    local scripts
    {
        echo '[debug]'
        printf 'gdscript/warnings/%s=2\n' untyped_declaration unsafe_property_access \
            unsafe_method_access unsafe_call_argument unsafe_cast unused_variable unused_parameter \
            shadowed_variable narrowing_conversion integer_division
    } >"$outside/$1/override.cfg"
    mapfile -t scripts < <(cd "$outside/$1" && find . -name '*.gd' -printf 'res://%P\n')
    cleanly "$GODOT" --headless --path "$outside/$1" \
        --script "$root/bindings/godot/test/check_scripts.gd" -- "${scripts[@]}"
}

# Gives the tests a shipped level, and the command's lists for its cameras.
add_level() {
    local from=${HULLDOWN_DATA-}/levels/hacienda to=$outside/test/level
    [[ -f $from.glb ]] || return 0
    if [[ -f build/CMakeCache.txt ]] && grep -q hulldown_cli build/build.ninja; then
        quietly cmake --build build --target hulldown_cli
    else
        need tools
        build demo --target hulldown_cli
    fi
    mkdir "$to"
    cp "$from.glb" "$to/level.glb"
    cp "$from.cameras.csv" "$to/cameras.txt"
    build/hulldown cull --meshes "$from.glb" --cameras "$from.cameras.csv" --json >"$to/lists.json"
}

# An editor shows no extension's help in the run that first caches its own.
cache_editor_help() {
    mkdir "$outside/empty"
    touch "$outside/empty/project.godot"
    quietly timeout 600 "$GODOT" --headless --path "$outside/empty" --editor --quit-after 100
}

install test bindings/godot/test
add_level
say "The editor"
cache_editor_help
cleanly timeout 600 "$GODOT" --headless --path "$outside/test" --editor -- check
if (($#)); then
    for renderer in gl_compatibility forward_plus; do play test "$renderer" -- "$@"; done
    exit
fi

check_libraries
install bench bindings/godot/bench
cp bindings/godot/src/engine/generate_api.gd "$outside/bench"
check_types bench
install sample samples/godot
check_types sample
play sample gl_compatibility --resolution 160x90 -- --screenshot "$outside/sample.png"
grep -E '^Hid [1-9]' "$outside/log" || fail "The sample hides nothing."

play test gl_compatibility
# That case draws nothing, and Forward+ would spend long compiling its shaders.
play test forward_plus -- '!safety/shaders_are_read'
play test forward_plus --render-thread separate -- 'basics/*jump' 'following/occluders*' \
    following/physics_interpolation 'multimeshes/*whole*' multimeshes/single_instances
