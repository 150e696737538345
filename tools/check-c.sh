#!/bin/sh
# Runs cppcheck on every C file of the project, with every folder of headers on the include path.
set -eu
cd "$(dirname "$0")/.."

sources() {
    find bindings firmware host tests tools -name "$1" -not -path '*/.pio/*' | sort
}

# cppcheck reads no system header, and passes in silence over a file that reaches an #error.
limits=$(mktemp)
trap 'rm -f "$limits"' EXIT
echo '#define INT_MAX 2147483647' >"$limits"

cppcheck --quiet --error-exitcode=1 --std=c99 --inline-suppr --suppress=toomanyconfigs --include="$limits" \
    --enable=warning,style,performance,portability \
    $(sources '*.h' | sed 's|/[^/]*$||; s|^|-I|' | sort -u) $(sources '*.c')
