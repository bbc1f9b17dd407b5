#!/usr/bin/env bash
# The checks that need other tools than Rust's: the LaTeX compiles and keeps names as text, our
# measures agree with GNU time's, and the example program works.
# Debian packages: texlive-latex-base texlive-latex-recommended poppler-utils time python3
set -euo pipefail
# shellcheck source=scripts/built-program.sh
source "$(dirname "$0")/built-program.sh"

project=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Prints one field of the only run of a command.
field() { python3 -c 'import json, sys; print(json.load(open("run.json"))[0][sys.argv[1]])' "$1"; }

echo "== LaTeX"
cat >suite.toml <<'END'
instances = [
  { path = "rural-47", name = '=a_b%c&d|e<f"g' },
  { path = "suburban-60", name = '[x]*{y}\z#$^~--Köln-東京' },
  { generate = { layout = "urban", meters = 30, seed = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12] } },
]
methods = ["greedy", "exact-highs", { name = "*_%&|<", method = "search" }]
repeat = 2
END
"$dapbench" compare suite.toml --quiet --out results --layout runs,paper,summary \
  --format latex --standalone >whole.tex
"$dapbench" report results --format latex >tables.tex
printf '%s\n' '\documentclass{article}\usepackage[T1]{fontenc}\usepackage{booktabs}' \
  '\begin{document}\input{tables}\end{document}' >article.tex
for document in whole article; do
  pdflatex -halt-on-error -interaction=batchmode $document.tex >/dev/null 2>&1 ||
    { tail -20 $document.log; exit 1; }
done
if grep Overfull whole.log; then exit 1; fi
pdftotext whole.pdf - | tr -d ' ' | grep -F '=a_b%c&d|e<f"g'

echo "== Time and memory beside GNU time"
# Runs a command under GNU time. The command leaves our record of the same run in run.json.
agrees() {
  /usr/bin/time -v -o time.txt "$@" --format json >run.json
  awk -F': ' -v wall="$(field wall_s)" -v cpu="$(field cpu_s)" -v peak="$(field peak_memory_mb)" '
    function compare(what, ours, theirs) {
      printf "%s: %.2f, and %.2f by GNU time\n", what, ours, theirs
      if (ours < 0.9 * theirs || ours > 1.1 * theirs) apart = 1
    }
    /(User|System) time/ { used += $2 }
    /Elapsed/ { split($2, clock, ":"); compare("wall (s)", wall, 60 * clock[1] + clock[2]) }
    /Maximum resident/ { compare("memory (MB)", peak, $2 / 1024) }
    END { compare("CPU (s)", cpu, used); exit apart }' time.txt
}
agrees "$dapbench" solve kamloops-like --method search --time-limit 5
cat >large.sh <<'END'
dd if=/dev/zero of=/dev/null bs=300M count=100
cut -d, -f1 "$1/poles.csv" | sed 1d >"$2"
END
echo 'instances = ["rural-47"]
methods = [{ name = "large", command = "sh large.sh" }]' >large.toml
agrees "$dapbench" compare large.toml --quiet

echo "== The example program"
"$dapbench" compare "$project/examples/own-program/suite.toml" --quiet --layout summary \
  --format csv | grep '^hop-cover,4,4,'
echo "All checks passed."
