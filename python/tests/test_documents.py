"""The docstrings, the manual's page and the notebook run as they are written."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path
from typing import Any

import nbformat
import pytest
from nbclient import NotebookClient

import dapbench

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    it for it in (ROOT / "README.md", ROOT / "docs/python.md") if "```python" in it.read_text()
]
MODULES = ["dapbench", *(it.name for it in pkgutil.walk_packages(dapbench.__path__, "dapbench."))]
DOCSTRINGS = [
    docstring
    for name in MODULES
    for docstring in doctest.DocTestFinder().find(importlib.import_module(name))
    if docstring.examples
]

pytestmark = pytest.mark.filterwarnings("ignore::dapbench.DapbenchWarning")


@pytest.mark.parametrize("docstring", DOCSTRINGS, ids=lambda it: it.name)
def test_docstring(docstring: doctest.DocTest) -> None:
    docstring.globs = {"dapbench": dapbench}
    assert doctest.DocTestRunner().run(docstring).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda it: it.name)
def test_the_code_of_a_page_runs(page: Path) -> None:
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    names: dict[str, Any] = {"__name__": "__main__"}
    exec("\n".join(blocks), names)  # noqa: S102
    assert set(names["results"].runs["status"]) <= {"feasible", "optimal"}


def test_the_page_names_all_that_is_public() -> None:
    page = (ROOT / "docs/python.md").read_text()
    public = [*dapbench.__all__, *dapbench.plot.__all__]
    for name in ("Instance", "Scenario", "Problem", "Plan", "Run", "Results"):
        public += [it for it in vars(getattr(dapbench, name)) if not it.startswith("_")]
    assert [name for name in public if not re.search(rf"[`.]{name}\b", page)] == []


def test_the_notebook_ends_with_a_table_and_figures() -> None:
    notebook = nbformat.read(ROOT / "examples/python/tour.ipynb", 4)  # type: ignore[no-untyped-call]
    slip = "def slip(problem, run):\n    return 1 / 0  # in a cell\n"
    cell = nbformat.v4.new_code_cell(slip + "dapbench.compare('rural-47', methods=slip)")  # type: ignore[no-untyped-call]
    notebook.cells.append(cell)
    NotebookClient(notebook, timeout=600).execute()
    shown = [it.get("data", {}) for cell in notebook.cells for it in cell.get("outputs", [])]
    pages = "".join(it.get("text/html", "") for it in shown)
    assert '<progress value="1.000">' in pages
    assert "mean_gap" in pages
    assert sum("image/png" in it for it in shown) == 2
    assert "crashed" not in str(notebook.cells[:-1])
    assert "return 1 / 0  # in a cell" in str(notebook.cells[-1].outputs)


def test_the_example_needs_no_more_daps_than_greedy(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.syspath_prepend(ROOT / "examples/python")
    heuristic = importlib.import_module("iterated_greedy").iterated_greedy
    rounds = iter(range(300, -1, -1))
    monkeypatch.setattr(dapbench.Run, "out_of_time", lambda run: not next(rounds, 0))
    problem = dapbench.Problem("ieee9500", "four-hop")
    ours, greedy = problem.solve(heuristic).cost, problem.solve("greedy").cost
    assert ours and greedy and ours < greedy
