"""Runs a hitting-set program beside dapbench, on the cover that dapbench exports.

The program follows PACE 2025: it reads the problem on standard input, and prints its best set on
SIGTERM. It gets the reduced cover ready made, and as long as dapbench's whole run took, loading
included, or the limit if that is longer. Start this through `benches/peers hitting-set`.
"""

import argparse
import csv
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import copy_input, dapbench, header, routed_status, row, run

GRACE_S = 30
LIGHT = ["link_model=range", "traffic_scale=0.001"]
RANGES = {1: ["pole_range_m=120", "meter_range_m=0"], 2: ["pole_range_m=100", "meter_range_m=60"]}
# Layout, meters and hops. Each has a pole for every two meters.
COVERS = [
    ("uniform", 5_000, 1),
    ("suburban", 5_000, 2),
    ("urban", 10_000, 1),
    ("uniform", 10_000, 2),
    ("uniform", 15_000, 1),
    ("town", 20_000, 1),
    ("suburban", 30_000, 1),
    ("uniform", 30_000, 2),
    ("uniform", 60_000, 1),
    ("urban", 60_000, 2),
    ("uniform", 100_000, 1),
    ("suburban", 100_000, 1),
]


def seeded_covers(folder: Path, first_seed: int, numbers: list[int]) -> Iterator[list[str]]:
    for number in numbers:
        (layout, meters, hops), seed = COVERS[number - 1], first_seed + number - 1
        instance = folder / f"{layout}-{meters}-h{hops}"
        sizes = ["--meters", meters, "--poles", meters // 2]
        dapbench("generate", layout, *sizes, "--seed", seed, "--out", instance)
        changes = [*LIGHT, *RANGES[hops], f"max_hops={hops}"]
        yield [str(instance), *(f"--set={change}" for change in changes)]


def ask(command: str, file: Path, seconds: float) -> list[int] | None:
    """The vertices that the program answers with, or None if it gives no whole answer."""
    with (
        file.open() as problem,
        subprocess.Popen(
            shlex.split(command), stdin=problem, stdout=subprocess.PIPE, text=True
        ) as process,
    ):
        for wait, stop in [(seconds, process.terminate), (GRACE_S, process.kill)]:
            try:
                output = process.communicate(timeout=wait)[0]
                break
            except subprocess.TimeoutExpired:
                stop()
        else:
            return None
    words = [line.strip() for line in output.splitlines() if line.strip()[:1] not in ("", "c")]
    if not words or not all(it.isdecimal() for it in words) or int(words[0]) != len(words) - 1:
        return None
    return [int(word) for word in words[1:]]


def compare(problem: list[str], command: str, method: str, limit: float) -> None:
    ours = run(*problem, "--methods", method, "--time-limit", limit, "--threads", 1)
    with tempfile.TemporaryDirectory() as folder:
        file, inputs = Path(folder, "cover.hgr"), Path(folder, "input")
        dapbench("export-model", *problem, "--out", file)
        vertices = ask(command, file, max(limit, ours["wall_s"]))
        copy_input(problem, inputs)
        with (inputs / "poles.csv").open(newline="") as poles:
            ids = [pole["id"] for pole in csv.DictReader(poles)]
    cells = [f"`{Path(problem[0]).name}`", f"{ours['wall_s']:.1f}", ours["daps"] or "-"]
    if vertices is None or not all(1 <= it <= len(ids) for it in vertices):
        row(*cells, "no answer", "-")
    elif (status := routed_status(problem, [ids[it - 1] for it in vertices])) != "feasible":
        row(*cells, f"{len(vertices)} ({status})", "-")
    else:
        theirs = len(set(vertices))
        row(*cells, theirs, f"{ours['daps'] / theirs - 1:+.1%}" if ours["daps"] else "-")


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/peers hitting-set", description=__doc__)
    parser.add_argument("command", help="the program, with any arguments, as one word")
    parser.add_argument("instances", nargs="*", help="without any, twelve seeded covers")
    parser.add_argument("--scenario", default="four-hop", help="for the named instances")
    parser.add_argument("--set", action="append", default=[], help="for the named instances")
    parser.add_argument("--first-seed", type=int, default=9001, help="for the seeded covers")
    every = range(1, len(COVERS) + 1)
    parser.add_argument("--only", type=int, nargs="+", choices=every, default=list(every))
    parser.add_argument("--method", default="search")
    parser.add_argument("--time-limit", type=float, default=10.0)
    options = parser.parse_args()
    settings = ["--scenario", options.scenario, *(f"--set={change}" for change in options.set)]
    header(["Cover"], ["Time (s)", f"`{options.method}`", "Peer", "Ours against it"])
    with tempfile.TemporaryDirectory() as folder:
        named = [[instance, *settings] for instance in options.instances]
        for problem in named or seeded_covers(Path(folder), options.first_seed, options.only):
            compare(problem, options.command, options.method, options.time_limit)


if __name__ == "__main__":
    main()
