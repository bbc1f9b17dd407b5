"""The GIL, Ctrl-C and forks."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest

from dapbench import Instance, Problem, Results, Run, compare

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.mark.parametrize(
    "call",
    [
        lambda it: it.solve("search", time_limit=3600),
        lambda it: it.simulate(it.route(range(9)), hours=20_000),
    ],
    ids=["solve", "simulate"],
)
def test_ctrl_c_ends_a_long_call(call: Any) -> None:
    """The timer's thread needs the GIL to send the signal."""
    problem = Problem(Instance.generate("uniform", 3000, poles=1500, seed=1), "two-hop")
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call(problem)
    finally:
        timer.cancel()
    assert problem.route(range(1500)).valid


def test_ctrl_c_ends_the_runs_of_compare(town: Problem) -> None:
    parent = os.getpid()

    def interrupting(problem: Problem, run: Run) -> None:
        Path("pid").write_text(str(os.getpid()))
        os.kill(parent, signal.SIGINT)
        time.sleep(600)

    with pytest.raises(KeyboardInterrupt):
        compare(town, methods=["greedy", interrupting], out="results")
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)
    assert Results("results").runs["method"].tolist() == ["greedy"]


def test_threads_may_share_a_problem(town: Problem) -> None:
    def unserved(count: int) -> list[int]:
        return list(town.route(range(count)).unserved)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(unserved, range(60))) == list(map(unserved, range(60)))


def cost_of_kotka(seed: int) -> float:
    problem = Problem("kotka", "four-hop")
    plan = problem.solve("search", seed=seed, threads=2).plan
    assert plan and problem.reach().nnz
    return problem.route(plan.daps).cost


def test_a_forked_process_does_not_wait_for_its_parents_threads() -> None:
    expected = cost_of_kotka(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cost_of_kotka, (0,)).get(timeout=120) == expected
