"""The regression gate."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from dapbench import _command
from dapbench._arrays import AnyPath
from dapbench._errors import Regression
from dapbench._results import Results, crash_reports
from dapbench._study import AnyScenario, Entrant, Input, Study, listed

if TYPE_CHECKING:
    import pandas as pd


def check(
    suite: Input | Iterable[Input],
    baseline: AnyPath,
    *,
    methods: Entrant | Iterable[Entrant] | None = None,
    scenarios: AnyScenario | Iterable[AnyScenario] | None = None,
    settings: Mapping[str, object] | None = None,
    seeds: int | Iterable[int] | None = None,
    update: bool = False,
    progress: bool = True,
    **options: object,
) -> "pd.DataFrame":
    """Raises `Regression` if methods do worse than a baseline file: `dapbench check`.

    Args:
        suite: A suite by name or path; or a list of instances, `Instance`s and `Problem`s.
        baseline: The accepted results, to keep under version control.
        methods, scenarios, settings, seeds, progress: As for `compare`.
        update: Accepts the present results, and writes the baseline.
        options: The command's other flags, such as `test="paired"`, `extra_daps=1`,
            `allow_new=True` or `time_limit=5`.

    Returns:
        The findings, with a row for each comparison.

    >>> def test_grasp_is_no_worse():
    ...     dapbench.check("gate", "baseline.json", methods=grasp, seeds=range(5), test="paired")
    """
    import pandas as pd

    __tracebackhide__ = True  # pytest then shows the caller's line
    with tempfile.TemporaryDirectory(prefix="dapbench-") as scratch:
        study, out = Study(scratch), str(options.pop("out", None) or f"{scratch}/results")
        if not isinstance(suite, str | os.PathLike):
            suite = study.suite(listed(suite, "suite"))
        printed = _command.output(
            "check",
            *study.flags(methods, scenarios, settings, seeds),
            *_command.flags(baseline=baseline, update=update, out=out, **options),
            *_command.flags(format="json", progress="json"),
            "--",
            os.fspath(suite),
            progress=progress,
        )
        verdict = json.loads(printed)
        if not verdict["passed"]:
            raise Regression(_describe(verdict["findings"], baseline, out))
    return pd.DataFrame(verdict["findings"])


def _describe(findings: list[dict[str, Any]], baseline: AnyPath, out: str) -> str:
    failed = [finding for finding in findings if not finding["passes"]]
    lines = [f"{len(failed)} of {len(findings)} comparisons with {os.fspath(baseline)} failed"]
    lines += ["{kind:9} {subject}: {detail}".format_map(finding) for finding in failed]
    if any(finding["kind"] == "failed" for finding in failed):
        return "\n".join([*lines, *crash_reports(Results(out))])
    return "\n".join([*lines, "`update=True` accepts a change that is meant."])
