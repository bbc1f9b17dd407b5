"""Pick the pole that reaches the most unserved meters within the hop limit, until all are served.

Usage: hop_cover.py INPUT_FOLDER PLAN_FILE. It names poles only, and dapbench routes to them.
"""

import csv
import json
import sys
from collections import defaultdict
from pathlib import Path

HOPS_WITHOUT_A_LIMIT = 6


def rows(file: Path) -> list[dict[str, str]]:
    """Read a CSV file with a header."""
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def within(hops: int, direct: set[str], neighbours: dict[str, set[str]]) -> set[str]:
    """Find the meters at most `hops` from a pole, given those with a direct link to it."""
    reached, frontier = set(direct), direct
    for _ in range(hops - 1):
        frontier = {far for near in frontier for far in neighbours[near]} - reached
        reached |= frontier
    return reached


def main(folder: Path, plan: Path) -> None:
    """Read the problem from `folder`, and write the chosen poles to `plan`."""
    run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    direct: dict[str, set[str]] = defaultdict(set)
    neighbours: dict[str, set[str]] = defaultdict(set)
    for link in rows(folder / "links.csv"):
        (direct if link["kind"] == "pole" else neighbours)[link["to"]].add(link["from"])
    hops = run["max_hops"] or HOPS_WITHOUT_A_LIMIT
    reach = {pole: within(hops, meters, neighbours) for pole, meters in direct.items()}

    unserved = {row["id"] for row in rows(folder / "required.csv")}
    daps = []
    while any(meters & unserved for meters in reach.values()):
        best = max(reach, key=lambda pole: len(reach[pole] & unserved))
        daps.append(best)
        unserved -= reach[best]
    plan.write_text(json.dumps({"daps": daps}), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
