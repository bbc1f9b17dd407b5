"""Compare heuristics with proven optima for placing collectors (DAPs) in smart-meter meshes.

>>> import dapbench
>>> problem = dapbench.Problem("kotka", "four-hop")
>>> outcome = problem.solve("exact-highs")
>>> outcome.status, outcome.cost
('optimal', 6.0)
>>> problem.route(outcome.plan.daps[:-1]).valid
False
"""

from dapbench import plot
from dapbench._compare import compare
from dapbench._core import VERSION as _VERSION
from dapbench._errors import CrashWarning, DapbenchWarning, Error, InputError, Regression
from dapbench._gate import check
from dapbench._instance import Instance
from dapbench._method import Method, method
from dapbench._plan import Caution, Plan, Violation
from dapbench._problem import Outcome, Problem
from dapbench._results import Results
from dapbench._run import Run
from dapbench._scenario import Scenario
from dapbench._simulation import Simulation

__version__ = _VERSION

__all__ = [
    "Caution",
    "CrashWarning",
    "DapbenchWarning",
    "Error",
    "InputError",
    "Instance",
    "Method",
    "Outcome",
    "Plan",
    "Problem",
    "Regression",
    "Results",
    "Run",
    "Scenario",
    "Simulation",
    "Violation",
    "check",
    "compare",
    "method",
    "plot",
]
