#!/usr/bin/env bash
# Installs what is missing, builds, lints and runs every test, then runs the core's tests again under ASan and UBSan.
set -euo pipefail
cd "$(dirname "$0")/.."
. tools/scripts/setup.sh

install_packages check
# The tests' tools are installed during the build, which needs none of them.
install_packages black chromium chromium-driver clang-format clang-tidy desktop-file-utils dpkg-dev draco file \
  flake8 fonts-noto-cjk ghostscript git gltfpack imagemagick libclang-rt-14-dev libglib2.0-bin librsvg2-bin locales \
  man-db mkdocs mypy pngquant poppler-utils python3-ezdxf python3-numpy python3-pil python3-pip python3-pytest \
  python3-selenium python3-sphinx python3-typeshed python3-wheel python3-xlib shared-mime-info shellcheck x11-apps \
  xauth xdotool xvfb zstd &
installing=$!
build build -DBURIN_WERROR=ON -DBURIN_TESTS=ON
wait "$installing"

# These two take the time that the tests leave free. The second build has no browser or packaging tools to serve, since
# they run no code of ours that the sanitizers would see for the first time.
{
  renice 19 -p "$BASHPID" >/dev/null
  tests/lint.sh build
  build build-sanitize -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS='-O1 -gline-tables-only' \
    -DBURIN_WERROR=ON -DBURIN_SANITIZE=ON -DBURIN_FUZZ=ON -DBURIN_STEP=OFF -DBURIN_IFC=OFF -DBURIN_WEB=OFF
} >build/lint.log 2>&1 &
linting=$!
status=0
ctest --test-dir build --parallel "$(nproc)" --output-on-failure || status=$?
wait "$linting" || {
  status=$?
  cat build/lint.log
}
((status == 0)) || exit "$status"
ctest --test-dir build-sanitize --parallel "$(nproc)" --output-on-failure --label-regex core
