#!/usr/bin/env python3
"""Hands the poles of the best-known plans back to the router, as a user's program would."""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from common import Record, dapbench, header, row

HERE = Path(__file__).resolve().parent
BEST_KNOWN = HERE.parent / "instances" / "best-known.json"


def replay(suite: str, answers: dict[str, list[str]]) -> list[Record]:
    with tempfile.TemporaryDirectory() as name:
        kept, methods = Path(name, "answers.json"), Path(name, "methods.toml")
        kept.write_text(json.dumps(answers))
        program = [sys.executable, "-S", str(HERE / "replay_answer.py")]
        command = json.dumps([*program, "{input}", "{plan}", str(kept)])
        methods.write_text(f'methods = [{{ name = "replay", links = false, command = {command} }}]')
        options = ["-q", "--format=json", "--methods=replay", f"--methods-file={methods}"]
        records: list[Record] = json.loads(dapbench("compare", suite, *options))
    return records


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", help="built-in suites")
    parser.add_argument("--one-fewer", action="store_true", help="take a DAP away from each")
    arguments = parser.parse_args()
    known = json.loads(BEST_KNOWN.read_text())["problems"]
    first = 1 if arguments.one_fewer else 0
    answers = {f"{it['instance']} {it['scenario']}": it["poles"][first:] for it in known}
    routing = ["Median routing (s)", "Longest routing (s)"]
    header(["Suite"], ["Plans", "Valid", *routing, "Longest `method_s`"])
    for suite in arguments.suites:
        records = replay(suite, answers)
        valid = [it for it in records if it["status"] == "feasible"]
        times = [it["phases"]["verify"] for it in records]
        figures = [statistics.median(times), max(times), max(it["method_s"] for it in records)]
        row(f"`{suite}`", len(records), len(valid), *(f"{it:.3f}" for it in figures))
        for it in [] if first else [it for it in records if it not in valid]:
            print(it["instance"], it["scenario"], it["status"], file=sys.stderr)


if __name__ == "__main__":
    main()
