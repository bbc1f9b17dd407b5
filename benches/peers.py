"""Runs spopt's LSCP (with HiGHS) and pycft beside dapbench, on the same covering problem.

The peers get the coverage ready made, and are timed on the covering problem alone. dapbench is
timed on its whole run. Start this through benches/peers, which installs the peers.
"""

import argparse
import csv
import json
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy
import pulp
import pycft
from spopt.locate import LSCP

from common import copy_input, header, routed_status, row, run

# For each pole, the required meters within the hop limit, by number.
Coverage = dict[str, list[int]]
Peer = Callable[[Coverage, int, float | None], list[str]]


def read_coverage(folder: Path) -> tuple[Coverage, int]:
    """Reads the files that dapbench hands to any outside program."""
    max_hops = json.loads((folder / "run.json").read_text())["max_hops"]
    if max_hops is None:
        raise SystemExit("the peers know only hop counts, so the scenario needs max_hops")
    numbers: dict[str, int] = {}
    senders: dict[str, dict[str, set[int]]] = {"meter": defaultdict(set), "pole": defaultdict(set)}
    with (folder / "links.csv").open(newline="") as file:
        for link in csv.DictReader(file):
            senders[link["kind"]][link["to"]].add(numbers.setdefault(link["from"], len(numbers)))
    neighbours = [senders["meter"][meter] for meter in numbers]
    coverage = {}
    for pole, direct in senders["pole"].items():
        reached, frontier = set(direct), direct
        for _ in range(max_hops - 1):
            frontier = set().union(*(neighbours[meter] for meter in frontier)) - reached
            reached |= frontier
        coverage[pole] = sorted(reached)
    return coverage, len(numbers)


def spopt_cover(coverage: Coverage, meters: int, limit: float | None) -> list[str]:
    distances = numpy.full((meters, len(coverage)), 2.0)
    for column, covered in enumerate(coverage.values()):
        distances[covered, column] = 0.0
    model = LSCP.from_cost_matrix(distances, service_radius=1.0)
    model.solve(pulp.HiGHS(msg=False, threads=1, timeLimit=limit), results=False)
    return [pole for pole, chosen in zip(coverage, model.fac_vars) if chosen.value() > 0.5]


def pycft_cover(coverage: Coverage, _meters: int, limit: float | None) -> list[str]:
    solver, poles = pycft.SetCoverSolver(), list(coverage)
    for covered in coverage.values():
        solver.add_set(covered, cost=1)
    solver.solve(time_limit=limit or float("inf"), verbose=0)
    return [poles[column] for column in solver.get_solution()]


PEERS: dict[str, Peer] = {"spopt": spopt_cover, "pycft": pycft_cover}


def compare(problem: list[str], method: str, limit: float | None, folder: Path) -> None:
    copy_input(problem, folder / "input")
    coverage, meters = read_coverage(folder / "input")
    ours = run(
        *problem, "--methods", method, *(["--time-limit", limit] if limit else ["--repeat", 3])
    )
    name = f"`{ours['instance']}`"
    row(name, f"`{method}`", ours["status"], ours["daps"], f"{ours['wall_s']:.2f}", 1)
    for peer, cover in PEERS.items():
        started = time.perf_counter()
        poles = cover(coverage, meters, limit)
        seconds = time.perf_counter() - started
        status = routed_status(problem, poles)
        row(name, peer, status, len(poles), f"{seconds:.2f}", f"{seconds / ours['wall_s']:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--scenario", default="four-hop")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--method", default="exact-highs")
    parser.add_argument("--time-limit", type=float)
    options = parser.parse_args()
    settings = ["--scenario", options.scenario, *(f"--set={change}" for change in options.set)]
    header(["Instance", "Method", "Status"], ["DAPs", "Time (s)", "× ours"])
    for instance in options.instances:
        with tempfile.TemporaryDirectory() as folder:
            compare([instance, *settings], options.method, options.time_limit, Path(folder))


if __name__ == "__main__":
    main()
