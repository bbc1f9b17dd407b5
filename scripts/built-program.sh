# shellcheck shell=bash
# Sourced by other scripts. Goes to the project's folder, and sets $dapbench to the program:
# $DAPBENCH if that is set, and otherwise a fresh release build.
dapbench=${DAPBENCH:+$(realpath "$DAPBENCH")}
# shellcheck source=scripts/setup
source "$(dirname "${BASH_SOURCE[0]}")/setup"
if [[ -z $dapbench ]]; then
  cargo build --release --locked
  dapbench=$target/release/dapbench
fi
"$dapbench" --version >&2
