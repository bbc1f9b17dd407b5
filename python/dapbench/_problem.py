"""Problems."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dapbench import _core, _simulation
from dapbench._arrays import (
    AnyPath,
    Bools,
    Floats,
    Indices,
    Poles,
    index_list,
    mask,
    valid_seed,
    valid_time_limit,
    whole,
)
from dapbench._errors import InputError, warn
from dapbench._instance import Instance
from dapbench._plan import Plan
from dapbench._run import Heuristic, Run
from dapbench._scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array

MOST_THREADS = 1024


@dataclass(frozen=True)
class Outcome:
    """The result of `Problem.solve`.

    Attributes:
        status: As in tables, such as "optimal" or "feasible".
        plan: The best plan, valid or not, or `None`.
        cost_bound: The method has proven that no valid plan costs less.
        lower_bound: That bound as a count of DAPs, if all poles cost the same.
        stopped_by_limit: Whether the time limit cut the run.
        message: Why the method declined the problem, if it did.
    """

    status: str
    plan: Plan | None
    cost_bound: float | None = None
    lower_bound: int | None = None
    stopped_by_limit: bool = False
    message: str | None = None

    @property
    def cost(self) -> float | None:
        """The plan's cost, if it is valid."""
        return self.plan.cost if self.plan and self.plan.valid else None


