#!/usr/bin/env python3
"""Hands the poles of stored plans back to the router, as a user's program would answer with them."""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from common import Record, dapbench, header, row

BEST_KNOWN = Path(__file__).resolve().parent.parent / "instances" / "best-known.json"


def answer(folder: str, plan: str, answers: str) -> None:
    """Runs as the program: copies the poles that are kept for its problem."""
    run = json.loads(Path(folder, "run.json").read_text())
    poles = json.loads(Path(answers).read_text())[f"{run['instance']} {run['scenario']}"]
    Path(plan).write_text(json.dumps(poles))


def replay(problems: list[str], answers: dict[str, list[str]]) -> list[Record]:
    with tempfile.TemporaryDirectory() as name:
        kept, methods = Path(name, "answers.json"), Path(name, "methods.toml")
        kept.write_text(json.dumps(answers))
        command = json.dumps([sys.executable, "-S", __file__, "answer", "{input}", "{plan}", str(kept)])
        methods.write_text(f'methods = [{{ name = "replay", links = false, command = {command} }}]')
        options = ["-q", "--format=json", "--methods=replay", f"--methods-file={methods}"]
        records: list[Record] = json.loads(dapbench("compare", *problems, *options))
    return records


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", help="built-in suites with best-known plans")
    parser.add_argument("--one-fewer", action="store_true", help="take a DAP away from each")
    arguments = parser.parse_args()
    known = json.loads(BEST_KNOWN.read_text())["problems"]
    first = 1 if arguments.one_fewer else 0
    answers = {f"{it['instance']} {it['scenario']}": it["poles"][first:] for it in known}
    header(["Suite"], ["Plans", "Valid", "Median run (s)", "Longest run (s)"])
    for suite in arguments.suites:
        records = replay([suite], answers)
        valid = [it for it in records if it["status"] == "feasible"]
        times = [it["wall_s"] for it in records]
        row(suite, len(records), len(valid), f"{statistics.median(times):.2f}", f"{max(times):.1f}")
        for it in [] if first else [it for it in records if it not in valid]:
            print(it["instance"], it["scenario"], it["status"], file=sys.stderr)


if __name__ == "__main__":
    if sys.argv[1:2] == ["answer"]:
        answer(*sys.argv[2:])
    else:
        main()
