#!/usr/bin/env bash
# Runs the viewer as a user would, on an Xvfb of its own.
#   viewer.sh VIEWER CASE
set -euo pipefail

viewer=$1
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
children=()
trap 'kill "${children[@]}" 2>/dev/null || true; wait; rm -rf "$work"' EXIT
cd "$work"
unset DISPLAY WAYLAND_DISPLAY
export LIBGL_ALWAYS_SOFTWARE=1
# The driver is unloaded before LeakSanitizer looks, which makes all that it keeps seem lost.
export ASAN_OPTIONS=${ASAN_OPTIONS-}:detect_leaks=0

small=(--size 320x180)
forest=(--generate 129 --relief 400 --plant 6000 --seed 3)

fail() {
    echo "FAILED: $*"
    cat ./*.log 2>/dev/null
    exit 1
}

skip() {
    echo "Skipped: $*"
    exit 77
}

# eventually COMMAND... waits until the command succeeds.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.1
    done
}

start_display() {
    command -v Xvfb >/dev/null || skip "Xvfb is not installed"
    Xvfb -displayfd 3 -screen 0 640x480x24 -nolisten tcp -noreset 3>display 2>xvfb.log &
    children+=($!)
    eventually test -s display
    DISPLAY=:$(<display)
    export DISPLAY
}

# expect STATUS PATTERN ARGUMENT... runs the viewer.
expect() {
    local status=0
    "$viewer" "${@:3}" >viewer.log 2>&1 || status=$?
    ((status == $1)) || fail "status $status, not $1, from: ${*:3}"
    grep -qE -- "$2" viewer.log || fail "no \"$2\" from: ${*:3}"
}

passes_check() {
    expect 0 'PASSED: 0 pixels differ, .* [1-9][0-9]* occluded' "${small[@]}" "$@"
    cat viewer.log
}

is_png() {
    [[ $(head -c 4 "$1" | tail -c 3) == PNG ]] || fail "$1 is not a PNG"
}

# A wall of two free brushes with a row of boxes behind it, far from the origin, and no terrain.
write_yard() {
    local x y z left
    for left in 500000 500010; do
        echo "o wall$left"
        for z in 0 6; do for y in 4000020 4000021; do for x in $left $((left + 10)); do
            echo "v $x $y $z"
        done; done; done
        printf 'f %s\n' '-8 -7 -5 -6' '-4 -3 -1 -2' '-8 -7 -3 -4' '-6 -5 -1 -2' '-8 -6 -2 -4' '-7 -5 -1 -3'
    done >walls.obj
    echo min_x,min_y,min_z,max_x,max_y,max_z >boxes.csv
    for x in {499960..500060..2}; do echo "$x,4000040,0,$((x + 1)),4000041,3"; done >>boxes.csv
    yard=(--brushes walls.obj --boxes boxes.csv --camera "500010,4000000,1.8,0,0")
}

case_check() {
    start_display
    passes_check "${forest[@]}" --check 6
    MESA_EXTENSION_OVERRIDE=-GL_ARB_clip_control passes_check "${forest[@]}" --check 2 --samples 4
    write_yard
    passes_check "${yard[@]}" --check 3
    # A basin below height zero is drawn, and so hides what stands in the next one.
    printf '%s\n' 'ncols 3' 'nrows 5' 'xllcorner 0' 'yllcorner 0' 'cellsize 200' \
        '-90 -90 -90' '-90 -90 -90' '-20 -20 -20' '-90 -90 -90' '-90 -90 -90' >basin.asc
    passes_check --terrain basin.asc --plant 300 --camera 300,150,-85,0,0 --check 1
    echo min_x,min_y,min_z,max_x,max_y,max_z >none.csv
    expect 1 'nothing was culled' --boxes none.csv --check 1 "${small[@]}"
}

case_valley() {
    start_display
    passes_check --check 3
}

case_oversized() {
    start_display
    expect 1 'FAILED: [1-9][0-9]* pixels differ' "${forest[@]}" "${small[@]}" --check 6 --brush-scale 12
    write_yard
    mkdir saved
    expect 1 'view 0 differs: --camera 500010,' "${yard[@]}" "${small[@]}" --check 1 --brush-scale 1.5 --differences saved
    for name in none occlusion difference; do is_png "saved/check-0-$name.png"; done
}

case_village() {
    [[ -d ${HULLDOWN_DATA-}/meshes/kaykit ]] || skip "HULLDOWN_DATA has no meshes/kaykit"
    start_display
    "${CMAKE_COMMAND:-cmake}" -DMODELS="$HULLDOWN_DATA/meshes/kaykit" -DOUTPUT=. -P "$here/village.cmake"
    passes_check --meshes village.gltf --check 6
}

# Rows of one-sided walls on a ground of their own, each with a doorway, a pane of glass and crates
# behind it. Every other wall is mirrored, and the last row is two-sided.
write_level() {
    local points nodes='{"mesh":0,"translation":[-60,-3,60],"rotation":[-0.7071068,0,0,0.7071068],"scale":[120,120,1]}'
    local x z side count=0
    # The corners of a unit square that faces +z, as floats.
    points=$(printf '%b' '\0\0\0\0'{,,} '\0\0\x80\x3F' '\0\0\0\0'{,,} '\0\0\x80\x3F' '\0\0\0\0' \
        '\0\0\x80\x3F'{,} '\0\0\0\0' | base64 -w 0)
    square() { # MESH X Y Z WIDTH HEIGHT
        nodes+=",{\"mesh\":$1,\"translation\":[$2,$3,$4],\"scale\":[$5,$6,1]}"
        count=$((count + 1))
    }
    for z in -10 -30 -50; do
        side=$((z == -50))
        for x in -40 -20 0 20; do
            square "$side" "$x" -3 "$z" 7 6
            square "$side" $((x + 16)) -3 "$z" -7 6
            square 2 $((x + 16)) -3 "$z" 4 6
        done
        for x in {-40..40..2}; do square 1 "$x" -3 $((z - 4)) 1 1; done
    done
    local mesh='{"primitives":[{"attributes":{"POSITION":0},"mode":5,"material":%d}]}'
    cat >level.gltf <<END
{"asset":{"version":"2.0"},"scenes":[{"nodes":[$(seq -s , 0 "$count")]}],"nodes":[$nodes],
"meshes":[${mesh/\%d/0},${mesh/\%d/1},${mesh/\%d/2}],
"materials":[{},{"doubleSided":true,"pbrMetallicRoughness":{"baseColorFactor":[1,0.3,0.1,1]}},
{"alphaMode":"BLEND","pbrMetallicRoughness":{"baseColorFactor":[0.2,0.4,1,0.2]}}],
"accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"}],
"bufferViews":[{"buffer":0,"byteLength":48}],
"buffers":[{"byteLength":48,"uri":"data:application/octet-stream;base64,$points"}]}
END
    printf '%s\n' x,y,z,heading,pitch 8,0,-1.3,0,0 8,45,-1.3,180,0 -5,65,-1.3,170,0 >eyes.csv
}

case_level() {
    start_display
    write_level
    passes_check --meshes level.gltf --cameras eyes.csv --check 6
    expect 1 'FAILED: [1-9][0-9]* pixels differ' --meshes level.gltf --cameras eyes.csv "${small[@]}" \
        --check 1 --brush-scale 3
}

case_shipped_level() {
    local level=${HULLDOWN_DATA-}/levels/hacienda
    [[ -f $level.glb ]] || skip "HULLDOWN_DATA has no levels"
    start_display
    passes_check --meshes "$level.glb" --cameras "$level.cameras.csv" --check 8
}

case_screenshot() {
    start_display
    local view=("${forest[@]}" "${small[@]}" --camera "1900,1000,420,0,-12")
    "$viewer" "${view[@]}" --screenshot occlusion.png
    "$viewer" "${view[@]}" --screenshot frustum.png --culling frustum
    is_png occlusion.png
    cmp occlusion.png frustum.png || fail "the picture depends on the culling"
    "$viewer" "${view[@]}" --screenshot depths.png --depth-image
    ! cmp -s occlusion.png depths.png || fail "the depth image shows nothing"
    view+=(--freeze "1900,1500,300,0,0")
    "$viewer" "${view[@]}" --screenshot frozen.png --overlays none
    "$viewer" "${view[@]}" --screenshot lines.png --overlays beams,horizon,spheres,tiles,frustum
    ! cmp -s occlusion.png frozen.png || fail "freezing shows nothing"
    ! cmp -s frozen.png lines.png || fail "the overlays show nothing"
    expect 0 'whole frame is [0-9.]+ times as fast' "${forest[@]}" "${small[@]}" --bench 2
}

case_messages() {
    expect 0 'usage: hulldown-viewer' --help
    expect 1 'xvfb-run' "${forest[@]}"
    expect 1 'missing.tif' --terrain missing.tif
    printf 'x,y,z,height,crown_radius\n1,2,3,tall,4\n' >trees.csv
    expect 1 'trees.csv:2' --trees trees.csv
    expect 2 '--check is "0"; expected a whole number' --check 0
    expect 2 '--check needs' --check
    expect 2 'expected X,Y,Z,HEADING,PITCH' --camera 1,2,nan,4,5
    expect 2 'expected a size' --size 100000x3
    expect 2 '"--fly"' --fly
    expect 2 'only one of' --check 1 --screenshot a.png
    start_display
    MESA_GL_VERSION_OVERRIDE=2.1 expect 1 'no OpenGL 3.3' "${forest[@]}"
    expect 1 'cannot write nowhere/a.png' "${forest[@]}" "${small[@]}" --screenshot nowhere/a.png
}

find_window() {
    window=$(xdotool search --onlyvisible --name '^Hulldown: ')
}

title_has() {
    [[ $(xdotool getwindowname "$window") =~ $1 ]]
}

# press KEY PATTERN waits for the title to answer, and sets `objects` from it.
press() {
    xdotool key "$1"
    eventually title_has "$2.*, ([0-9]+) objects"
    objects=${BASH_REMATCH[1]}
}

has_printed() {
    (($(grep -c -- --camera viewer.log) > $1))
}

# Asks the viewer where its eye is, and sets x, y, z and heading to whole numbers.
read_camera() {
    local printed
    printed=$(grep -c -- --camera viewer.log || true)
    xdotool key p
    eventually has_printed "$printed"
    read -r x y z heading < <(grep -- --camera viewer.log | tail -n 1 |
        awk -F '[ ,]' '{ printf "%.0f %.0f %.0f %.0f\n", $2, $3, $4, $5 }')
}

camera_is() {
    read_camera
    echo "at $x, $y, $z, heading $heading" >camera.log
    (($1))
}

# hold KEY CONDITION keeps a key down until the camera meets the condition.
hold() {
    xdotool keydown "$1"
    eventually camera_is "$2"
    xdotool keyup "$1"
}

case_window() {
    command -v xdotool >/dev/null || skip "xdotool is not installed"
    start_display
    write_yard
    "$viewer" "${yard[@]}" "${small[@]}" --camera 500010,4000010,30,0,0 >viewer.log 2>&1 &
    local pid=$!
    children+=("$pid")
    eventually find_window
    xdotool windowfocus --sync "$window" mousemove --window "$window" 100 100

    press g walking
    eventually camera_is 'z == 2'
    press 1 'culling none'
    local all=$objects
    press 2 'culling frustum'
    local in_view=$objects
    press 3 'culling occlusion'
    ((objects < in_view && in_view < all)) || fail "kept $objects, $in_view and $all"

    hold w 'y == 4000020'
    xdotool keydown shift keydown w sleep 1 keyup w keyup shift
    camera_is 'y == 4000020 && z == 2' || fail "the wall did not stop the walker, who is at $y, $z"

    press f 'flying.*frozen'
    local frozen=$objects
    hold e 'z > 20'
    hold d 'x > 500020'
    xdotool mousedown 1 mousemove --window "$window" 300 100 sleep 0.5
    eventually camera_is 'heading == 36'
    xdotool mouseup 1 key b n t o v m h windowsize "$window" 400 300
    hold Right 'heading > 90'
    title_has "frozen, $frozen objects" || fail "the frozen list followed the eye"
    xdotool key f
    eventually title_has 'occlusion, [0-9]+ objects'

    xdotool key Escape
    wait "$pid" || fail "the viewer ended with status $?"
}

"case_$2"
