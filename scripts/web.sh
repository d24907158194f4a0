# shellcheck shell=bash
# Builds the npm package in bindings/js, and runs what stands on it. Source common.sh first.

: "${root:?}"
package=$root/bindings/js
programs=$package/build/bindings/js
export PATH=$root/node_modules/.bin:$PATH

# Installs the tools in package-lock.json, unless they are there.
need_node_tools() {
    need node
    [[ $root/node_modules/.package-lock.json -nt $root/package-lock.json ]] && return
    say "Installing the npm packages in package-lock.json"
    (cd "$root" && quietly npm ci --ignore-scripts --no-audit --no-fund)
}

build_package() {
    need web
    need_node_tools
    build wasm
    rm -rf "$package/dist"
    quietly tsc --project "$package/tsconfig.build.json"
    cp "$root"/build/wasm/{culler,fitter}.wasm "$package/dist"
}

# The tests and the benchmark, which import the package as a user does.
build_programs() {
    build_package
    rm -rf "$package/build"
    quietly tsc --project "$package/tsconfig.programs.json"
}

pack() {
    local name
    name=$(cd "$package" && npm pack --loglevel error --pack-destination "$root/build")
    mv "$root/build/$name" "$root/build/hulldown.tgz"
}

run_package_web() {
    build_package
    pack
    say "Made build/hulldown.tgz. In your project, run: npm install $root/build/hulldown.tgz"
}

run_web() {
    build_package
    exec vite "$root/samples/web" --host 127.0.0.1 "$@"
}

run_test_web() {
    exec bash "$root/.ci/web.sh"
}

run_bench_web() {
    if [[ ${1:-} == --frames ]]; then
        need browser
        build_programs
        quietly vite build "$package/bench/page" --outDir "$package/build/frames" \
            --config "$root/samples/web/vite.config.js"
        exec node "$programs/bench/frames.js" "$package/build/frames" "${@:2}"
    fi
    need tools
    build demo --target hulldown_cli
    build_programs
    exec node "$programs/bench/cull.js" --command "$root/build/hulldown" "$@"
}
