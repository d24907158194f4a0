#!/usr/bin/env bash
# Checks the manual: its C examples, its links, and the commands of the README and the tutorial.
# Arguments choose among examples, links and commands.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
cd "$root"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
pages=(README.md docs/*.md docs/reference/*.md)
faults=0

fault() {
    say "$*"
    faults=$((faults + 1))
}

# blocks_in PAGE LANGUAGE writes each fenced block to a file that is named for its first line's
# number, and lists the files.
blocks_in() {
    awk -v fence="\`\`\`$2" -v folder="$(mktemp -d -p "$work")" '
        /^```/ { file = $0 == fence ? folder "/" (NR + 1) : ""; if (file) print file; next }
        file { print >file }' "$1"
}

without_spaces() {
    cat "$@" | tr -d '[:space:]'
}

# An example passes if it quotes a sample, or if it compiles as the body of a function. The
# tutorial must quote its own.
check_examples() {
    local page block samples
    for page in "${pages[@]}"; do
        samples=(samples/*.c samples/viewer/*.c samples/viewer/*/*.c)
        [[ $page != docs/tutorial.md ]] || samples=(samples/tutorial.c)
        without_spaces "${samples[@]}" >"$work/samples"
        for block in $(blocks_in "$page" c); do
            grep -qF -- "$(without_spaces "$block")" "$work/samples" && continue
            [[ $page != docs/tutorial.md ]] &&
                printf 'int example(void) {\n#line %s "%s"\n%s\nreturn 0;\n}\n' \
                    "${block##*/}" "$page" "$(<"$block")" |
                cc -std=c11 -Wall -Wextra -Wno-unused -Wpedantic -Werror -fsyntax-only -Iinclude \
                    -include tests/docs/context.h -x c - && continue
            fault "$page:${block##*/}: this example neither quotes a sample nor compiles."
        done
    done
}

anchors_in() {
    sed -n 's/^#\+ //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd '[:alnum:]_\n-'
}

check_links() {
    local page link target
    for page in "${pages[@]}"; do
        while read -r link; do
            target=$(dirname "$page")/${link%%#*}
            [[ $link != '#'* ]] || target=$page
            if [[ ! -e $target ]]; then
                fault "$page: $link leads to no file."
            elif [[ $link == *'#'* ]] && ! grep -qxF -- "${link#*#}" <(anchors_in "$target"); then
                fault "$page: $link leads to no heading."
            fi
        done < <(grep -oP '\]\(\K(?!https?:)[^)]+' "$page")
        [[ $page == README.md ]] || grep -qF "($page)" README.md || fault "README.md omits $page."
    done
}

# The commands run in a stand-in for the checkout, so that they find no file that is left from
# before. Its ./run ends the viewer after one picture, and cuts the tests down to one.
check_commands() {
    local page block
    mkdir -p build "$work/checkout"
    ln -s "$root"/{build,include,samples} "$work/checkout"
    cat >"$work/checkout/run" <<END
#!/bin/sh
case \$1 in
view) set -- "\$@" --size 320x180 --screenshot view.png ;;
test) set -- "\$@" -R sample_tutorial ;;
esac
exec "$root/run" "\$@"
END
    chmod +x "$work/checkout/run"
    for page in README.md docs/tutorial.md; do
        for block in $(blocks_in "$page" sh); do
            (cd "$work/checkout" && quietly bash -ex "$block") ||
                fault "$page:${block##*/}: these commands fail."
        done
    done
}

(($#)) || set -- examples links commands
for part; do
    [[ $(type -t "check_$part") == function ]] || fail "usage: $0 [examples|links|commands]..."
    "check_$part"
done
((faults == 0)) || fail "The manual has $faults faults."
