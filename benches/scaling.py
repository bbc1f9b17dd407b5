#!/usr/bin/env python3
"""How time and memory grow with the meters, on generated suburbs of equal density."""

import argparse
import tempfile
from functools import cache
from itertools import product
from pathlib import Path

from common import Record, dapbench, header, row, run

SCENARIOS = ["four-hop", "paper"]


def suburb(folder: Path, meters: int, seed: int) -> Path:
    instance = folder / f"suburb-{meters}"
    if not instance.exists():
        dapbench("generate", "suburban", "--meters", meters, "--seed", seed, "--out", instance)
    return instance


@cache
def bound(instance: Path, scenario: str) -> int | None:
    """What `exact-highs` proves within its default limit."""
    least: int | None = run(instance, "--scenario", scenario, "--methods", "exact-highs")[
        "lower_bound"
    ]
    return least


def gap(daps: int, least: int) -> str:
    return "0%" if daps == least else f"≤{daps / least - 1:.0%}"


def growth(record: Record, smaller: Record | None, field: str) -> str:
    return f"{record[field] / smaller[field]:.1f}" if smaller else ""


def heuristics(folder: Path, sizes: list[int], methods: list[str], seed: int) -> None:
    numbers = ["Meters", "DAPs", "Bound", "Gap", "Time (s)", "× before", "Memory (MB)", "× before"]
    header(["Method", "Scenario"], numbers)
    for method, scenario in product(methods, SCENARIOS):
        smaller = None
        for meters in sizes:
            instance = suburb(folder, meters, seed)
            # Short runs are the noisiest, and the cheapest to repeat.
            repeat = 3 if method == "greedy" and meters <= 100_000 else 1
            record = run(instance, "--scenario", scenario, "--methods", method, "--repeat", repeat)
            is_valid, least = record["status"] == "feasible", bound(instance, scenario)
            row(
                f"`{method}`",
                f"`{scenario}`",
                f"{meters:,}",
                record["daps"] if is_valid else record["status"],
                least or "",
                gap(record["daps"], least) if is_valid and least else "",
                f"{record['wall_s']:.2f}",
                growth(record, smaller, "wall_s"),
                f"{record['peak_memory_mb']:.0f}",
                growth(record, smaller, "peak_memory_mb"),
            )
            smaller = record


def proofs(folder: Path, seed: int) -> None:
    """Raises the size by 2,000 meters until two sizes running are not proven in 60 s."""
    header(["Scenario", "Status"], ["Meters", "DAPs", "Bound", "Time (s)"])
    for scenario in SCENARIOS:
        meters, misses = 0, 0
        while misses < 2:
            meters += 2000
            instance = suburb(folder, meters, seed)
            record = run(instance, "--scenario", scenario, "--methods", "exact-highs")
            misses = 0 if record["status"] == "optimal" else misses + 1
            figures = [record["daps"], record["lower_bound"], f"{record['wall_s']:.1f}"]
            row(f"`{scenario}`", record["status"], f"{meters:,}", *figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["heuristics", "proofs"])
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, 100_000, 1_000_000])
    parser.add_argument("--methods", nargs="+", default=["greedy", "search"])
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.what == "heuristics":
            heuristics(Path(folder), options.sizes, options.methods, options.seed)
        else:
            proofs(Path(folder), options.seed)


if __name__ == "__main__":
    main()
