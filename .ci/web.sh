#!/usr/bin/env bash
# Tests the npm package: in Node, against the native library, and then as a user gets it, installed
# outside the checkout, bundled by Vite and drawn by Chromium. The adapter is tested with the oldest
# three.js that the package allows too.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
# shellcheck source=scripts/web.sh
source "$root/scripts/web.sh"
cd "$root"

need web browser
build_programs
pack
quietly node --test "$programs"/test/*.test.js

[[ -f build/CMakeCache.txt ]] || configure library
quietly cmake --build build --target test_same_lists sample_minimal
quietly cmake --build build/wasm --target test_same_lists
quietly build/tests/test_same_lists build/wasm/native-lists.txt
quietly ctest --test-dir build/wasm --tests-regex '^write_lists$' --no-tests=error --output-on-failure
diff build/wasm/native-lists.txt build/wasm/lists.txt ||
    fail "WebAssembly's results (>) are not the native build's (<)."
say "WebAssembly gives the native build's $(wc -l <build/wasm/lists.txt) results."

outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cp -r samples/web/{src,index.html,minimal.mjs,package.json,vite.config.js} "$outside"
cp -r "$package/test/browser" "$outside/cases"
cd "$outside"
quietly npm install --prefer-offline --ignore-scripts --no-audit --no-fund "$root/build/hulldown.tgz"
diff <("$root/build/samples/minimal") <(node minimal.mjs) ||
    fail "minimal.mjs (>) does not print what minimal.c does (<)."
quietly node_modules/.bin/vite build
quietly node_modules/.bin/vite build cases/newest --config vite.config.js

oldest=$(node --print "require('$root/node_modules/three-oldest/package.json').version")
[[ $(node --print "require('$package/package.json').peerDependencies.three") == ">=$oldest" ]] ||
    fail "three-oldest in package.json must be the oldest three.js that bindings/js allows."
rm -r node_modules/three
cp -r "$root/node_modules/three-oldest" node_modules/three
cp -r "$programs/test" programs
quietly node --test programs/{released,three-*}.test.js
quietly node_modules/.bin/vite build cases/oldest --config vite.config.js

node --test-reporter=spec "$programs/test/pixels.js" "$outside"/{dist,cases/{newest,oldest}/dist}
