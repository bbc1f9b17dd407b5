#!/usr/bin/env python3
"""Rebuilds the table and the figure of docs/simulation.md.

Usage: scripts/simulation-table.py [PATH-TO-DAPBENCH]
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "simulation.md"
FIGURE = ROOT / "docs" / "images" / "simulation.svg"
BEGIN, END = "<!-- table:begin -->\n", "<!-- table:end -->\n"
REGIONS = ["helsinki", "kotka", "schutterwald"]
SCENARIOS = ["paper", "stress", "busy"]
METHOD = "search"
# A difference too small for the table to show gets no verdict.
LAST_DIGIT = 1e-5
# The feeders of the nine busy neighbours in the paper's validation.
FEEDERS = [1244, 330, 319, 233, 108, 58, 53, 26, 5]
HEADER = (
    "| Case | DAPs | Traffic | Analytic | Simulated | 95% interval | Model minus simulation "
    "| Meters below target | Worst meter: simulated (analytic) |\n"
    "|---|--:|---|--:|--:|--:|---|--:|--:|\n"
)

Json = dict[str, Any]


def write_paper_like_case(folder: Path) -> None:
    """One meter, `watched`, with 124 feeders and 126 neighbours, and a plan for it.

    The neighbours stand in two rings around it. The feeders of each busy neighbour stand further
    out, in range of that neighbour and out of range of `watched`.
    """
    sites = ["kind,id,x,y", "pole,dap,0,0"]
    routes: list[Json] = []

    def add(meter: str, radius: float, turn: float, parent: str | None) -> None:
        x, y = radius * math.cos(math.tau * turn), radius * math.sin(math.tau * turn)
        sites.append(f"meter,{meter},{x:.2f},{y:.2f}")
        routes.append({"meter": meter, "parent": parent, "pole": "dap"})

    add("watched", 5, 0, None)
    # 15 idle neighbours, and the neighbour with 108 feeders, make up the 124.
    for idle in range(117):
        add(f"idle-{idle}", 30, idle / 117, "watched" if idle < 15 else None)
    for place, count in enumerate(FEEDERS):
        relay, turn = f"relay-{count}", place / len(FEEDERS)
        add(relay, 80, turn, "watched" if count == 108 else None)
        for feeder in range(count):
            add(f"{relay}-{feeder}", 200 + 20 * feeder / count, turn, relay)
    (folder / "paper-like.csv").write_text("\n".join(sites) + "\n")
    (folder / "plan.json").write_text(json.dumps({"format": 1, "daps": ["dap"], "routes": routes}))


def run(program: str, *arguments: str | Path) -> str:
    """Stops the script if the command fails, as it does on a plan that is not valid."""
    command = [program, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def rows(case: str, result: Json) -> str:
    text = ""
    for category in result["categories"]:
        analytic, simulated, misses = (
            category["analytic"],
            category["simulated"],
            category["misses"],
        )
        verdict = "within the interval"
        if analytic > simulated["high"] + LAST_DIGIT:
            verdict = "**optimistic**"
        elif analytic < simulated["low"] - LAST_DIGIT:
            verdict = "cautious"
        significant = sum(miss["significant"] for miss in misses)
        worst = [f"{it['simulated']['on_time']:.3f} ({it['analytic']:.3f})" for it in misses[:1]]
        cells = [
            case,
            str(result["daps"]),
            category["category"].upper(),
            f"{analytic:.5f}",
            f"{simulated['on_time']:.5f}",
            f"{simulated['low']:.5f}-{simulated['high']:.5f}",
            f"{analytic - simulated['on_time']:+z.5f}, {verdict}",
            f"{len(misses)} ({significant}) of {result['meters']}",
            "".join(worst),
        ]
        text += f"| {' | '.join(cells)} |\n"
    return text


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target" / "release" / "dapbench")
    table = HEADER
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plan = folder / "plan.json"

        def simulate(instance: str | Path, *flags: str | Path) -> Json:
            result: Json = json.loads(
                run(program, "simulate", instance, plan, "--format=json", *flags)
            )
            return result

        for region in REGIONS:
            for scenario in SCENARIOS:
                chosen = f"--scenario={scenario}"
                run(program, "solve", region, chosen, "--method", METHOD, "--plan", plan)
                table += rows(f"`{region}`, `{scenario}`", simulate(region, chosen))
        write_paper_like_case(folder)
        FIGURE.parent.mkdir(exist_ok=True)
        flags = ["--meter=watched", "--hours=1000", f"--svg={FIGURE}"]
        table += rows("like the paper's", simulate(folder / "paper-like.csv", *flags))
    before, rest = PAGE.read_text().split(BEGIN)
    PAGE.write_text(before + BEGIN + table + END + rest.split(END)[1])
    print(table, end="")


if __name__ == "__main__":
    main()
