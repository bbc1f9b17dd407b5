"""Functions and built-in methods as entries of a suite."""

import inspect
import io
import linecache
import marshal
import pickle
import sys
import types
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dapbench._errors import InputError
from dapbench._run import Heuristic

MEMORY_NOTE = "includes Python, NumPy, SciPy, and its own copy of the problem"


@dataclass(frozen=True)
class Method:
    """A method for `compare` and `check`. `method` makes one."""

    name: str
    runs: str | Heuristic
    params: Mapping[str, object] = field(default_factory=dict)
    time_limit: float | None = None


def method(
    runs: str | Heuristic,
    /,
    *,
    name: str | None = None,
    time_limit: float | None = None,
    **params: object,
) -> Method:
    """Gives a function parameters, or gives any method its own name or time limit.

    The function is called as `function(problem, run, **params)`, in a process of its own. It
    hands in plans with `Run.offer`. It may also return a plan, or poles, which then get the
    "best" routing outside its time.

    Args:
        runs: A function, or the name of a built-in method.
        name: The name in tables. By default it is the function's.
        time_limit: Seconds for each run, unless `compare` is given a limit for all.
        params: Numbers, text or bools. Lists of them give a method for each combination. Bind
            any other argument with `functools.partial`.

    >>> def first_poles(problem, run, count):
    ...     return range(count)
    >>> grid = dapbench.method(first_poles, count=[10, 20])
    >>> dapbench.compare("urban-161", methods=grid).runs.method.tolist()
    ['first_poles+count=10', 'first_poles+count=20']
    """
    if isinstance(runs, str):
        if params:
            raise InputError(f"the built-in method {runs!r} takes no parameters")
        return Method(name or runs, runs, {}, time_limit)
    name = name or _name_of(runs)
    try:
        inspect.signature(runs).bind("problem", "run", **params)
    except TypeError as cause:
        call = ", ".join(["problem", "run", *(f"{key}=..." for key in params)])
        raise TypeError(f"{name} cannot be called as {name}({call}): {cause}") from None
    return Method(name, runs, params, time_limit)


def _name_of(function: Any) -> str:
    named = getattr(function, "func", function)
    return str(getattr(named, "__name__", type(named).__name__))


def suite_entry(entrant: Method, parcel: Path) -> dict[str, object]:
    """The method as a suite lists it. A function is written to `parcel` for its runs to load."""
    entry: dict[str, object] = {"name": entrant.name}
    if entrant.time_limit is not None:
        entry["time_limit"] = entrant.time_limit
    if isinstance(entrant.runs, str):
        return entry | {"method": entrant.runs}
    from dapbench._fingerprint import fingerprint

    parcel.write_bytes(_pack(entrant.name, entrant.runs))
    child = [sys.executable, "-m", "dapbench._child", parcel, "{input}", "{plan}", "{start}"]
    return entry | {
        "command": child,
        "fingerprint": fingerprint(entrant.runs),
        "links": False,
        "memory_note": MEMORY_NOTE,
        **({"params": entrant.params} if entrant.params else {}),
    }


def _pack(name: str, function: Heuristic) -> bytes:
    """The module path, the source of notebook cells for tracebacks, and the function."""
    import cloudpickle

    sources = {}

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: object) -> object:
            if not isinstance(value, types.CodeType):
                return super().reducer_override(value)
            if not Path(value.co_filename).exists():
                sources[value.co_filename] = linecache.getlines(value.co_filename)
            # cloudpickle's own way drops the file's name, which a traceback needs.
            return marshal.loads, (marshal.dumps(value),)

    pickled = io.BytesIO()
    try:
        Pickler(pickled).dump(function)
    except (TypeError, pickle.PicklingError) as cause:
        raise InputError(f"{name} uses what cannot go to another process: {cause}") from cause
    return pickle.dumps((sys.path, sources, pickled.getvalue()))