class Problem:
    """An instance under a scenario, with its links found and its unservable meters set aside.

    Keywords change the scenario's settings. Calls release the GIL, and threads may share it.

    >>> problem = dapbench.Problem("kotka", "four-hop", penetration_db=6)
    >>> problem.scenario.name, problem.reach().shape
    ('four-hop+penetration_db=6', (2168, 347))
    """

    def __init__(
        self,
        instance: AnyPath | Instance,
        scenario: AnyPath | Scenario = "paper",
        **settings: object,
    ) -> None:
        self._scenario = Scenario(scenario, **settings)
        self._instance = instance if isinstance(instance, Instance) else Instance(instance)
        self._core = _core.Problem.of(self._instance._core, self._scenario._core)
        self._meter_count, self._pole_count = self._instance._core.counts()
        for warning in self._core.warnings():
            warn(f"{self._instance.name!r}: {warning}")

    @property
    def instance(self) -> Instance:
        """The meters and poles."""
        return self._instance

    @property
    def scenario(self) -> Scenario:
        """The settings."""
        return self._scenario

    @cached_property
    def hash(self) -> str:
        """The `problem` of records. Equal hashes mean equal problems, whatever their names."""
        return self._core.hash()

    @property
    def meter_ids(self) -> NDArray[np.object_]:
        """Each meter's id."""
        return self._instance.meter_ids

    @property
    def pole_ids(self) -> NDArray[np.object_]:
        """Each pole's id."""
        return self._instance.pole_ids

    @property
    def costs(self) -> Floats:
        """What a plan pays for a DAP on each pole."""
        return self._instance.costs

    @cached_property
    def required(self) -> Bools:
        """For each meter, whether a plan must serve it. The others neither send nor relay."""
        return mask(self._core.required(), self._meter_count)

    def set_aside(self) -> "pd.DataFrame":
        """The other meters, by index: the `meter`'s id, the `reason`, and the `limit` to relax."""
        import pandas as pd

        rows = self._core.set_aside()
        named = [(self.meter_ids[meter], reason, limit) for meter, reason, limit in rows]
        return pd.DataFrame(named, [row[0] for row in rows], ["meter", "reason", "limit"])

    def poles_by_id(self, ids: Iterable[object]) -> Indices:
        """The indices of the poles with these ids."""
        places = {pole: place for place, pole in enumerate(self.pole_ids)}
        try:
            return np.array([places[str(pole)] for pole in ids], dtype=np.int64)
        except KeyError as unknown:
            raise InputError(f"pole {unknown} is not in the instance") from None

    def reach(self) -> "csr_array[np.int32, tuple[int, int]]":
        """Meters by poles, with a 1 wherever a DAP on the pole might serve the meter.

        No valid plan serves a meter from outside it. Under load, a cover of it may still fail.
        """
        from scipy.sparse import csc_array

        meters, starts = (np.frombuffer(part, np.int64) for part in self._core.reach())
        shape = (self._meter_count, self._pole_count)
        return csc_array((np.ones(len(meters), np.int32), meters, starts), shape=shape).tocsr()

    def links(
        self,
        to: Literal["meters", "poles"],
        values: Literal["delivery_rate", "packet_error_rate"] = "delivery_rate",
    ) -> "csr_array[np.float64, tuple[int, int]]":
        """The links of the required meters: meters by meters, or meters by poles.

        The delivery rate is 1 minus the error rate. It is the default, since a perfect link's
        error rate is a stored 0, which many sparse operations drop.
        """
        from scipy.sparse import csr_array

        to_poles = _is_second("to", to, ("meters", "poles"))
        as_errors = _is_second("values", values, ("delivery_rate", "packet_error_rate"))
        rates, *structure = self._core.links(to_poles)
        errors = np.frombuffer(rates, np.float64)
        ends, starts = (np.frombuffer(part, np.int64) for part in structure)
        shape = (self._meter_count, self._pole_count if to_poles else self._meter_count)
        data: Any = errors if as_errors else 1.0 - errors
        matrix: csr_array[np.float64, tuple[int, int]] = csr_array(
            (data, ends, starts), shape=shape
        )
        matrix.sort_indices()
        return matrix

    def route(
        self,
        poles: Poles,
        *,
        effort: Literal["quick", "best"] = "quick",
        start: Plan | None = None,
    ) -> Plan:
        """Routes the meters to DAPs on these poles and the existing ones, and verifies the plan.

        Meters that the router cannot serve are left out, which does not prove that no routing can.

        Args:
            poles: Indices, or a bool for each pole.
            effort: "quick" is for an inner loop. "best" is the routing of `search`.
            start: An earlier plan, whose routes are kept where they still serve. After a small
                change that is quicker.
        """
        best = _is_second("effort", effort, ("quick", "best"))
        earlier = None if start is None else self._own(start)._core
        chosen = index_list(poles, "poles", self._pole_count)
        return Plan(self, self._core.route(chosen, best, earlier))

    def plan(self, daps: Poles, parent: Iterable[int], pole: Iterable[int]) -> Plan:
        """Verifies routes of your own. The arguments are as the attributes of `Plan`."""
        chosen = index_list(daps, "daps", self._pole_count)
        routes = index_list(parent, "parent"), index_list(pole, "pole")
        return Plan(self, self._core.verify(chosen, *routes))

    def verify(self, plan: Plan) -> Plan:
        """The same DAPs and routes under this problem, which may have another scenario.

        >>> plan = dapbench.Problem("urban-161").solve("greedy").plan
        >>> dapbench.Problem("urban-161", max_hops=2).verify(plan).violations[0].rule
        'too-many-hops'
        """
        if self._own(plan).problem is self:
            return plan
        return self.plan(plan.daps, plan.parent, plan.pole)

    def read_plan(self, file: AnyPath) -> Plan:
        """Reads and verifies a plan file."""
        return Plan(self, self._core.read_plan(file))

    def solve(
        self,
        method: str | Heuristic = "search",
        *,
        seed: int = 0,
        time_limit: float | None = None,
        threads: int = 1,
    ) -> Outcome:
        """Runs a built-in method, or a function of yours, in this process.

        The time limit holds only as far as the method heeds it. Solvers and functions have 60 s
        by default. To measure a method, use `compare`.
        """
        seed, time_limit = valid_seed(seed), valid_time_limit(time_limit)
        if isinstance(method, str):
            threads = whole(threads, "threads", 1, MOST_THREADS)
            found = self._core.solve(method, seed, time_limit, threads)
            return Outcome(found[0], Plan(self, found[1]) if found[1] else None, *found[2:])
        run = Run(self, seed, time_limit or 60)
        answer = method(self, run)
        if answer is not None:
            run.offer(answer if isinstance(answer, Plan) else self.route(answer, effort="best"))
        stopped = run._was_told_to_stop
        status = run.best.status if run.best else "timeout" if stopped else "crashed"
        return Outcome(status, run.best, stopped_by_limit=stopped)

    def tradeoff(
        self,
        *,
        serve: ArrayLike = (),
        budget: ArrayLike = (),
        seed: int = 0,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """The least cost for each share to `serve`, then the most meters for each `budget`.

        With neither, it is the whole curve. The columns are those of `dapbench tradeoff`, and
        each row's `plan`. The search stops after 30 s by default.

        >>> dapbench.Problem("ieee9500", "four-hop").tradeoff(serve=[0.95, 1]).daps.tolist()
        [54, 87]
        """
        import pandas as pd

        shares, budgets = np.ravel(serve).tolist(), np.ravel(budget).tolist()
        points = self._core.tradeoff(
            shares, budgets, valid_seed(seed), valid_time_limit(time_limit)
        )
        rows = []
        for core, served, served_bound, cost_bound, status in points:
            plan = Plan(self, core)
            rows.append((served, served_bound, len(plan.daps), plan.cost, cost_bound, status, plan))
        columns = ["served", "served_bound", "daps", "cost", "cost_bound", "status", "plan"]
        return pd.DataFrame(rows, columns=columns)

    def simulate(
        self, plan: Plan, *, hours: float | None = None, seed: int = 0
    ) -> _simulation.Simulation:
        """Sends packets through a plan, as `dapbench simulate` does."""
        report = self.verify(plan)._core.simulate(hours, valid_seed(seed))
        return _simulation.from_json(json.loads(report))

    def outages(self, plan: Plan) -> "pd.DataFrame":
        """A row for each DAP, worst first: its `meters`, and how many are lost if it fails.

        Those `out_of_reach` are proven lost. For the rest, there was `no_routing_found`.
        """
        import pandas as pd

        columns = ["pole", "meters", "out_of_reach", "no_routing_found"]
        return pd.DataFrame(self.verify(plan)._core.outages(), columns=columns)

    def _own(self, plan: Plan) -> Plan:
        """Refuses a plan whose indices stand for other sites."""
        if not isinstance(plan, Plan):
            raise TypeError(f"expected a Plan, not {type(plan).__name__}; `route` takes poles")
        other = plan.problem
        if other.instance is not self.instance and not (
            np.array_equal(other.meter_ids, self.meter_ids)
            and np.array_equal(other.pole_ids, self.pole_ids)
        ):
            raise InputError(f"the plan is for other meters or poles: {other.instance!r}")
        return plan

    def __repr__(self) -> str:
        sizes = f"{self.required.sum()} of {self._meter_count} meters, {self._pole_count} poles"
        return f"<Problem {self.instance.name} / {self.scenario.name}: {sizes}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, (self.instance, self.scenario)


def _is_second(name: str, value: str, choices: tuple[str, str]) -> bool:
    if value not in choices:
        raise InputError(f"`{name}` must be {choices[0]!r} or {choices[1]!r}, and is {value!r}")
    return value == choices[1]
