#!/usr/bin/env python3
"""Checks a dapbench certificate: python3 check.py [FOLDER]

It needs VeriPB 3 on the PATH: cargo install --locked veripb

The claim is that no valid plan costs less than a bound. In a valid plan, each meter has a chain of
at most `hop_limit` links to a DAP, and has `need` DAPs within so many links. No DAP serves more than
`meters_per_dap` meters. So for any set of meters, the poles within the hop limit of them hold at
least as many DAPs as any of them needs, and as it takes to serve them all. Each line of rows.csv is
such a set. This file makes its inequality, and VeriPB checks that those imply the bound.

Taken on trust: the links, meters and needs in meters.csv, the costs in poles.csv, the two limits in
certificate.json, and that the plan has routes that meet the deadlines.

Exits with 0 if the bound meets the plan, 1 if it holds but is lower, and 2 if nothing is shown.
"""

from __future__ import annotations

import csv
import json
import shutil
import subprocess
import sys
import tempfile
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple


class Refused(Exception):
    """The certificate does not show its claim."""


class Meter(NamedTuple):
    need: int
    poles: list[int]  # The poles that it has a link to
    meters: list[int]  # The meters that it has a link to


class Row(NamedTuple):
    """At least `need` of the poles have a DAP."""

    poles: list[int]
    need: int


def whole(value: object) -> int:
    if not str(value).isdecimal():
        raise Refused(f"{value!r} is not a whole number")
    return int(str(value))


def numbers(cell: str) -> list[int]:
    return [int(word) for word in cell.split()]


def table(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8-sig", newline="") as lines:
        return list(csv.DictReader(lines))


def row_of(sources: set[int], meters: dict[int, Meter], hop_limit: int, per_dap: int) -> Row:
    """The inequality of a set of meters, by a breadth-first search from all of them."""
    poles: set[int] = set()
    reached, frontier = set(sources), set(sources)
    for hops in range(1, hop_limit + 1):
        poles.update(*(meters[meter].poles for meter in frontier))
        if hops == hop_limit or not frontier:
            break
        frontier = {relay for meter in frontier for relay in meters[meter].meters} - reached
        reached |= frontier
    to_serve_all = (len(sources) + per_dap - 1) // per_dap
    return Row(sorted(poles), max(to_serve_all, *(meters[meter].need for meter in sources)))


def opb(costs: list[int], rows: list[Row]) -> list[str]:
    """The lines of the covering problem, in which x7 says that pole 7 has a DAP."""
    return [
        f"* #variable= {len(costs)} #constraint= {len(rows)}",
        "min: " + "".join(f"{cost} x{pole} " for pole, cost in enumerate(costs, 1)) + ";",
        *("".join(f"1 x{pole} " for pole in row.poles) + f">= {row.need} ;" for row in rows),
    ]


def run_veripb(problem: list[str], proof: Path, bound: int) -> None:
    veripb = shutil.which("veripb")
    if veripb is None:
        raise Refused("veripb is not on the PATH; install it with `cargo install --locked veripb`")
    with tempfile.TemporaryDirectory() as scratch:
        # VeriPB reads the problem that was built here, and not the folder's.
        own = Path(scratch, "problem.opb")
        own.write_text("\n".join(problem) + "\n", encoding="ascii")
        # Without --elaborate, it lets a proof assume what it likes.
        command = [veripb, "--elaborate", str(Path(scratch, "out.pbp")), str(own), str(proof)]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if run.returncode != 0:
        raise Refused("VeriPB rejects the proof: " + " ".join(run.stderr.split())[:300])
    # It also exits with 0 for a proof of something else, or of nothing.
    results = [line for line in run.stdout.splitlines() if line.startswith(("s ", "Warning"))]
    if results != [f"s VERIFIED BOUNDS {bound} <= obj <= INF"]:
        raise Refused(f"the proof does not conclude a bound of {bound}: VeriPB says {results}")


def check(folder: Path) -> tuple[int, str]:
    """The exit status and the verdict."""
    claim = json.loads((folder / "certificate.json").read_text(encoding="utf-8-sig"))
    if claim["format"] != 1:
        raise Refused(f"this checker reads format 1, and not {claim['format']!r}")
    hop_limit, per_dap = whole(claim["hop_limit"]["value"]), whole(claim["meters_per_dap"]["value"])
    bound, step = whole(claim["bound"]), Decimal(str(claim["cost_step"]))

    poles, listed = table(folder / "poles.csv"), table(folder / "meters.csv")
    costs = [whole(pole["cost"]) for pole in poles]
    plan = {whole(pole["pole"]) for pole in poles if pole["in_plan"] == "1"}
    meters = {
        whole(it["meter"]): Meter(whole(it["need"]), numbers(it["poles"]), numbers(it["meters"]))
        for it in listed
    }
    if [whole(pole["pole"]) for pole in poles] != list(range(1, len(poles) + 1)):
        raise Refused("poles.csv does not number its poles from 1 on")
    if len(meters) != len(listed):
        raise Refused("meters.csv lists a meter twice")

    sets = [set(numbers(line["meters"])) for line in table(folder / "rows.csv")]
    rows = [row_of(sources, meters, hop_limit, per_dap) for sources in sets]
    problem = opb(costs, rows)
    written = (folder / "problem.opb").read_text(encoding="ascii").splitlines()
    for number, (ours, theirs) in enumerate(zip_longest(problem, written), 1):
        if ours != theirs:
            raise Refused(f"problem.opb, line {number}: the tables do not give this line")
    if any(len(plan.intersection(row.poles)) < row.need for row in rows):
        raise Refused("the plan in poles.csv does not meet the rows, so it is not valid")
    run_veripb(problem, folder / "proof.pbp", bound)

    cost = sum(costs[pole - 1] for pole in plan)
    least, paid = (f"{(steps * step).normalize():f}" for steps in (bound, cost))
    return int(bound != cost), (
        f"{'OPTIMAL' if bound == cost else 'BOUND'}: no plan costs less than {least}, and this one "
        f"costs {paid}, given the links of {len(meters)} meters, a hop limit of {hop_limit} "
        f"and at most {per_dap} meters on a DAP"
    )


def main() -> int:
    csv.field_size_limit(2**31 - 1)
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    try:
        status, verdict = check(folder.resolve())
    except Refused as cause:
        status, verdict = 2, f"REFUSED: {cause}"
    except Exception as cause:  # noqa: BLE001 - Python's own status, 1, would mean a bound
        status, verdict = 2, f"REFUSED: a file is missing or damaged: {cause!r}"
    print(verdict)
    return status


if __name__ == "__main__":
    sys.exit(main())
