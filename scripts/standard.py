#!/usr/bin/env python3
"""Prints the suite `standard` from its recipe, with the grades that a run of it gives.

    dapbench compare standard --methods exact-highs --format json |
      scripts/standard.py - > instances/suites/standard.toml

Without a file of records the problems have no grades.
"""

import json
import sys
from pathlib import Path
from typing import Any

Record = dict[str, Any]

SIZES = [300, 500, 800, 1200, 2000, 3000, 5000, 8000]
LARGEST = [12000, 20000, 30000]
REGIONS = {
    "helsinki": 1377,
    "ieee9500": 1275,
    "kotka": 2168,
    "schutterwald": 1506,
    "tapejara": 12940,
}
# Each layout's usual meters per km², and poles per meter.
LAYOUTS = {
    "suburban": (500, 0.1),
    "town": (200, 0.1),
    "uniform": (500, 0.25),
    "rural": (25, 0.9),
    "urban": (1000, 0.15),
}
DENSITY_FACTORS = [1, 2, 0.5]
POLE_FACTORS = [1, 2, 4, 2]
LIGHT = ", traffic_scale = 0.001"
EASY_S = 5


def ranges(pole_m: int, meter_m: int) -> str:
    return f'link_model = "range", pole_range_m = {pole_m}, meter_range_m = {meter_m}'


# A label, a built-in scenario, and the changes to it.
REGIMES = [
    ("light-1", "paper", ranges(120, 50) + ", max_hops = 1" + LIGHT),
    ("light-2", "two-hop", ranges(100, 60) + LIGHT),
    ("light-3", "paper", ranges(80, 60) + ", max_hops = 3" + LIGHT),
    ("range-6", "paper", ranges(120, 70) + ", max_hops = 6"),
    ("range-any", "paper", ranges(100, 50)),
    ("two-hop", "two-hop", ""),
    ("indoor-4", "indoor", "max_hops = 4"),
    ("urban-3", "urban", "max_hops = 3"),
    ("capped", "capped", ""),
    ("cap60-4", "four-hop", "max_meters_per_dap = 60"),
    ("stress-4", "stress", "penetration_db = 12, max_hops = 4"),
    ("busy-4", "busy", "penetration_db = 12, max_hops = 4"),
]

HEAD = """\
# 108 problems of 300 to 30,000 meters that tell methods apart, graded easy, hard or open
#
# scripts/standard.py writes this file, and docs/standard.md gives the recipe and the protocol.
format = 1
methods = ["greedy", "search", "exact-highs"]
instances = ["""


def source(number: int, meters: int, real: bool) -> tuple[str, str]:
    """A problem's instance: its name, and the key that makes it."""
    size = f"meters = {meters}, seed = {number}"
    regions = [name for name, most in REGIONS.items() if most >= meters]
    if real and regions:
        region = regions[number // 2 % len(regions)]
        return f"{region}-{meters}-s{number}", f'crop = {{ from = "{region}", {size} }}'
    layout = list(LAYOUTS)[number % len(LAYOUTS)]
    density, poles_per_meter = LAYOUTS[layout]
    density_factor = DENSITY_FACTORS[number // 5 % len(DENSITY_FACTORS)]
    poles = meters * min(1, poles_per_meter * POLE_FACTORS[number // 2 % len(POLE_FACTORS)])
    shape = f"poles = {poles:.0f}, density = {density * density_factor:g}"
    return f"{layout}-{meters}-s{number}", f'generate = {{ layout = "{layout}", {size}, {shape} }}'


def long_name(scenario: str, changes: str) -> str:
    """The name that dapbench gives a scenario with changes."""
    items = changes.replace(" ", "").replace('"', "").split(",")
    return "+".join([scenario, *sorted(items)])


def grade(record: Record) -> str:
    if record["status"] != "optimal":
        return "open"
    return "easy" if record["wall_s"] <= EASY_S else "hard"


def main() -> None:
    records: list[Record] = []
    for file in sys.argv[1:]:
        records += json.loads(sys.stdin.read() if file == "-" else Path(file).read_text())
    grades = {it["instance"]: grade(it) for it in records if it["method"] == "exact-highs"}
    lines = [HEAD]
    for row, (_, scenario, changes) in enumerate(REGIMES):
        for column, meters in enumerate([*SIZES, LARGEST[row % len(LARGEST)]]):
            name, making = source(len(lines), meters, (row + column) % 2 == 0)
            keys = [making, f'scenarios = ["{scenario}"]']
            keys += [f"set = {{ {changes} }}"] if changes else []
            keys += [f'grade = "{grades[name]}"'] if records else []
            lines.append(f"  {{ {', '.join(keys)} }},")
    lines += ["]", "", "[labels]"]
    lines += [
        f'"{long_name(it, changes)}" = "{label}"' for label, it, changes in REGIMES if changes
    ]
    print(*lines, sep="\n")


if __name__ == "__main__":
    main()
