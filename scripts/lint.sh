#!/usr/bin/env bash
# Runs clang-format, shellcheck and clang-tidy on the files named, or on all.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

files=()
for file; do
    [[ -f $file ]] || fail "There is no file $file to lint."
    files+=("$(realpath "$file")")
done
cd "$root"
if (($# == 0)); then
    mapfile -t files < <(find run .ci scripts include src samples bench tests -type f | sort)
fi

# on_files PATTERN XARGS_ARGUMENT... runs a linter on the files whose names match.
on_files() {
    printf '%s\0' "${files[@]}" | { grep -zE "$1" || true; } | xargs -0 -r "${@:2}"
}

need lint
configure lint
failed=()
on_files '\.(c|h|cpp)$' clang-format --dry-run --Werror || failed+=(clang-format)
on_files '(^|/)run$|\.sh$' shellcheck --external-sources || failed+=(shellcheck)
# Without carets, clang does not print its count of the warnings that it hid in system headers.
on_files '\.c$' -n 4 -P "$cores" clang-tidy -p build/lint --quiet \
    --extra-arg=-fno-caret-diagnostics || failed+=(clang-tidy)
((${#failed[@]} == 0)) || fail "These found faults: ${failed[*]}"
say "The linters found nothing."
