#!/usr/bin/env bash
# Draws the OpenSceneGraph sample with Hulldown and without it, and compares the pixels.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

need osg display
build osg

sample() {
    xvfb-run --auto-servernum "$root/build/hulldown-osg" --seed "${HULLDOWN_SEED:-1}" "$@"
}

sample --check 4
sample --check 10 --every-camera --nodes 8000 --sample-ratio 0.06

# Occluders that are larger than what is drawn hide too much, and the check must say so.
if said=$(sample --check 6 --nodes 8000 --oversize 30); then
    fail "The check passed although the occluders were too large."
fi
[[ $said == *"THE PICTURES DIFFER"* ]] || fail "The check failed for another cause: $said"
