#!/usr/bin/env bash
# lint.sh BUILD_FOLDER: type-checks and lints the script of a manual's web page, with the web player's tools.
set -euo pipefail
programs=$(realpath "$1")/npm/node_modules/.bin
cd "$(dirname "$0")"

"$programs/tsc" --project .
"$programs/prettier" --check --log-level warn ./*.ts ./*.css ./*.json
"$programs/oxlint" --deny-warnings --format unix ./*.ts
