#!/usr/bin/env bash
# Rewrites every marked table in README.md and docs/. A table is marked like this:
#
#   <!-- table: SUITE [options of `dapbench report`] -->
#   <!-- end of table -->
#
# The runs are kept in target/results/SUITE, so only those that are missing or stale are made.
# Arguments, such as --jobs 2, go to `dapbench compare`.
set -euo pipefail
# shellcheck source=scripts/built-program.sh
source "$(dirname "$0")/built-program.sh"

draft=$(mktemp)
trap 'rm -f "$draft"' EXIT
declare -A compared
mapfile -t pages < <(grep -l '^<!-- table: ' README.md docs/*.md)
for page in "${pages[@]}"; do
  inside=
  while IFS= read -r -u 3 line; do
    [ "$line" != '<!-- end of table -->' ] || inside=
    [ -n "$inside" ] || printf '%s\n' "$line"
    if [[ $line =~ ^'<!-- table: '(.*)' -->'$ ]]; then
      [ -z "$inside" ] || break
      read -r -a words <<<"${BASH_REMATCH[1]}"
      suite=${words[0]}
      folder=target/results/$suite
      if [ -z "${compared[$suite]:-}" ]; then
        compared[$suite]=$("$dapbench" compare "$suite" --out "$folder" --format json "$@")
        # Runs that the suite no longer has must not reach its tables.
        for run in "$folder"/runs/*.json; do
          [[ ${compared[$suite]} == *"$(basename "$run" .json)"* ]] || rm "$run"
        done
      fi
      echo
      "$dapbench" report "$folder" --format markdown "${words[@]:1}"
      echo
      inside=yes
    fi
  done 3<"$page" >"$draft"
  [ -z "$inside" ] || { echo "$page: a table lacks its <!-- end of table -->" >&2; exit 2; }
  cat "$draft" >"$page"
  echo "rewrote $page" >&2
done
