"""A function's stored runs are reused just when all that it uses is as it was."""

import importlib
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

from dapbench._fingerprint import fingerprint

CELL = """
import dataclasses, enum, functools, re
import numpy as np
WORDS, TABLE, PATTERN, UNUSED = {"a", "b", "c"}, np.arange(3), re.compile("x"), 0
class Mode(enum.Enum):
    FAST = 1
@dataclasses.dataclass
class State:
    size: int = 2
    @property
    def double(self): return 2 * self.size
    @staticmethod
    def floor(): return 10
@functools.cache
def depth(n): return depth(n - 1) if n else 20
def scaled(factor): return lambda it: it * factor
triple = scaled(3)
def mine(problem, run, alpha=0.5, *, beta=7):
    import beside
    return [depth(it) for it in TABLE if it in {"u", "v"}], WORDS, PATTERN, State, triple, Mode.FAST
"""


def of_cell(source: str, file: str = "<cell>") -> str:
    cell: dict[str, Any] = {"__name__": "__main__"}
    exec(compile(source, file, "exec"), cell)  # noqa: S102
    return fingerprint(cell["mine"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"c"', '"d"'),
        ("arange(3)", "arange(4)"),
        ('"x"', '"y"'),
        ("FAST = 1", "FAST = 2"),
        ("int = 2", "int = 3"),
        ("2 * self", "2 + self"),
        ("return 10", "return 11"),
        ("else 20", "else 21"),
        ("scaled(3)", "scaled(4)"),
        ("0.5", "0.6"),
        ("beta=7", "beta=8"),
        ('"v"', '"w"'),
    ],
)
def test_it_follows_all_that_the_function_uses(old: str, new: str) -> None:
    assert of_cell(CELL.replace(old, new)) != of_cell(CELL)


def test_it_ignores_the_rest() -> None:
    moved = "# a comment\n\n" + CELL.replace('("x"), 0', '("x"), 1')
    assert of_cell(moved, "<another cell>") == of_cell(CELL)


def test_it_is_the_same_in_another_session() -> None:
    script = f"{CELL}\nfrom dapbench._fingerprint import fingerprint\nprint(fingerprint(mine))"
    sessions = [{**os.environ, "PYTHONHASHSEED": seed} for seed in "12"]
    printed = {subprocess.check_output([sys.executable, "-c", script], env=it) for it in sessions}
    assert len(printed) == 1


def test_it_follows_imports_that_have_not_run(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.syspath_prepend(Path.cwd())
    Path("beside.py").write_text("def later():\n    from tools.deep import LIMIT")
    Path("tools").mkdir()
    Path("tools/deep.py").write_text("LIMIT = 1")
    importlib.invalidate_caches()
    before = of_cell(CELL)
    Path("tools/deep.py").write_text("LIMIT = 2")
    assert of_cell(CELL) != before
