#!/usr/bin/env python3
"""Times the inner loop of a Python heuristic: a quick routing with its verdict, in CPU time.

Each trial is the plan of `search` with one DAP moved to one of the ten nearest free poles.
"""

import argparse
import json
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np

import dapbench

SCENARIOS = {
    "light": dapbench.Scenario("four-hop"),
    "stress": dapbench.Scenario("stress", penetration_db=12, max_hops=4),
    "busy": dapbench.Scenario("busy", penetration_db=12, max_hops=4),
}
PROGRAM_TRIALS = 5
OUT_OF_RANGE_M = 1000


def swaps(plan: dapbench.Plan, count: int, seed: int) -> list[list[int]]:
    random, places = np.random.default_rng(seed), plan.problem.instance.pole_positions
    free = np.setdiff1d(np.arange(len(places)), plan.daps)
    trials = []
    for moved in random.integers(len(plan.daps), size=count):
        poles = plan.daps.copy()
        nearest = np.hypot(*(places[free] - places[poles[moved]]).T).argsort()[:10]
        poles[moved] = free[random.choice(nearest)]
        trials.append(poles.tolist())
    return trials


def cpu_seconds() -> float:
    """Of this process and its children. Unlike wall time, it holds on a busy machine."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(call: Callable[[list[int]], bool], trials: list[list[int]]) -> tuple[float, int]:
    """The mean seconds of a call, and how many gave a valid plan."""
    started = cpu_seconds()
    valid = sum(map(call, trials))
    return (cpu_seconds() - started) / len(trials), valid


def through_compare(program: str, problem: dapbench.Problem, trials: list[list[int]]) -> float:
    """The mean seconds for the verdict on a program that only copies its answer."""
    with tempfile.TemporaryDirectory() as folder:
        problem.instance.save(Path(folder, "sites"))
        # Only the changes, so that a program with fewer settings reads the file too.
        base, *changes = problem.scenario.name.split("+")
        command = [program, "compare", "sites", "-q", "--format=json", f"--scenario={base}"]
        command += [f"--set={change}" for change in changes]
        command += ["--methods=copy", "--program=copy=cp answer {plan}"]

        def call(poles: list[int]) -> bool:
            Path(folder, "answer").write_text("\n".join(problem.pole_ids[poles]))
            done = subprocess.run(command, cwd=folder, capture_output=True, check=True)
            return bool(json.loads(done.stdout)[0]["status"] == "feasible")

        return timed(call, trials[:PROGRAM_TRIALS])[0]


def python_adds(problem: dapbench.Problem, poles: list[int]) -> float:
    """At most: the whole of the same call where no meter is in range."""
    places = problem.instance.pole_positions
    meter = places.max(axis=0) + OUT_OF_RANGE_M
    empty = dapbench.Problem(dapbench.Instance.from_sites([meter], places))
    return timed(lambda it: empty.route(it).valid, [poles] * 1000)[0]


def measure(problem: dapbench.Problem, options: argparse.Namespace) -> list[str]:
    plan = problem.solve("search").plan
    assert plan
    trials = swaps(plan, options.trials, options.seed)
    calls: list[Callable[[list[int]], bool]] = [
        lambda poles: problem.route(poles).valid,
        lambda poles: problem.route(poles, start=plan).valid,
    ]
    rounds = [[timed(call, trials) for call in calls] for _ in range(3)]
    afresh, started = (median(it[place][0] for it in rounds) for place in (0, 1))
    valid = "/".join(str(count) for _, count in rounds[0])
    slow = through_compare(options.program, problem, trials)
    return [
        f"{len(plan.daps)}",
        valid,
        f"{afresh * 1e3:.2f}",
        f"{started * 1e3:.2f}",
        f"{afresh / started:.1f}",
        f"{slow * 1e3:.0f}",
        f"{slow / afresh:.0f}",
        f"{python_adds(problem, trials[0]) / started:.1%}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="dapbench", help="the one to run `compare`")
    parser.add_argument("--meters", type=int, nargs="+", default=[300, 3000])
    parser.add_argument("--trials", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    times = ["Afresh (ms)", "From a plan (ms)", "Ratio", "`compare` (ms)", "Ratio", "Python adds"]
    print("Problem", "DAPs", "Valid", *times, sep="\t")
    for meters in options.meters:
        dense = dapbench.Instance("tapejara").crop(meters, seed=options.seed)
        sparse = dapbench.Instance.generate("town", meters, density=100, seed=options.seed)
        for instance, (name, scenario) in product([dense, sparse], SCENARIOS.items()):
            figures = measure(dapbench.Problem(instance, scenario), options)
            print(f"{instance.name} / {name}", *figures, sep="\t", flush=True)


if __name__ == "__main__":
    main()
