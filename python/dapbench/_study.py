"""Python's instances, scenarios and methods as the files and flags of the command line."""

import itertools
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from dapbench import _command, _toml
from dapbench._arrays import AnyPath
from dapbench._errors import InputError
from dapbench._instance import Instance
from dapbench._method import Method, method, suite_entry
from dapbench._problem import Problem
from dapbench._run import Heuristic
from dapbench._scenario import Scenario

Input: TypeAlias = AnyPath | Instance | Problem
Entrant: TypeAlias = str | Method | Heuristic
AnyScenario: TypeAlias = AnyPath | Scenario


def listed(given: object, name: str) -> list[Any]:
    """One item stands for a list of it. An empty list is a slip, as it is in a suite."""
    if given is None:
        return []
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    if not (items := list(given)):
        raise InputError(f"`{name}` is empty")
    return items


class Study:
    """Writes what lives only in Python into a scratch folder."""

    def __init__(self, scratch: AnyPath) -> None:
        self._paths = (Path(scratch, str(number)) for number in itertools.count())

    def argument(self, given: Input) -> str:
        """A suite or an instance, as `compare` takes it."""
        return self.suite([given]) if isinstance(given, Instance | Problem) else os.fspath(given)

    def suite(self, inputs: Iterable[Input]) -> str:
        return self._file(instances=[self._case(given) for given in inputs])

    def flags(
        self,
        methods: Entrant | Iterable[Entrant] | None,
        scenarios: AnyScenario | Iterable[AnyScenario] | None,
        settings: Mapping[str, object] | None,
        seeds: int | Iterable[int] | None,
    ) -> list[str]:
        return [
            *self._method_flags(listed(methods, "methods")),
            *(f"--scenario={self._scenario(it)}" for it in listed(scenarios, "scenarios")),
            *(f"--set={change}" for change in _toml.changes(settings or {})),
            *_command.flags(seed=listed(seeds, "seeds") or None),
        ]

    def _method_flags(self, methods: list[Entrant]) -> list[str]:
        entrants = [it if isinstance(it, str | Method) else method(it) for it in methods]
        names = [it if isinstance(it, str) else it.name for it in entrants]
        for name in names:
            if "," in name or names.count(name) > 1:
                fault = "has a comma" if "," in name else "is used twice"
                raise InputError(f"the name {name!r} {fault}; `method(..., name=)` gives another")
        own = [suite_entry(it, next(self._paths)) for it in entrants if isinstance(it, Method)]
        file = self._file(methods=own) if own else None
        return _command.flags(methods=names or None, methods_file=file)

    def _case(self, given: Input) -> dict[str, object]:
        if isinstance(given, Problem):
            return self._case(given.instance) | {"scenarios": [self._scenario(given.scenario)]}
        instance, folder = (
            given if isinstance(given, Instance) else Instance(given),
            next(self._paths),
        )
        instance.save(folder)
        return {"path": folder, "name": instance.name}

    def _scenario(self, given: AnyScenario) -> str:
        if not isinstance(given, Scenario):
            return os.fspath(given)
        file = next(self._paths).with_suffix(".toml")
        given.save(file)
        return str(file)

    def _file(self, **keys: object) -> str:
        file = next(self._paths).with_suffix(".toml")
        file.write_text(_toml.document(**keys), encoding="utf-8")
        return str(file)
