#!/usr/bin/env python3
"""Plans seeded real crops under `busy` for a mesh that routes itself, and simulates other ties.

Renaming every site breaks the ties in another way. A plan holds as in `check-model.py`. The exit
code is 1 if `exact-highs` has no valid plan on some crop, or is worse than `greedy`.
"""

import argparse
import csv
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DAPBENCH = os.environ.get("DAPBENCH", str(ROOT / "target" / "release" / "dapbench"))
REGIONS = {
    "helsinki": 1377,
    "ieee9500": 1275,
    "kotka": 2168,
    "schutterwald": 1506,
    "tapejara": 3000,
}
MOST_OPTIMISM, MOST_MISSES = 0.005, 0.005
TIES = 5
SELF = ["--scenario=busy", "--set=routing=self"]


def answer(*arguments: object) -> Any:
    """The exit code is 1 for a plan that is not valid, which is a result too."""
    command = [DAPBENCH, *map(str, arguments), "--format=json"]
    done = subprocess.run(command, check=False, capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def renamed(instance: Path, plan: dict[str, Any], prefix: str) -> tuple[Path, Path]:
    """Copies of the instance and the plan, whose ids have this prefix."""
    copy, file = instance.with_name(prefix), instance.with_name(f"{prefix}.json")
    shutil.copytree(instance, copy)
    for table in [copy / "meters.csv", copy / "poles.csv"]:
        header, *rows = csv.reader(table.read_text().splitlines())
        with table.open("w", newline="") as out:
            csv.writer(out).writerows([header, *([prefix + id, *rest] for id, *rest in rows)])
    routes = [
        {key: route[key] and prefix + route[key] for key in ["meter", "parent", "pole"]}
        for route in plan["routes"]
    ]
    file.write_text(json.dumps({"daps": [prefix + it for it in plan["daps"]], "routes": routes}))
    return copy, file


def failing(files: tuple[Path, Path]) -> int:
    """The meters that fail by the model, once they take their own routes."""
    warning = answer("verify", *files, "--scenario=busy")["routing_warning"]
    return int(warning["failing"]) if warning else 0


def holds(files: tuple[Path, Path], meters: int) -> bool:
    """The plan's routes are those of the old ties, so `simulate` takes the mesh's own."""
    result = answer("simulate", *files, *SELF)
    missing, optimism = set(), 0.0
    for category in result["categories"]:
        optimism = max(optimism, category["analytic"] - category["simulated"]["on_time"])
        missing |= {miss["meter"] for miss in category["misses"] if miss["significant"]}
    lost = len(missing) + max(0, meters - result["meters"])
    return bool(optimism <= MOST_OPTIMISM and lost <= MOST_MISSES * meters)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument(
        "--simulate", type=int, default=TIES, help="only so many ways, the model's worst first"
    )
    arguments = parser.parse_args()
    exact = ["--method=exact-highs", f"--time-limit={arguments.time_limit}"]
    row("Seed", "Crop", "Planned", "Bound", "Self", "Bound", "Greedy", "Most failing", "Ties held")
    row(*["--:"] * 9)
    failures = 0
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        region = list(REGIONS)[seed % len(REGIONS)]
        meters = random.Random(seed).randint(1000, REGIONS[region])
        with tempfile.TemporaryDirectory() as name:
            instance, file = Path(name) / "instance", Path(name) / "plan.json"
            crop = ["crop", region, f"--meters={meters}", f"--seed={seed}", f"--out={instance}"]
            subprocess.run([DAPBENCH, *crop], check=True, capture_output=True)
            (planned,) = answer("solve", instance, "--scenario=busy", *exact)
            (own,) = answer("solve", instance, *SELF, *exact, f"--plan={file}")
            (greedy,) = answer("solve", instance, *SELF, "--method=greedy")
            plan = json.loads(file.read_text())
            ways = [renamed(instance, plan, f"tie{way}-") for way in range(TIES)]
            ranked = sorted(((failing(way), way) for way in ways), reverse=True)
            held = [holds(way, len(plan["routes"])) for _, way in ranked[: arguments.simulate]]
        is_valid = own["status"] in ["optimal", "feasible"]
        failures += not is_valid or greedy["status"] == "feasible" and greedy["daps"] < own["daps"]
        counts = [run[key] for run in [planned, own] for key in ["daps", "lower_bound"]]
        by_greedy = greedy["daps"] if greedy["status"] == "feasible" else greedy["status"]
        row(
            seed, f"{region}-{meters}", *counts, by_greedy, ranked[0][0], f"{sum(held)}/{len(held)}"
        )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
