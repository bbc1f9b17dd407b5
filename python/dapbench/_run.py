"""A function's view of its run."""

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from dapbench._arrays import Poles
from dapbench._plan import Plan

if TYPE_CHECKING:
    from dapbench._problem import Problem

#: It is called with the problem, the run, and its parameters as keywords.
Heuristic: TypeAlias = Callable[..., "Plan | Poles | None"]


class Run:
    """What a function gets beside the problem: the seed, the clock, and where its plans go.

    Attributes:
        seed: The seed for every random choice.
        time_limit: The seconds that the function has, or `None`.
        best: The best plan that it has offered, or `None`.

    >>> def every_pole(problem, run):
    ...     run.offer(range(len(problem.pole_ids)))
    >>> dapbench.Problem("urban-161").solve(every_pole).cost
    24.0
    """

    def __init__(self, problem: "Problem", seed: int = 0, time_limit: float | None = None) -> None:
        self.seed = seed
        self.time_limit = time_limit
        self.best: Plan | None = None
        self._problem = problem
        self._deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
        self._was_told_to_stop = False

    def time_left(self) -> float:
        """Seconds to the limit, which are infinite if there is none."""
        return max(0.0, self._deadline - time.monotonic())

    def out_of_time(self) -> bool:
        """Whether to stop now."""
        self._was_told_to_stop = self.time_left() == 0
        return self._was_told_to_stop

    def offer(self, plan: Plan | Poles) -> bool:
        """Keeps a plan if it is the best so far, and says whether it is valid.

        Poles are first routed with quick effort. What is kept outlives a crash or a limit.
        """
        plan = self._problem.verify(plan) if isinstance(plan, Plan) else self._problem.route(plan)
        if self.best is None or plan._core.is_better_than(self.best._core):
            self.best = plan
            self._keep(plan)
        return plan.valid

    def _keep(self, plan: Plan) -> None:
        """A run in a process of its own writes the plan down."""
