# shellcheck shell=bash
# Sourced by other scripts. Goes to the project's folder, and sets $dapbench to the program:
# $DAPBENCH if that is set, and otherwise a fresh release build.
dapbench=${DAPBENCH:+$(realpath "$DAPBENCH")}
# shellcheck source=scripts/setup
source "$(dirname "${BASH_SOURCE[0]}")/setup"

announce_build() {
  echo "Building dapbench with the features $wanted. A first build takes 4 to 20 minutes on two cores."
  case $highs in
    source)
      echo "HiGHS is shown as highs-sys(build). To leave out it and the GIS readers, set DAPBENCH_FEATURES=cbc."
      ;;
    installed) echo "It uses the installed HiGHS $(pkg-config --modversion highs)." ;;
  esac
} >&2

if [[ -z $dapbench ]]; then
  dapbench=$target/release/dapbench
  [[ -e $dapbench ]] || announce_build
  cargo build --release --locked "${features[@]}"
fi
"$dapbench" --version >&2
