#!/usr/bin/env bash
# Takes each way of installing as a user would, outside the checkout, and runs the sample.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

need install
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir game
cp "$root/tests/package/CMakeLists.txt" "$root/samples/minimal.c" game

sample_works() {
    [[ $("$@") == "draw tree 0" ]] || fail "The sample did not draw the near tree alone: $*"
}

# build_game FOLDER CMAKE_ARGUMENT...
build_game() {
    quietly cmake -S game -B "$@"
    quietly cmake --build "$1"
}

# The functions that the headers in a prefix declare.
declared_in() {
    functions_in "$1"/include/hulldown/*.h
}

# Writes a C++ program that links only if each function is there, with C linkage.
write_every_call() {
    (cd "$1/include" && printf '#include <%s>\n' hulldown/*.h)
    echo 'void (*volatile kept)();'
    echo 'int main() {'
    declared_in "$1" | sed 's/.*/    kept = reinterpret_cast<void (*)()>(&);/'
    echo '}'
}

check_headers() {
    local header strict=(-fsyntax-only -Wall -Wextra -Wconversion -Wpedantic -Werror)
    for header in "$1"/include/hulldown/*.h; do
        gcc -std=c11 "${strict[@]}" -x c "$header"
        g++ -std=c++11 "${strict[@]}" -x c++ "$header"
        clang++ -std=c++20 "${strict[@]}" -x c++ "$header"
    done
    for header in "$1"/include/hulldown/*.hpp; do
        g++ -std=c++17 -fno-exceptions -fno-rtti "${strict[@]}" -x c++ "$header"
        clang++ -std=c++20 "${strict[@]}" -x c++ "$header"
    done
}

names_in() {
    nm --defined-only --format=just-symbols "$@"
}

check_symbols() {
    local library
    if [[ -e $1/lib/libhulldown.so ]]; then
        diff <(declared_in "$1") <(names_in --dynamic "$1"/lib/*.so | grep -v -e ':$' -e '^$' | sort) ||
            fail "The shared libraries' exports (>) are not the headers' functions (<)."
    else
        for library in "$1"/lib/*.a; do
            # The file that calls Draco also holds weak copies of Draco's inline functions.
            names_in --extern-only "$library" | grep -vE '^(_Z|DW\.ref\.)' | only_hd_names "$library"
        done
    fi
}

check_find_package() {
    build_game "$1-c" -DCMAKE_PREFIX_PATH="$1"
    sample_works "$1-c/game"
    build_game "$1-cpp" -DCMAKE_PREFIX_PATH="$1" -DMAIN=every_call.cpp -DPARTS='solid;scene'
    "$1-cpp/game"
}

check_pkg_config() {
    local flags
    read -ra flags <<<"$(PKG_CONFIG_PATH=$1/lib/pkgconfig pkg-config --cflags --libs hulldown)"
    gcc game/minimal.c "${flags[@]}" -o minimal
    sample_works env LD_LIBRARY_PATH="$1/lib" ./minimal
    read -ra flags <<<"$(PKG_CONFIG_PATH=$1/lib/pkgconfig pkg-config --cflags --libs hulldown-scene)"
    g++ game/every_call.cpp "${flags[@]}" -o every_call
    g++ -std=c++17 -fno-exceptions "$root/samples/level.cpp" "${flags[@]}" -o level
    [[ $(LD_LIBRARY_PATH=$1/lib ./level "$root/samples/level.gltf" 0 1.7 0 0) == *"draw wall"* ]] ||
        fail "The C++ sample did not draw its level."
}

check_demo() {
    mkdir "$1-elsewhere"
    (cd "$1-elsewhere" && quietly "$1/bin/hulldown" demo --map map.png)
    [[ $(file --brief "$1-elsewhere/map.png") == PNG* ]] || fail "The installed demo drew no map."
}

# check_install BUILD_FOLDER PREFIX. The prefix is moved, to show that no path is written into it.
check_install() {
    say "Checking an install from $1."
    quietly cmake --install "$1" --prefix "$work/first-place"
    mv "$work/first-place" "$2"
    ! grep -rIlF "$root/" "$2" || fail "The files above name the checkout."
    write_every_call "$2" >game/every_call.cpp
    check_symbols "$2"
    check_find_package "$2"
    check_pkg_config "$2"
    check_demo "$2"
}

check_cpack() {
    say "Checking the .deb and the tarball."
    quietly cpack --config "$root/build/CPackConfig.cmake" -B packages
    [[ $(dpkg-deb --field packages/*.deb Depends) == *libgdal* ]] || fail "The .deb lacks Depends."
    dpkg-deb --extract packages/*.deb deb
    mkdir tarball
    tar -xf packages/*.tar.gz -C tarball --strip-components=1
    local prefix
    for prefix in "$work/deb/usr" "$work/tarball"; do
        build_game "$prefix-c" -DCMAKE_PREFIX_PATH="$prefix"
        sample_works "$prefix-c/game"
        quietly "$prefix/bin/hulldown" --help
    done
}

# The repository is made from the work tree, so that changes are checked before they are committed.
check_fetch_content() {
    say "Checking FetchContent, in a parent with a unity build and fast maths."
    mkdir origin
    cp -R "$root"/{CMakeLists.txt,cmake,include,src,samples,bench,tests} origin
    git -C origin init --quiet --initial-branch=main
    git -C origin add .
    git -C origin -c user.name=CI -c user.email= commit --quiet --no-gpg-sign --message=Snapshot
    build_game fetched -DURL="file://$work/origin" -DCMAKE_BUILD_TYPE=Debug \
        -DCMAKE_UNITY_BUILD=ON -DCMAKE_C_FLAGS=-ffast-math
    sample_works fetched/game
    local built
    built=$(find fetched/_deps/hulldown-build -type f \( -name '*.a' -o -executable \) -printf '%f ')
    [[ $built == "libhulldown.a " ]] || fail "As a subproject, Hulldown built: $built"
}

check_without_cglm() {
    say "Checking a machine without cglm."
    local said headers=/usr/include
    local bare=(cmake -S "$root" -B bare -DCMAKE_IGNORE_PATH="$headers" -DHULLDOWN_OPENMP=OFF)
    ! said=$("${bare[@]}" 2>&1) || fail "CMake did not miss cglm."
    [[ $said == *"apt install libcglm-dev"* ]] || fail "CMake did not say how to get cglm: $said"
    # A folder stands for the download, as the checks use no network.
    mkdir -p cglm/include
    cp -R "$headers/cglm" cglm/include
    quietly "${bare[@]}" -DHULLDOWN_FETCH_CGLM=ON -DFETCHCONTENT_SOURCE_DIR_CGLM="$work/cglm"
    grep -qF "$work/cglm/include" bare/compile_commands.json || fail "The fetched cglm is not used."
}

"$root/run" demo
"$root/run" build
check_install "$root/build" "$work/static"
check_headers "$work/static"
check_cpack
build shared
check_install "$root/build/shared" "$work/shared"
check_fetch_content
check_without_cglm
