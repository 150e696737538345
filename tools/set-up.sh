#!/bin/sh
# Usage: set-up.sh demo|test VENV. Makes the virtual environment and installs the checkout in it.
set -eu
purpose=$1
venv=$2

find_python() {
    for python in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11}; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && return
    done
    return 1
}

has_venv_and_headers() {
    "$python" -c 'import ensurepip, os, sys, sysconfig
sys.exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))' 2>/dev/null
}

has_compiler() {
    echo '#include <string.h>' | ${CC:-cc} -E - >/dev/null 2>&1
}

command -v "${PYTHON:-python3}" >/dev/null || [ -n "${PYTHON:-}" ] ||
    sh tools/install-packages.sh python3
if ! find_python; then
    echo "set-up: found no Python 3.11 or later; install one, and run make with PYTHON=its-path" >&2
    exit 2
fi
has_compiler || sh tools/install-packages.sh gcc libc6-dev
if ! has_venv_and_headers; then
    release=$("$python" -c 'import sys; print("python%d.%d" % sys.version_info[:2])')
    sh tools/install-packages.sh "$release-venv" "$release-dev"
fi

"$venv/bin/python" -m pip --version >/dev/null 2>&1 || "$python" -m venv "$venv"

install() {
    echo "set-up: pip install $*" >&2
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check "$@"
}

if [ "$purpose" = demo ]; then
    install --editable .
else
    # First, and exactly: these are the releases that trained the shipped models.
    install torch==2.13.0 pytorch-optimizer==4.1.0
    extras=$("$python" -c 'import tomllib
print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"], sep=",")')
    install --editable ".[$extras]"
fi
