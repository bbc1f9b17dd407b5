#!/usr/bin/env python3
"""Times this build beside another one on a whole utility and a dense city, in turns."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean

from common import DAPBENCH, Record, dapbench, header, row

METHODS = ["greedy", "search", "exact-highs"]
TAPEJARA = Path(__file__).resolve().parent.parent / "instances" / "tapejara"
# A slow run is not repeated, since noise matters little to it.
LONG_S = 10


def run(program: str, instance: object, scenario: str, method: str) -> Record:
    command = [program, "compare", str(instance), "-q", "--format=json"]
    command += [f"--scenario={scenario}", f"--methods={method}"]
    done = subprocess.run(command, capture_output=True, check=True)
    records: list[Record] = json.loads(done.stdout)
    return records[0]


def medians(programs: list[str], repeats: int, *problem: str) -> list[Record]:
    runs: list[list[Record]] = [[] for _ in programs]
    for _ in range(repeats):
        for program, own in zip(programs, runs):
            if not own or own[0]["wall_s"] < LONG_S:
                own.append(run(program, *problem))
    return [sorted(own, key=lambda it: it["wall_s"])[len(own) // 2] for own in runs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", help="the program to compare with")
    parser.add_argument("--methods", nargs="+", default=METHODS)
    parser.add_argument("--repeat", type=int, default=5)
    options = parser.parse_args()
    programs = [DAPBENCH, options.other]
    bare = [it["peak_memory_mb"] for it in medians(programs, 3, "rural-47", "paper", "greedy")]
    header(["Method", "Problem"], ["DAPs", "Time (s)", "Times faster", "Memory (MB)", "Share"])
    with tempfile.TemporaryDirectory() as folder:
        dense = Path(folder, "dense")
        dapbench(
            "generate", "urban", "--meters=20000", "--density=8000", "--seed=1", "--out", dense
        )
        problems = [(TAPEJARA, it) for it in ("paper", "four-hop", "two-hop")]
        for method in options.methods:
            ratios = []
            for instance, scenario in [*problems, (dense, "two-hop")]:
                ours, other = medians(programs, options.repeat, str(instance), scenario, method)
                memory = [it["peak_memory_mb"] - least for it, least in zip((ours, other), bare)]
                ratios.append(other["wall_s"] / ours["wall_s"])
                row(
                    f"`{method}`",
                    f"{instance.name}, `{scenario}`",
                    f"{ours['daps']} ({other['daps']})",
                    f"{ours['wall_s']:.2f} ({other['wall_s']:.2f})",
                    f"{ratios[-1]:.1f}",
                    f"{memory[0]:.0f} ({memory[1]:.0f})",
                    f"{memory[0] / memory[1]:.0%}",
                )
            row(f"`{method}`", "geometric mean", "", "", f"{geometric_mean(ratios):.1f}", "", "")


if __name__ == "__main__":
    main()
