#!/usr/bin/env bash
# Installs what is missing, builds Burin, draws the examples, and opens the player if there is a display.
set -euo pipefail
cd "$(dirname "$0")/.."
. tools/scripts/setup.sh

# shellcheck disable=SC2119 # The demo needs only what the build does.
install_packages
build build

export PATH=$PWD/build/bin:$PATH
out=build/examples
python3 -B examples/generator/generate.py $out
cp examples/*.ini $out

burin compile $out/crankshaft.obj --style metal
burin compile $out/idler.gltf --style examples/idler.ini
burin compile $out/temple.obj --style examples/temple.ini

for name in crankshaft idler temple; do
  burin render $out/$name.plate -o $out/$name.png
done
burin render $out/idler.plate -o $out/idler-parts.svg --view parts --style line --legend
burin render $out/idler.plate -o $out/idler-sheet.pdf --style line --sheet third --page A4-landscape
burin html $out/idler.plate -o $out/idler.html

echo "The pictures are in $PWD/$out:"
(cd $out && printf '  %s\n' *.png *.svg *.pdf *.html)
if [[ -n ${DISPLAY:-} ]]; then
  exec burin-play $out/idler.plate
fi
echo "With a display, try: build/bin/burin-play $out/idler.plate"
