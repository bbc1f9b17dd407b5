# shellcheck shell=bash
# Sourced by other scripts. Goes to the project's folder, and sets $dapbench to the program:
# $DAPBENCH if that is set, and otherwise a fresh release build.
dapbench=$(realpath --canonicalize-missing "${DAPBENCH:-$(dirname "${BASH_SOURCE[0]}")/../target/release/dapbench}")
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
[ -n "${DAPBENCH:-}" ] || cargo build --release --locked --target-dir target
"$dapbench" --version >&2
