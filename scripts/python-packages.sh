#!/bin/sh
# Installs Firedamp into .venv, with the extras named: python-packages.sh embedded,dev
set -eu
cd "$(dirname "$0")/.."
extras=$1

find_python() {
    for candidate in ${PYTHON:-python3 python3.13 python3.12 python3.11 python3.14 python}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "Firedamp needs Python 3.11 or later. Install it, or name it: make PYTHON=/path/to/python" >&2
    return 1
}

pip_install() {
    .venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
        --editable ".[$extras]" "$@"
}

if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
    python=$(find_python)
    # Debian and Ubuntu ship Python without the part that makes environments.
    "$python" -c 'import ensurepip' 2>/dev/null || scripts/system-packages.sh venv
    "$python" -m venv --clear .venv
fi

echo "Installing Python packages into .venv; the first time takes a minute or two…" >&2
if ! pip_install --constraint constraints.txt --only-binary :all:; then
    echo "Not every tested version is built for this machine; trying the newest that are…" >&2
    pip_install --prefer-binary
fi

# On all cores, which pip does not use. Where Python may write no bytecode, every start would
# otherwise compile the libraries anew. Some of them ship files that are not meant to compile.
.venv/bin/python -W ignore -m compileall -qq -j 0 .venv/lib || true
