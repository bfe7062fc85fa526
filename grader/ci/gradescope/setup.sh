#!/usr/bin/env bash
# Gradescope runs this once, to build its image. Only third-party libraries are downloaded.
set -euo pipefail
umask 022

source=$(cd "$(dirname "$0")" && pwd)
root=${AUTOGRADER_ROOT:-$(dirname "$source")}

if ! { python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' && python3 -m venv "$root/venv"; }; then
    # The image's Python is too old, or lacks venv. uv fetches another.
    python3 -m pip --version || { apt-get update && apt-get install -y python3-pip; }
    python3 -m pip install --target "$root/uv" uv
    rm -rf "$root/venv"
    # By default it would go into root's home, where the user that runs student code cannot read it.
    UV_PYTHON_INSTALL_DIR=$root/python "$root/uv/bin/uv" venv --seed --python 3.12 "$root/venv"
fi
"$root/venv/bin/python" -m pip install --quiet -r "$source/requirements.txt"

AUTOGRADER_ROOT=$root bash "$source/run_autograder" --prepare
