"""Plans, each with the verifier's verdict."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from dapbench import _core
from dapbench._arrays import AnyPath, Floats, Indices, floats, indices

if TYPE_CHECKING:
    import pandas as pd

    from dapbench._problem import Problem


@dataclass(frozen=True)
class Violation:
    """A broken `rule`, the id of the `site` to blame, and a `message` that says what is wrong."""

    rule: str
    site: str
    message: str


@dataclass(frozen=True)
class Caution:
    """How many meters of a valid plan would be `failing` under other assumptions, and how badly."""

    failing: int
    worst_reliability: float


class Plan:
    """DAPs and routes, with the verifier's verdict. A `Problem` makes it, and it never changes.

    Meters and poles are given by their indices.

    >>> problem = dapbench.Problem("kotka", "four-hop")
    >>> plan = problem.route([3, 17, 40])
    >>> plan.valid, plan.status, plan.cost
    (False, 'short', 3.0)
    >>> plan.violations[0].rule
    'missing-meter'
    """

    def __init__(self, problem: "Problem", core: _core.Plan) -> None:
        self._problem = problem
        self._core = core

    @property
    def problem(self) -> "Problem":
        """The problem under which it was verified."""
        return self._problem

    @property
    def valid(self) -> bool:
        """Whether it serves every required meter and breaks no rule."""
        return self._core.is_valid()

    @property
    def status(self) -> str:
        """One of "feasible", "short" (meters are left out, and the rest is valid) and "invalid"."""
        return "feasible" if self.valid else "short" if self._core.is_short() else "invalid"

    @property
    def cost(self) -> float:
        """What its new DAPs cost. Without costs that is their number."""
        return self._core.cost()

    @cached_property
    def daps(self) -> Indices:
        """The poles that have a DAP, with the existing ones."""
        return indices(self._core.daps())

    @cached_property
    def unserved(self) -> Indices:
        """The required meters that have no route."""
        return indices(self._core.unserved())

    @cached_property
    def parent(self) -> Indices:
        """For each meter, the meter that relays for it, or -1."""
        return indices(self._core.parent())

    @cached_property
    def pole(self) -> Indices:
        """For each meter, the pole at which its route ends, or -1 if it has none."""
        return indices(self._core.pole())

    @cached_property
    def hops(self) -> Indices:
        """For each meter, the hops to its DAP, or 0 if it reaches none."""
        return indices(self._core.hops())

    @cached_property
    def reliability_mc(self) -> Floats:
        """For each meter, the chance that a mission-critical packet is on time, or NaN."""
        return floats(self._core.reliability(True))

    @cached_property
    def reliability_nc(self) -> Floats:
        """For each meter, the chance that a non-critical packet is on time, or NaN."""
        return floats(self._core.reliability(False))

    @property
    def violations(self) -> list[Violation]:
        """Every broken rule, those that can cause others first."""
        return [Violation(*violation) for violation in self._core.violations()]

    def load_warning(self) -> Caution | None:
        """Whether a plan that the paper's delay model accepts fails under "shared-channel"."""
        warning = self._core.load_warning()
        return Caution(*warning) if warning else None

    def routing_warning(self) -> Caution | None:
        """Whether its DAPs would fail if the meters chose their own routes, as under "self"."""
        warning = self._core.routing_warning()
        return Caution(*warning) if warning else None

    def to_frame(self) -> "pd.DataFrame":
        """A row for each meter, by id: its route, in ids, and how it fares."""
        import pandas as pd

        meters, poles = self.problem.meter_ids, self.problem.pole_ids
        columns = {
            "required": self.problem.required,
            # The index -1 picks the added None.
            "parent": np.array([*meters, None])[self.parent],
            "pole": np.array([*poles, None])[self.pole],
            "hops": self.hops,
            "reliability_mc": self.reliability_mc,
            "reliability_nc": self.reliability_nc,
        }
        return pd.DataFrame(columns, index=pd.Index(meters, name="meter"))

    def save(self, file: AnyPath) -> None:
        """Writes a plan file, which the command line and `Problem.read_plan` read."""
        self._core.write(file)

    def __repr__(self) -> str:
        counts = f"{len(self.daps)} DAPs, cost {self.cost:.12g}, {len(self.unserved)} unserved"
        return f"<Plan {self.status}: {counts}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.problem.plan, (self.daps, self.parent, self.pole)
