#!/usr/bin/env bash
# Times whole frames of Godot on hills.gd: with no occlusion culling, with its own as set for 16
# threads, and with the add-on. From the ground most is hidden, and from the air nothing is.
# Arguments such as ground/hulldown choose rows. RENDERER may name gl_compatibility. Linux only.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../scripts/common.sh"
# shellcheck source=scripts/godot.sh
source "$root/scripts/godot.sh"

need display
project=$godot_build/bench
assemble_addon "$project" godot
cp "$root"/bindings/godot/bench/*.{gd,tscn,godot} "$project"
list_extension "$project"
SECONDS=0

# The software renderer's time is not counted, so it is told to fill no pixels.
measure() {
    LP_NO_RAST=1 unseen "$GODOT" --path "$project" --audio-driver Dummy --fixed-fps 60 \
        --rendering-method "${RENDERER:-forward_plus}" -- "$@" 2>"$project/errors.txt" | grep '^|'
}

(($#)) || set -- ground/{godot,none,hulldown,hulldown-static,hulldown-instances} air/{none,hulldown}
echo "| View | Method | Objects drawn | Primitives | Frame, ms | After a jump, ms | The add-on's part, ms |"
echo "|---|---|--:|--:|--:|--:|--:|"
# Debian's build often crashes in its own occlusion culling on a processor with AVX-512.
until rows=$(measure "$@"); do
    [[ $* == */godot* ]] || fail "Godot failed: see $project/errors.txt."
    ((SECONDS < 105)) || fail "Godot's own culling kept crashing. Try again, or leave its row out."
done
echo "$rows"
