#!/usr/bin/env bash
# lint.sh BUILD_FOLDER: formatters and linters on all code, and type checkers on the source.
set -euo pipefail
build=$(realpath "$1")
cd "$(dirname "$0")/.."

files() { git ls-files --cached --others --exclude-standard -- "$@"; }

files '*.sh' .ci/run | xargs shellcheck --external-sources
files '*.py' | xargs black --check
files '*.py' | xargs flake8
files '*.py' ':!tests' | xargs mypy --cache-dir "$build/mypy"
python3 tests/layers.py
runtime/web/lint.sh "$build"
tools/manual/web/lint.sh "$build"
tools/helpers/ifc/lint.sh "$build"
files '*.c' '*.h' '*.cpp' | xargs clang-format --dry-run --Werror
{
  find "$build/generated" -name UnifiedSource.cpp
  files '*.c' '*.cpp' ':!runtime/web' ':!tools/helpers/step'
} | xargs -d '\n' -P "$(nproc)" -n 1 clang-tidy --quiet --config-file .clang-tidy -p "$build" 2>&1 |
  { grep -v 'warnings\? generated' || true; }
