"""Running methods side by side."""

import json
import tempfile
from collections.abc import Iterable, Mapping

from dapbench import _command
from dapbench._arrays import AnyPath
from dapbench._errors import CrashWarning, warn
from dapbench._results import Results, crash_reports
from dapbench._study import AnyScenario, Entrant, Input, Study, listed


def compare(
    inputs: Input | Iterable[Input],
    *,
    scenarios: AnyScenario | Iterable[AnyScenario] | None = None,
    settings: Mapping[str, object] | None = None,
    methods: Entrant | Iterable[Entrant] | None = None,
    seeds: int | Iterable[int] | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    repeat: int | None = None,
    jobs: int = 1,
    grade: str | Iterable[str] | None = None,
    only: str | Iterable[str] | None = None,
    out: AnyPath | None = None,
    rerun: bool = False,
    simulate: bool = False,
    best_known: bool = False,
    progress: bool = True,
) -> Results:
    """Runs each method on each problem, each run in a process of its own: `dapbench compare`.

    A run that crashes is a result like any other, and gives a `CrashWarning` with its traceback.

    Args:
        inputs: Suites and instances by name or path, `Instance`s and `Problem`s.
        scenarios: They take the place of those of the suites and problems.
        settings: Changes to every scenario.
        methods: Built-in names, functions, and what `method` returns.
        seeds: Each method runs once with each.
        time_limit: Seconds for each run. Solvers and functions have 60 by default.
        memory_limit: MB for each run.
        threads: Threads for each run.
        repeat: Makes each run so many times, and keeps the one with the median time.
        jobs: How many runs to make at once.
        grade: Runs only a suite's instances of these grades, such as "easy" in "standard".
        only: Runs only the problems whose names match one of these globs.
        out: A results folder. Runs that it holds are reused, unless their code, parameters,
            problem or limits have changed.
        rerun: Makes stored runs again.
        simulate: Simulates each valid plan afterwards.
        best_known: Takes the built-in bounds into the gaps.
        progress: Shows a bar, in a terminal or a notebook.

    >>> results = dapbench.compare("ieee9500", scenarios="four-hop", methods=["greedy", "search"])
    >>> results.runs.daps.tolist()
    [97, 87]
    """
    home = tempfile.TemporaryDirectory(prefix="dapbench-")
    folder = f"{home.name}/results" if out is None else out
    with tempfile.TemporaryDirectory(prefix="dapbench-") as scratch:
        study = Study(scratch)
        printed = _command.output(
            "compare",
            *study.flags(methods, scenarios, settings, seeds),
            *(f"--only={glob}" for glob in listed(only, "only")),
            *_command.flags(time_limit=time_limit, memory_limit=memory_limit, threads=threads),
            *_command.flags(repeat=repeat, jobs=jobs, grade=grade, rerun=rerun, simulate=simulate),
            *_command.flags(best_known=best_known, out=folder, format="json", progress="json"),
            "--",
            *map(study.argument, listed(inputs, "inputs")),
            progress=progress,
        )
    results = Results._of_runs(json.loads(printed), folder, home, best_known)
    for report in crash_reports(results):
        warn(report, CrashWarning)
    return results
