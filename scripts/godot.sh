# shellcheck shell=bash
# Finds Godot, builds the add-on in bindings/godot, and runs what stands on it. Source common.sh first.

: "${root:?}"
godot_build=$root/build/godot

# Debian 12 has no Godot 4, and its unstable suite does. This unpacks that one, with every library
# that it loads, into a folder. It installs nothing, and leaves the system's sources alone.
unpack_godot() {
    local folder=$1 work=$1.partial mirror file
    # shellcheck disable=SC2016 # apt fills in the field
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep '/debian/$' | head -n 1) || true
    [[ -n $mirror && $(dpkg --print-architecture) == amd64 ]] ||
        fail "Install Godot 4.6 or later, and put it on the path or name it in GODOT."
    say "Unpacking Debian's Godot into ${folder#"$root"/}. To use your own, name it in GODOT."
    rm -rf "$work"
    mkdir -p "$work"/apt/{lists/partial,archives/partial} "$work/files"
    touch "$work/apt/status"
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror unstable main" \
        >"$work/apt/sources.list"
    local apt=(apt-get --yes -o Acquire::Retries=3 -o Acquire::Languages=none -o Debug::NoLocking=1
        -o "Dir::State=$work/apt" -o "Dir::State::status=$work/apt/status" -o "Dir::Cache=$work/apt"
        -o "Dir::Etc::SourceList=$work/apt/sources.list" -o Dir::Etc::SourceParts=/dev/null)
    quietly "${apt[@]}" update
    quietly "${apt[@]}" install --download-only --no-install-recommends \
        godot libgl1 libglx-mesa0 libvulkan1 mesa-vulkan-drivers
    for file in "$work"/apt/archives/*.deb; do printf '%s\0' "$file"; done |
        xargs -0 -P "${cores:?}" -I {} dpkg-deb --extract {} "$work/files"
    rm -rf "$work/apt" "$work"/files/usr/share/{doc,locale,man}

    cat >"$work/godot" <<'END'
#!/bin/sh
# Runs Godot with the C library and the graphics drivers that it was built against.
usr=$(dirname "$(readlink -f "$0")")/files/usr
libraries=$usr/lib/x86_64-linux-gnu
export XDG_DATA_DIRS="$usr/share:${XDG_DATA_DIRS:-/usr/local/share:/usr/share}"
exec "$libraries/ld-linux-x86-64.so.2" --library-path "$libraries:$libraries/pulseaudio" \
    "$usr/bin/godot" "$@"
END
    chmod +x "$work/godot"
    mv "$work" "$folder"
}

# Sets and exports GODOT.
need_godot() {
    local version
    if [[ -z ${GODOT-} ]]; then
        GODOT=$(command -v godot || command -v godot4 || echo "$godot_build/engine/godot")
        if [[ ! -x $GODOT ]]; then
            command -v apt-get >/dev/null ||
                fail "Install Godot 4.6 or later, and put it on the path or name it in GODOT."
            unpack_godot "$godot_build/engine"
        fi
    fi
    version=$("$GODOT" --headless --version 2>/dev/null) || fail "GODOT names $GODOT, which does not run."
    [[ $version =~ ^4\.([6-9]|[1-9][0-9]) ]] ||
        fail "$GODOT is version $version. Name a Godot 4.6 or later in GODOT."
    GODOT=$(realpath "$(command -v "$GODOT")")
    export GODOT
}

# assemble_addon FOLDER PRESET... builds libraries, and makes FOLDER/addons/hulldown of them.
assemble_addon() {
    local addon=$1/addons/hulldown preset
    need library
    need_godot
    rm -rf "$addon"
    mkdir -p "$addon/bin"
    cp "$root"/bindings/godot/addon/* "$addon"
    cp "$root/docs/godot.md" "$addon/README.md"
    for preset in "${@:2}"; do
        build "$preset"
        cp "$godot_build/$preset"/bin/* "$addon/bin"
    done
}

# A game loads only the extensions that the editor has listed for it.
list_extension() {
    mkdir -p "$1/.godot"
    echo res://addons/hulldown/hulldown.gdextension >"$1/.godot/extension_list.cfg"
}

# import_project FOLDER does what opening a project in the editor does.
import_project() {
    list_extension "$1"
    quietly "$GODOT" --headless --path "$1" --import
}

# unseen COMMAND... runs a program on a display of its own.
unseen() {
    xvfb-run --auto-servernum --server-args '-screen 0 1600x900x24' "$@"
}

run_package_godot() {
    need mingw
    assemble_addon "$godot_build/package" godot godot-windows
    rm -f "$root/build/hulldown-godot.zip"
    (cd "$godot_build/package" && cmake -E tar cf "$root/build/hulldown-godot.zip" --format=zip addons)
    say "Made build/hulldown-godot.zip. Unzip it in your Godot project's folder."
}

run_godot() {
    local sample=$root/samples/godot
    assemble_addon "$sample" godot
    import_project "$sample"
    [[ -z ${DISPLAY-}${WAYLAND_DISPLAY-} ]] || exec "$GODOT" --path "$sample" "$@"
    need display
    say "There is no display, so the sample runs unseen under Xvfb. Try -- --screenshot FILE.png."
    unseen "$GODOT" --path "$sample" --audio-driver Dummy "$@"
}

run_test_godot() {
    exec bash "$root/.ci/godot.sh" "$@"
}

run_bench_godot() {
    exec bash "$root/bindings/godot/bench/run.sh" "$@"
}
