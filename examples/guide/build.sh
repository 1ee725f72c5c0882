#!/usr/bin/env bash
# build.sh [serve]: installs what is missing, builds Burin, then builds the assembly guide or serves it.
set -euo pipefail
cd "$(dirname "$0")/../.."
. tools/scripts/setup.sh

install_packages mkdocs
build build
python3 -B examples/generator/generate.py build/examples

export PATH=$PWD/build/bin:$PATH PYTHONPATH=$PWD/build/python
mkdocs "${1:-build}" --strict --config-file examples/guide/mkdocs.yml
echo "The guide is in $PWD/build/examples/guide. To read it: examples/guide/build.sh serve"
