"""The process in which `compare` calls a function. To the harness it is a program like any other."""

import json
import linecache
import os
import pickle
import random
import signal
import sys
import traceback
import warnings
from pathlib import Path
from typing import Any

import numpy as np

# Nearly every function needs it, and here it loads before the clock starts.
import scipy.sparse  # noqa: F401

from dapbench._arrays import index_list
from dapbench._errors import DapbenchWarning
from dapbench._instance import stored_instance
from dapbench._plan import Plan
from dapbench._problem import Problem
from dapbench._run import Heuristic, Run

#: A function is told to stop this share of its limit early, so that its last plan is in time.
MARGIN = 0.02
MOST_MARGIN_S = 0.1


class WrittenRun(Run):
    """Writes each better plan to the answer file, where the harness times and judges it."""

    def __init__(self, problem: Problem, seed: int, time_limit: float, answer: Path) -> None:
        super().__init__(problem, seed, time_limit)
        self._deadline -= min(MARGIN * time_limit, MOST_MARGIN_S)
        self._answer, self._draft = answer, answer.with_name(answer.name + ".draft")
        signal.signal(signal.SIGTERM, self._on_limit)

    def _on_limit(self, *_: object) -> None:
        self._deadline = 0.0

    def _keep(self, plan: Plan) -> None:
        plan.save(self._draft)
        self._draft.replace(self._answer)

    def hand_in(self, answer: Any) -> None:
        """Takes what the function has returned. The harness routes poles, outside the run's time."""
        if isinstance(answer, Plan):
            self.offer(answer)
        elif answer is not None:
            problem, best = self._problem, self.best
            poles = index_list(answer, "the returned poles", len(problem.costs))
            # This refuses unknown poles, and gives the cost without routing.
            unrouted = np.full(len(problem.required), -1)
            named = problem.plan(sorted(set(poles)), unrouted, unrouted)
            if best is None or not best.valid or named.cost < best.cost:
                self._draft.write_text(json.dumps({"daps": problem.pole_ids[named.daps].tolist()}))
                self._draft.replace(self._answer)
        elif self.best is None:
            sys.exit("the function neither offered nor returned a plan")


def load_function(parcel: Path) -> Heuristic:
    sys.path[:], sources, pickled = pickle.loads(parcel.read_bytes())
    for file, lines in sources.items():
        linecache.cache[file] = (sum(map(len, lines)), None, lines, file)
    function: Heuristic = pickle.loads(pickled)
    return function


def main(parcel: Path, folder: Path, answer: Path, start: Path) -> None:
    facts = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    with warnings.catch_warnings():
        # `compare` has given them already.
        warnings.simplefilter("ignore", DapbenchWarning)
        instance = stored_instance(folder / "instance.sites", facts["instance"])
        problem = Problem(instance, folder / "scenario.toml")
    function = load_function(parcel)
    random.seed(facts["seed"])
    np.random.seed(facts["seed"] % 2**32)
    run = WrittenRun(problem, facts["seed"], facts["time_limit_s"], answer)
    start.touch()
    run.hand_in(function(problem, run, **(facts.get("params") or {})))


if __name__ == "__main__":
    exit_code = 0
    # What is printed must be in the log even if the run is killed, and before a traceback.
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    try:
        main(*map(Path, sys.argv[1:]))
    except Exception as error:  # noqa: BLE001
        frames = error.__traceback__
        while frames and frames.tb_next and frames.tb_frame.f_code.co_filename == __file__:
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames)
        exit_code = 1
    sys.stdout.flush()
    sys.stderr.flush()
    # Ending the interpreter takes time that is not the method's.
    os._exit(exit_code)
