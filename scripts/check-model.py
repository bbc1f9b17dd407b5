#!/usr/bin/env python3
"""Plans seeded problems under both delay models, and simulates each plan.

A plan holds if its analytic mean is at most 0.005 above the simulated one in both categories, and
at most 0.5% of its meters miss the target with their whole interval. The exit code is 1 if a plan
of the shared-channel model does not hold.
"""

import argparse
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DAPBENCH = os.environ.get("DAPBENCH", str(ROOT / "target" / "release" / "dapbench"))
REGIONS = {
    "helsinki": 1377,
    "ieee9500": 1275,
    "kotka": 2168,
    "schutterwald": 1506,
    "tapejara": 5000,
}
LAYOUTS = ["rural", "suburban", "urban", "town", "uniform"]
FRAMES = [(7, 9), (4, 12)]
MOST_OPTIMISM, MOST_MISSES = 0.005, 0.005


@dataclass
class Outcome:
    daps: int
    bound: int
    served: frozenset[str]
    set_aside: int
    optimism: float
    misses: int

    def holds(self) -> bool:
        return self.optimism <= MOST_OPTIMISM and self.misses <= MOST_MISSES * len(self.served)

    def cells(self) -> list[object]:
        verdict = "yes" if self.holds() else "**no**"
        daps = f"{self.daps}" if self.daps == self.bound else f"{self.daps} ({self.bound})"
        return [daps, self.set_aside, f"{self.optimism:+.4f}", self.misses, verdict]


def dapbench(*arguments: object) -> str:
    command = [DAPBENCH, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def draw(seed: int, folder: Path) -> tuple[str, list[str]]:
    """Writes the seed's instance, and returns its name and its settings."""
    chance = random.Random(seed)

    def between(least: float, most: float) -> float:
        return math.exp(chance.uniform(math.log(least), math.log(most)))

    real = seed % 2 == 0
    source = chance.choice(list(REGIONS) if real else LAYOUTS)
    meters = round(between(500, REGIONS.get(source, 5000)))
    dapbench(
        "crop" if real else "generate", source, "--meters", meters, "--seed", seed, "-o", folder
    )
    traffic, target = round(between(1, 20), 1), chance.choice([0.9, 0.95, 0.98, 0.99])
    tdma, csma = chance.choice(FRAMES)
    settings = [
        f"traffic_scale={traffic}",
        f"reliability={target}",
        f"tdma_slots={tdma}",
        f"csma_slots={csma}",
    ]
    return f"{source}-{meters}, x{traffic}, {target}, {tdma}+{csma}", settings


def plan_and_simulate(instance: Path, settings: list[str], model: str, seconds: float) -> Outcome:
    results = instance.parent / model
    flags = [f"--set={setting}" for setting in [*settings, f"delay_model={model}"]]
    flags += ["--methods=exact-highs", f"--time-limit={seconds}", f"--out={results}"]
    record = json.loads(dapbench("compare", instance, "--simulate", "--format=json", *flags))[0]
    (file,) = (results / "plans").iterdir()
    plan = json.loads(file.read_text())
    optimism = max(
        statistics.fmean(route[f"reliability_{category}"] for route in plan["routes"])
        - record[f"simulated_{category}"]
        for category in ["mc", "nc"]
    )
    served = frozenset(route["meter"] for route in plan["routes"])
    daps, bound, misses = record["daps"], record["lower_bound"], record["simulated_misses"]
    return Outcome(daps, bound, served, len(plan["excluded"]), optimism, misses)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--time-limit", type=float, default=6)
    arguments = parser.parse_args()
    columns = ["DAPs (bound)", "Set aside", "Optimism", "Misses", "Holds"]
    row("Seed", "Problem", *[f"{model}: {it}" for model in ["paper", "shared"] for it in columns])
    row(*["--:"] * 12)
    pairs = []
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        with tempfile.TemporaryDirectory() as name:
            instance = Path(name) / "instance"
            label, settings = draw(seed, instance)
            paper, shared = (
                plan_and_simulate(instance, settings, model, arguments.time_limit)
                for model in ["paper", "shared-channel"]
            )
        row(seed, label, *paper.cells(), *shared.cells())
        pairs.append((paper, shared))
    holding = sum(shared.holds() for _, shared in pairs)
    sound = [(paper, shared) for paper, shared in pairs if paper.holds()]
    extra = [shared.daps - paper.daps for paper, shared in sound]
    print(
        f"\nshared-channel holds on {holding} of {len(pairs)}, and paper on {len(sound)}. On those, "
        f"shared-channel serves all of paper's meters on "
        f"{sum(shared.served >= paper.served for paper, shared in sound)}, needs no more DAPs on "
        f"{sum(it <= 0 for it in extra)}, and at most {max(extra, default=0)} more."
    )
    return int(holding < len(pairs))


if __name__ == "__main__":
    sys.exit(main())
