#!/usr/bin/env bash
# run.sh [MODEL|FOLDER...] [--only SECTION]: installs the peers, builds, and runs the benchmark.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
pushd "$root" >/dev/null
. tools/scripts/setup.sh
install_packages blender check draco f3d gltfpack python3-numpy time xauth xvfb zstd >&2
build build -DBURIN_TESTS=ON >&2
popd >/dev/null
PATH=$root/build/bin:$PATH exec xvfb-run -a -s '-screen 0 1280x1280x24' "$root/tests/bench/run.py" "$@"
