"""A GRASP for covering: build randomised greedy covers, prune each, and keep the smallest.

It takes a meter to be served if it is within the hop limit of a DAP, and names poles only.
dapbench routes to them, and checks the plan against the whole model.
"""

import argparse
import csv
import json
import random
from collections import defaultdict
from pathlib import Path

HOPS_WITHOUT_A_LIMIT = 6


def read_reach(folder: Path) -> dict[str, int]:
    """For each pole, the meters within the hop limit, as the bits of a number."""
    run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    places: dict[str, int] = defaultdict(lambda: len(places))
    direct: dict[str, int] = defaultdict(int)
    neighbours: dict[int, int] = defaultdict(int)
    with (folder / "links.csv").open(encoding="utf-8", newline="") as lines:
        for link in csv.DictReader(lines):
            meter = 1 << places[link["from"]]
            if link["kind"] == "pole":
                direct[link["to"]] |= meter
            else:
                neighbours[places[link["to"]]] |= meter

    def spread(reached: int) -> int:
        done = 0
        for _ in range((run["max_hops"] or HOPS_WITHOUT_A_LIMIT) - 1):
            frontier, done = reached & ~done, reached
            while frontier:
                place = frontier.bit_length() - 1
                frontier ^= 1 << place
                reached |= neighbours[place]
        return reached

    return {pole: spread(meters) for pole, meters in direct.items()}


def covered(poles: list[str], reach: dict[str, int]) -> int:
    """The meters that any of these poles reaches."""
    meters = 0
    for pole in poles:
        meters |= reach[pole]
    return meters


def construct(reach: dict[str, int], alpha: float, dice: random.Random) -> list[str]:
    """Add any pole whose gain is within a share `alpha` of the best, then drop the needless."""
    everyone = unserved = covered(list(reach), reach)
    daps: list[str] = []
    while unserved:
        gains = {pole: (meters & unserved).bit_count() for pole, meters in reach.items()}
        least = max(1, (1 - alpha) * max(gains.values()))
        daps.append(dice.choice([pole for pole, gain in gains.items() if gain >= least]))
        unserved &= ~reach[daps[-1]]
    for pole in list(daps):
        others = [other for other in daps if other != pole]
        if covered(others, reach) == everyone:
            daps = others
    return daps


def main() -> None:
    """Write each better cover as it is found, so that dapbench can time it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--alpha", type=float, default=0.2, help="0 is greedy, and 1 is random")
    parser.add_argument("--rounds", type=int, default=20)
    options = parser.parse_args()
    reach, dice = read_reach(options.input), random.Random(options.seed)
    fewest, draft = len(reach) + 1, options.plan.with_suffix(".draft")
    for _ in range(options.rounds):
        daps = construct(reach, options.alpha, dice)
        if len(daps) < fewest:
            fewest = len(daps)
            draft.write_text(json.dumps({"daps": daps}), encoding="utf-8")
            draft.replace(options.plan)


if __name__ == "__main__":
    main()
