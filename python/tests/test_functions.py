"""A Python function as a method."""

import functools
import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import dapbench
from dapbench import CrashWarning, InputError, Problem, Regression, Run


def first_poles(problem: Problem, run: Run, count: int = 60) -> None:
    run.offer(range(count))


def test_each_combination_and_seed_is_a_run(town: Problem) -> None:
    def echo(problem: Problem, run: Run, count: int, word: str) -> range:
        print(os.getpid(), problem.hash, run.seed, repr(count), repr(word))
        return range(count)

    grid = dapbench.method(echo, count=np.array([1, 60]), word='{seed} "x"')
    results = dapbench.compare(town, methods=[grid, "exact-highs"], seeds=[3])
    assert results.runs["status"].tolist() == ["short", "feasible", "optimal"]
    assert results.runs["params.count"].tolist()[:2] == [1, 60]
    process, rest = results.log(status="feasible").split(" ", 1)
    assert int(process) != os.getpid()
    assert rest == f"""{town.hash} 3 60 '{{seed}} "x"'\n"""
    assert "includes Python" in " ".join(results.table().split())


def test_a_function_gets_the_very_same_problem() -> None:
    poles = pd.DataFrame({"id": ["'=p", "=q"], "x": [0.0, 90.0], "y": 0.0, "cost": [3.5, 2]})
    links = [(0, "'=p", "pole", 0.1), (0, "=q", "pole", 0.1), (1, 2, "meter", 0.1)]
    instance = dapbench.Instance.from_sites([[0, 9], [9, 9], [50, 9]], poles, links=links)
    problem = Problem(instance, link_model="file")
    expected = problem.hash
    results = dapbench.compare(problem, methods=lambda it, run: [int(it.hash == expected)])
    assert results.runs[["status", "cost"]].to_numpy().tolist() == [["feasible", 2]]


def test_improvements_are_timed_and_outlive_the_limit(town: Problem) -> None:
    optimum = town.solve("exact-highs").plan
    assert optimum

    def stubborn(problem: Problem, run: Run) -> None:
        for plan in (problem.route(range(60)), optimum):
            run.offer(plan)
            time.sleep(0.1)
        time.sleep(600)

    results = dapbench.compare(town, methods=stubborn, time_limit=1)
    (record,) = results.records
    assert (record["status"], record["stopped_by"]) == ("feasible", "time-limit")
    assert results.progress["cost"].tolist() == [60, optimum.cost]


def test_the_memory_limit_holds(town: Problem) -> None:
    def glutton(problem: Problem, run: Run) -> None:
        time.sleep(np.ones(60_000_000)[0] * 60)

    (record,) = dapbench.compare(town, methods=glutton, memory_limit=250).records
    assert record["status"] == "out-of-memory"


def test_loading_is_not_the_methods_time(town: Problem) -> None:
    class SlowToLoad:
        def __reduce__(self) -> tuple[Any, ...]:
            return time.sleep, (1,)

    slow = functools.partial(lambda _, problem, run: range(60), SlowToLoad())
    (record,) = dapbench.compare(town, methods=slow).records
    assert record["method_s"] < 1 <= record["phases"]["startup"]


def test_a_traceback_reaches_the_user_and_the_plan_is_kept(town: Problem) -> None:
    def faulty(problem: Problem, run: Run) -> None:
        run.offer(range(60))
        raise KeyError("mine")

    with pytest.warns(CrashWarning) as caught:
        results = dapbench.compare(town, methods=faulty, seeds=[0, 1])
    (warning,) = caught
    assert 'raise KeyError("mine")' in str(warning.message)
    assert "_child" not in str(warning.message)
    assert warning.filename == __file__
    assert results.runs[["daps", "stopped_by"]].to_numpy().tolist() == [[60, "crash"]] * 2


def test_slips_show_before_any_run(town: Problem) -> None:
    lock = threading.Lock()
    with pytest.raises(TypeError, match=r"cannot be called as first_poles\(problem, run, alpha"):
        dapbench.method(first_poles, alpha=1)
    slips: list[tuple[Any, str]] = [
        ([], "is empty"),
        ([first_poles, first_poles], "used twice"),
        (dapbench.method(first_poles, count=None), "neither a number"),
        (lambda problem, run: lock, "cannot go to another process"),
    ]
    for methods, message in slips:
        with pytest.raises(InputError, match=message):
            dapbench.compare(town, methods=methods)


def test_a_script_resumes_until_its_code_changes() -> None:
    def run(script: str, helper: str) -> tuple[int, float]:
        Path("helper.py").write_text(helper)
        Path("script.py").write_text(
            f"import dapbench, helper\n{script}\n"
            "def mine(problem, run): return range(helper.COUNT + EXTRA)\n"
            "(run,) = dapbench.compare('urban-161', methods=mine, out='results').records\n"
            "print(run['daps'], run['saved_at_s'])"
        )
        daps, saved = subprocess.check_output([sys.executable, "-B", "script.py"]).split()
        return int(daps), float(saved)

    first = run("EXTRA = 1", "COUNT = 2")
    assert run("# a comment\nEXTRA = 1", "COUNT = 2") == first
    assert (first[0], run("EXTRA = 2", "COUNT = 2")[0], run("EXTRA = 2", "COUNT = 5")[0]) == (
        3,
        4,
        7,
    )


def test_the_gate_names_what_got_worse() -> None:
    def gate(count: int, **more: Any) -> pd.DataFrame:
        mine = functools.partial(first_poles, count=count)
        return dapbench.check(["urban-161"], "baseline.json", methods=mine, **more)

    gate(3, update=True)
    assert set(gate(3)["kind"]) == {"same"}
    with pytest.raises(Regression, match=r"worse +urban-161 / paper / first_poles"):
        gate(4)
    assert "tolerated" in set(gate(4, extra_daps=1)["kind"])
    with pytest.raises(Regression, match="there is no pole 24"):
        gate(99)
