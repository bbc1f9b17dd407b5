# shellcheck shell=bash
# Sourced by other scripts. Goes to the project's folder, and sets $dapbench to the program:
# $DAPBENCH if that is set, and otherwise a fresh release build.
dapbench=${DAPBENCH:+$(realpath "$DAPBENCH")}
# shellcheck source=scripts/setup
source "$(dirname "${BASH_SOURCE[0]}")/setup"

announce_build() {
  echo "Building dapbench with the features $wanted."
  case $highs in
    source)
      echo "A first build takes 8 to 11 CPU-minutes. A third of that is HiGHS, shown as highs-sys(build)."
      echo "To leave out HiGHS and the GIS readers, which halves the time, set DAPBENCH_FEATURES=cbc."
      ;;
    installed)
      echo "It uses the installed HiGHS $(pkg-config --modversion highs). A first build takes up to 6 CPU-minutes."
      ;;
    *) echo "A first build takes 4 to 6 CPU-minutes." ;;
  esac
} >&2

if [[ -z $dapbench ]]; then
  dapbench=$target/release/dapbench
  [[ -e $dapbench ]] || announce_build
  cargo build --release --locked "${features[@]}"
fi
"$dapbench" --version >&2
