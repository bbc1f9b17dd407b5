"""Tables, figures and the progress bar."""

import io
import sys
from typing import Any

import numpy as np
import pytest
from matplotlib.figure import Figure

import dapbench
from dapbench import InputError, Problem, Results


@pytest.fixture(scope="module")
def results() -> Results:
    named = dapbench.method("greedy", name="_$paper^$")
    inputs = ["ieee9500", "kotka"]
    return dapbench.compare(inputs, scenarios="four-hop", methods=[named, "exact-highs"])


def test_tables_hold_only_the_runs_that_were_asked_for(town: Problem) -> None:
    dapbench.compare(town, methods="kmeans", out="results")
    results = dapbench.compare(town, methods=["greedy", "search"], seeds=[1, 2], out="results")
    assert results.summary["method"].tolist() == ["greedy", "search"]
    assert (len(results.versus), len(results.seeds), len(Results("results").runs)) == (1, 2, 5)
    assert "kmeans" not in str(results)
    assert "\\toprule" in results.table("paper", "latex")
    assert "<html" in results.table(format="html")
    with pytest.raises(InputError, match="2 runs match"):
        results.plan(method="search")


def test_the_profile_steps_at_each_ratio(results: Results) -> None:
    ax = Figure().subplots()
    assert dapbench.plot.profile(results, ax=ax) is ax
    greedy, exact = (np.array(line.get_xydata()) for line in ax.lines)
    assert np.allclose(greedy[:3], [[1.0, 0.0], [97 / 87, 0.5], [8 / 6, 1.0]])
    assert exact[0].tolist() == [1, 1]
    legend = ax.get_legend()
    assert legend and len(legend.get_texts()) == 2
    ax.figure.canvas.print_figure(io.BytesIO())


def test_progress_ends_at_each_result(results: Results) -> None:
    ax = dapbench.plot.progress(results, "ieee9500")
    assert [np.array(line.get_ydata())[-1] for line in ax.lines] == [97, 87, 87]
    ax.figure.canvas.print_figure(io.BytesIO())
    with pytest.raises(InputError, match="2 problems match"):
        dapbench.plot.progress(results)


def test_the_map_shows_daps_and_who_is_left_out(town: Problem) -> None:
    plan = town.route([0, 1])
    drawn = {it.get_label(): it.get_offsets() for it in dapbench.plot.plan(plan).collections}
    assert np.array_equal(drawn["DAP"], town.instance.pole_positions[:2])
    assert np.array_equal(drawn["Unserved"], town.instance.meter_positions[plan.unserved])
    assert dapbench.plot.plan(town.route([])).get_title().endswith("0 DAPs, short")


def test_a_terminal_gets_a_bar(town: Problem, capsys: Any, monkeypatch: Any) -> None:
    dapbench.compare(town, methods="greedy", out="results")
    assert "runs" not in capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    dapbench.compare(town, methods=["greedy", "search"], out="results")
    assert "# 1/1 runs, 1 reused" in capsys.readouterr().err
