#!/usr/bin/env python3
"""Writes twelve hard covers into a folder, as a suite and as exported models.

Four are `schutterwald` at short ranges. The rest are the smallest problems of a seeded sweep with
light traffic that HiGHS left open after 20 s, given a good cover and no help from elimination.
"""

import argparse
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from common import dapbench

SWEEP = 300
HARD_SEEDS = {0, 45, 52, 71, 163, 191, 235, 253}
REGIONS = {"helsinki": 1377, "ieee9500": 1275, "kotka": 2168, "schutterwald": 1506}
LAYOUTS = ["rural", "suburban", "urban", "town", "uniform"]


@dataclass
class Cover:
    name: str
    instance: str
    hops: int
    pole_m: int
    meter_m: int

    def changes(self) -> list[str]:
        ranges = [f"pole_range_m={self.pole_m}", f"meter_range_m={self.meter_m}"]
        return ['link_model="range"', "traffic_scale=0.001", f"max_hops={self.hops}", *ranges]

    def arguments(self) -> list[str]:
        return [self.instance, *(f"--set={change}" for change in self.changes())]


def sweep(folder: Path) -> Iterator[Cover]:
    """The hard problems of the sweep, fewest meters first."""
    chance = random.Random(1)
    for meters, seed in sorted((chance.randrange(300, 5000), seed) for seed in range(SWEEP)):
        if seed not in HARD_SEEDS:
            continue
        chance = random.Random(seed)
        source = chance.choice([*LAYOUTS, *(it for it, most in REGIONS.items() if most >= meters)])
        poles = round(meters * chance.choice([0.25, 0.5, 1]))
        making = ["crop", source] if source in REGIONS else ["generate", source, "--poles", poles]
        name = f"{source}-{meters}-s{seed}"
        dapbench(*making, "--meters", meters, "--seed", seed, "--out", folder / name)
        ranges = chance.randrange(40, 140, 10), chance.randrange(30, 80, 10)
        yield Cover(name, str(folder / name), chance.randint(1, 3), *ranges)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder.resolve()
    folder.mkdir(parents=True)
    covers = [
        Cover("schutterwald-{}-{}-{}".format(*setting), "schutterwald", *setting)
        for setting in [(1, 70, 30), (1, 110, 30), (2, 70, 50), (3, 40, 50)]
    ]
    covers += sweep(folder)
    lines = ['methods = ["exact-highs"]', "instances = ["]
    for cover in covers:
        dapbench("export-model", *cover.arguments(), "--out", folder / f"{cover.name}.mps")
        place = f'path = "{Path(cover.instance).name}", name = "{cover.name}"'
        lines.append(f"  {{ {place}, set = {{ {', '.join(cover.changes())} }} }},")
    (folder / "suite.toml").write_text("\n".join([*lines, "]\n"]))


if __name__ == "__main__":
    main()
