"""An iterated greedy heuristic, measured against the paper's on the smaller problems of `standard`.

It covers the meters by each pole's reach, and lets the router say where that is not enough.
"""

import numpy as np
from numpy.typing import NDArray

import dapbench


def iterated_greedy(problem: dapbench.Problem, run: dapbench.Run, removed: int = 8) -> None:
    """Takes a few neighbouring DAPs out of the plan, and mends it, until the time is up."""
    random = np.random.default_rng(run.seed)
    by_meter = problem.reach()
    by_pole = by_meter.T.tocsr()
    meters_of = np.split(by_pole.indices, by_pole.indptr[1:-1])
    homes, places = problem.instance.meter_positions, problem.instance.pole_positions
    costs = problem.costs + 1e-9

    def add_poles(chosen: NDArray[np.bool_], wanting: NDArray[np.intp], room: int) -> None:
        """Adds the poles that reach the most of these meters for their cost, with some noise."""
        weights = ~chosen * random.uniform(0.7, 1, len(costs)) / costs
        while (scores := by_meter[wanting].sum(axis=0) * weights).any():
            chosen[pole := scores.argmax()] = True
            reached = np.intersect1d(wanting, meters_of[pole], assume_unique=True)
            nearest = np.hypot(*(homes[reached] - places[pole]).T).argsort()[:room]
            wanting = np.setdiff1d(wanting, reached[nearest], assume_unique=True)

    def drop_spare_poles(chosen: NDArray[np.bool_]) -> None:
        covers = by_meter @ chosen.astype(np.int32)
        for pole in random.permutation(np.flatnonzero(chosen)):
            if (covers[meters_of[pole]] > 1).all():
                chosen[pole] = False
                covers[meters_of[pole]] -= 1

    chosen, plan, load_binds = np.zeros(len(costs), bool), None, False
    while not run.out_of_time():
        trial = chosen.copy()
        if plan is not None and chosen.any():
            daps = np.flatnonzero(chosen)
            distances = np.hypot(*(places[daps] - places[random.choice(daps)]).T)
            trial[daps[distances.argsort()[: random.integers(removed) + 1]]] = False
        add_poles(trial, np.flatnonzero(problem.required & (by_meter @ trial == 0)), len(homes))
        if not load_binds:
            drop_spare_poles(trial)
        limit, routed = plan.cost if plan else np.inf, plan
        while costs[trial].sum() < limit + 1e-3 and not run.out_of_time():
            routed = problem.route(trial, start=routed)
            if run.offer(routed):
                chosen, plan = trial, routed
                break
            # Every meter is in reach, so load or a cap has left some out. The fullest DAP shows
            # how many a new one can take.
            load_binds, before = load_binds or plan is None, trial.sum()
            add_poles(trial, routed.unserved, np.bincount(routed.pole + 1, minlength=2)[1:].max())
            if trial.sum() == before:
                trial[random.integers(len(trial))] = True


if __name__ == "__main__":
    results = dapbench.compare(
        "standard",
        grade="easy",
        only=[f"*-{meters}-s*" for meters in (300, 500, 800, 1200, 2000, 3000)],
        methods=[dapbench.method(iterated_greedy, time_limit=2), "greedy"],
        best_known=True,
    )
    print(results.table("summary,versus"))
