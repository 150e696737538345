#!/bin/sh
# Formats the C, or with --check only says where it is not formatted. See .clang-format-ignore.
set -eu
cd "$(dirname "$0")/.."

mode=-i
[ "${1:-}" != --check ] || mode="--dry-run --Werror"
find bindings firmware tests tools -not -path '*/.pio/*' \
    \( -name '*.[ch]' -o -name '*.cpp' -o -name '*.ino' \) -exec clang-format $mode {} +
