#!/usr/bin/env bash
# Runs the built-in suites, and keeps each problem's best plan and bound in
# instances/best-known.json. Arguments, such as --jobs 2, go to `dapbench compare`.
set -euo pipefail
# shellcheck source=scripts/built-program.sh
source "$(dirname "$0")/built-program.sh"

folders=()
for suite in $("$dapbench" list suites --names); do
  folders+=("target/results/$suite")
  "$dapbench" compare "$suite" --out "${folders[-1]}" --layout summary "$@"
done
"$dapbench" best-known "${folders[@]}" --file instances/best-known.json --prune
