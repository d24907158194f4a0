# shellcheck shell=bash
# The Debian packages that each job needs, and how they are installed.

packages_for() {
    local job
    for job; do
        case $job in
        library) echo gcc libc6-dev cmake ninja-build libcglm-dev ;;
        tools)
            packages_for library && echo g++ pkgconf libgdal-dev libdraco-dev libmeshoptimizer-dev \
                libopenexr-dev libstb-dev
            ;;
        viewer) packages_for tools && echo libglfw3-dev libepoxy-dev ;;
        display) echo xvfb xauth libgl1 libgl1-mesa-dri libglx-mesa0 ;;
        bench) packages_for tools && echo libembree-dev libjson-c-dev ;;
        tests) packages_for viewer display bench && echo libassimp-dev libcriterion-dev libqhull-dev xdotool ;;
        osg) packages_for library && echo g++ libopenscenegraph-dev ;;
        clang) echo clang libclang-rt-dev libomp-dev ;;
        lint) packages_for tests clang && echo clang-format clang-tidy shellcheck ;;
        docs) echo doxygen ;;
        aarch64) packages_for library && echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user ;;
        i686) packages_for library && echo gcc-i686-linux-gnu libc6-dev-i386-cross qemu-user ;;
        mingw) packages_for library && echo gcc-mingw-w64-x86-64-win32 ;;
        clang-cl) packages_for mingw && echo clang-tools llvm ;;
        wine) echo wine wine64 ;;
        abi) packages_for viewer clang && echo abigail-tools git ;;
        wasm) packages_for library && echo clang lld llvm wasi-libc libclang-rt-dev-wasm32 ;;
        # Node from its makers has npm in it, and conflicts with Debian's package of that name.
        node) command -v npm >/dev/null || echo nodejs npm ;;
        web) packages_for wasm node ;;
        browser) command -v "${CHROMIUM:-chromium}" >/dev/null || echo chromium ;;
        install) packages_for viewer clang && echo g++ git dpkg-dev file ;;
        *) fail "No packages are listed for \"$job\"." ;;
        esac
    done
}

# Without dpkg, only programs are looked for here. CMake names the libraries that are missing.
is_installed() {
    if command -v dpkg-query >/dev/null; then
        [[ $(dpkg-query --show --showformat '${db:Status-Status} ' "$1" 2>/dev/null) =~ (^| )installed ]]
        return
    fi
    local program=$1
    case $1 in
    lib*) return 0 ;;
    gcc) program=${CC:-cc} ;;
    ninja-build) program=ninja ;;
    pkgconf) program=pkg-config ;;
    xvfb) program=xvfb-run ;;
    esac
    command -v "$program" >/dev/null
}

missing_for() {
    local package
    for package in $(packages_for "$@" | tr ' ' '\n' | sort -u); do
        is_installed "$package" || printf '%s ' "$package"
    done
}

apt_get() {
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [[ $EUID == 0 ]] || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get --yes --no-install-recommends -o Acquire::Retries=3 \
        -o DPkg::Lock::Timeout=300 "$@"
}

# need JOB... installs what the jobs lack, or says what that is.
need() {
    local missing
    read -ra missing <<<"$(missing_for "$@")"
    ((${#missing[@]})) || return 0
    command -v apt-get >/dev/null ||
        fail "Install your system's equivalents of these Debian packages: ${missing[*]}"
    [[ $EUID == 0 ]] || command -v sudo >/dev/null ||
        fail "Run this as root, then try again: apt-get install ${missing[*]}"
    say "Installing ${missing[*]}"
    # One broken source of packages must not stop an install that does not need it.
    apt_get -qq update >&2 || true
    if [[ -t 2 ]]; then
        apt_get install "${missing[@]}" >&2
    else
        quietly apt_get install "${missing[@]}"
    fi
}

# download JOB... fetches what a later `need` will install. It changes nothing that a build reads,
# so it can run beside one.
download() {
    local missing
    read -ra missing <<<"$(missing_for "$@")"
    ((${#missing[@]} == 0)) || apt_get install --download-only "${missing[@]}"
}
