#!/usr/bin/env python3
"""Sums plan minus bound over seeded crops, for this build and another one side by side."""

import argparse
import json
import random
import subprocess
import tempfile
from pathlib import Path

from common import DAPBENCH, Record, dapbench, header, row


def start(program: str, crop: Path, scenario: str, seconds: float) -> subprocess.Popen[str]:
    command = [program, "compare", str(crop), "-q", "--format=json", "--methods=exact-highs"]
    command += [f"--scenario={scenario}", f"--time-limit={seconds}"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", help="the program to compare with")
    parser.add_argument("regions", nargs="+", help="instances of at least 1,000 meters")
    parser.add_argument("--scenarios", nargs="+", default=["busy"], help="taken in turns")
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--time-limit", type=float, default=30)
    arguments = parser.parse_args()
    header(["Crop", "Scenario"], ["DAPs", "Bound", "Other: DAPs", "Other: bound"])
    sums, scenarios = [0, 0], arguments.scenarios
    for number in range(arguments.count):
        seed, scenario = arguments.first_seed + number, scenarios[number % len(scenarios)]
        region = arguments.regions[number // len(scenarios) % len(arguments.regions)]
        with tempfile.TemporaryDirectory() as name:
            whole, crop = Path(name) / "whole", Path(name) / "crop"
            dapbench("crop", region, "--box=-1e9,-1e9,1e9,1e9", "--out", whole)
            size = len((whole / "meters.csv").read_text().splitlines()) - 1
            meters = random.Random(seed).randint(1000, min(size, 5000))
            dapbench("crop", region, "--meters", meters, "--seed", seed, "--out", crop)
            programs = [DAPBENCH, arguments.other]
            runs = [start(program, crop, scenario, arguments.time_limit) for program in programs]
            records: list[Record] = [json.loads(run.communicate()[0])[0] for run in runs]
        assert records[0]["required"] == records[1]["required"]
        figures = [record[field] or 0 for record in records for field in ["daps", "lower_bound"]]
        sums = [sums[0] + figures[0] - figures[1], sums[1] + figures[2] - figures[3]]
        row(f"{Path(region).name}-{meters}-s{seed}", scenario, *figures)
    print(f"\nPlan minus bound sums to {sums[0]} for this build, and to {sums[1]} for the other.")


if __name__ == "__main__":
    main()
