"""Stored runs as DataFrames and tables."""

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from dapbench import _command
from dapbench._arrays import AnyPath
from dapbench._errors import InputError
from dapbench._instance import stored_instance
from dapbench._plan import Plan
from dapbench._problem import Problem

if TYPE_CHECKING:
    import pandas as pd

Record: TypeAlias = dict[str, Any]

RUN_NAME = ["instance", "scenario", "method", "seed"]
LOG_LINES = 40


class Results:
    """The runs of one `compare`, or of results folders, whoever wrote them.

    Attributes:
        records: Each run's record, as `--format json` prints it.

    >>> results = dapbench.compare("urban-161", methods=["greedy", "exact-highs"])
    >>> results.summary[["method", "solved", "mean_gap"]]
            method  solved  mean_gap
    0       greedy       1       0.0
    1  exact-highs       1       0.0
    >>> results.plan(method="greedy").valid
    True
    """

    def __init__(self, *folders: AnyPath, best_known: bool = False) -> None:
        self._folders = [Path(folder).absolute() for folder in folders]
        self._best_known = best_known
        self.records: list[Record] = json.loads(self._report("runs", "json", warns=True))

    @classmethod
    def _of_runs(
        cls,
        records: list[Record],
        folder: AnyPath,
        home: "tempfile.TemporaryDirectory[str]",
        best_known: bool,
    ) -> "Results":
        """Shows only these of a folder's runs, through a view of it that lasts as long as this."""
        whole, view = Path(folder).absolute(), Path(home.name, "view")
        (view / "runs").mkdir(parents=True)
        for record in records:
            shutil.copy(whole / "runs" / f"{record['id']}.json", view / "runs")
        for entry in whole.iterdir():
            if entry.name != "runs":
                (view / entry.name).symlink_to(entry)
        results = cls.__new__(cls)
        results.records, results._folders, results._best_known = records, [view], best_known
        weakref.finalize(results, home.cleanup)
        return results

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each record. Each parameter of a function has a column `params.NAME` too."""
        return _frame(
            [
                record | {f"params.{key}": it for key, it in (record.get("params") or {}).items()}
                for record in self.records
            ]
        )

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """A row for each method: runs solved and at the optimum, gaps, time and memory."""
        return _frame(json.loads(self._report("summary", "json")))

    @cached_property
    def versus(self) -> "pd.DataFrame":
        """A row for each pair of methods: wins, ties, losses and the paired test."""
        return _frame(json.loads(self._report("versus", "json")))

    @cached_property
    def seeds(self) -> "pd.DataFrame":
        """A row for each problem and method: the best, mean and spread over the seeds."""
        return _frame(json.loads(self._report("seeds", "json")))

    @cached_property
    def progress(self) -> "pd.DataFrame":
        """A row for each improvement of a run: `seconds` since it began, `cost` and `cost_bound`."""
        rows = [
            {key: record[key] for key in [*RUN_NAME, "id"]}
            | {"cost": step["daps"], "cost_bound": step["lower_bound"]}
            | ({"cost": None, "cost_bound": None} if record["has_costs"] else {})
            | step
            for record in self.records
            for step in record["improvements"]
        ]
        numbers = ["seconds", "daps", "cost", "cost_bound"]
        table = _frame(rows).reindex(columns=[*RUN_NAME, "id", *numbers])
        return table.astype(dict.fromkeys(numbers, float))

    def table(self, layout: str = "runs,summary", format: str = "table") -> str:
        """The text of `dapbench report`, as "table", "markdown", "latex", "csv" or "html"."""
        return self._report(layout, format)

    def plan(self, **which: object) -> Plan:
        """The plan of the one run with these fields, such as `instance="kotka", method="search"`."""
        record = self._one(which)
        file = self._find("plans", record["id"] + ".json")
        if file is None:
            raise InputError(f"the run has no plan; its status is {record['status']}")
        sites = self._find("instances", record["instance_id"] + ".sites")
        scenario = self._find("scenarios", record["scenario_id"] + ".toml")
        if sites is None or scenario is None:
            raise InputError("the results folder lacks the run's instance or scenario")
        instance = stored_instance(sites, record["instance"])
        problem = Problem(instance, scenario)
        if problem.scenario.settings["required_rule"] != record["required_rule"]:
            problem = Problem(instance, scenario, required_rule=record["required_rule"])
        return problem.read_plan(file)

    def log(self, **which: object) -> str:
        """What the one run with these fields printed, with any traceback."""
        file = self._find("logs", self._one(which)["id"] + ".log")
        return file.read_text(encoding="utf-8", errors="replace") if file else ""

    def _one(self, which: Mapping[str, object]) -> Record:
        found = [it for it in self.records if all(it.get(key) == which[key] for key in which)]
        if len(found) != 1:
            keys = ", ".join(RUN_NAME)
            raise InputError(f"{len(found)} runs match {dict(which)}; pick one by {keys} or id")
        return found[0]

    def _find(self, *parts: str) -> Path | None:
        files = (folder.joinpath(*parts) for folder in self._folders)
        return next(filter(Path.is_file, files), None)

    def _report(self, layout: str, format: str, warns: bool = False) -> str:
        flags = _command.flags(layout=layout, format=format, best_known=self._best_known)
        return _command.output("report", *flags, *map(os.fspath, self._folders), warns=warns)

    def __str__(self) -> str:
        return self.table()

    def __repr__(self) -> str:
        return f"<Results of {len(self.records)} run{'' if len(self.records) == 1 else 's'}>"


def _frame(rows: list[Record]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows)


def crash_reports(results: Results) -> Iterator[str]:
    """The end of the log, once for each way in which runs have crashed."""
    ways: dict[object, list[Record]] = {}
    for record in results.records:
        if record["status"] == "crashed" or record["stopped_by"] == "crash":
            ways.setdefault((record["method"], record["message"]), []).append(record)
    for first, *others in ways.values():
        name = "{instance} / {scenario} / {method} / seed {seed}".format_map(first)
        more = f", and {len(others)} more of its runs," if others else ""
        log = results.log(id=first["id"]).splitlines()[-LOG_LINES:] or [str(first["message"])]
        yield "\n".join([f"{name}{more} crashed:", *log])
