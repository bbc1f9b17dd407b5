"""Performance profiles."""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from dapbench._errors import InputError
from dapbench._results import Results
from dapbench.plot._axes import axes, colours, legend

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

#: Curves often lie on each other.
DASHES = ("-", "--", "-.", ":")
MEASURES = {
    "cost": "Cost",
    "method_s": "Method's time",
    "wall_s": "Wall time",
    "peak_memory_mb": "Memory",
}


def profile(results: Results, measure: str = "cost", ax: "Axes | None" = None) -> "Axes":
    """Draws, for each method, the share of its runs within a factor of the best on their problem.

    This is Dolan and Moré's performance profile. A run with no valid plan counts against its
    method. `measure` is "cost", "method_s", "wall_s" or "peak_memory_mb".

    >>> results = dapbench.compare(["urban-161", "ieee9500"], methods=["greedy", "kmeans"])
    >>> len(dapbench.plot.profile(results).lines)
    2
    """
    if measure not in MEASURES:
        raise InputError(f"`measure` must be one of {', '.join(MEASURES)}, and is {measure!r}")
    ax, runs = axes(ax), results.runs
    values = runs[measure].astype(float).where(runs["status"].isin(["optimal", "feasible"]))
    best = values.groupby(runs["problem"]).transform("min")
    factors = (values / best).mask(values == best, 1.0)
    end = max([1.0, *factors[np.isfinite(factors)]]) * 1.05
    lines: dict[str, Artist] = {}
    for (method, colour), dashes in zip(colours(runs["method"]).items(), cycle(DASHES)):
        own = factors[runs["method"] == method].to_numpy()
        steps = np.unique([1.0, *own[np.isfinite(own)], end])
        shares = [np.mean(own <= step) for step in steps]
        (lines[method],) = ax.step(steps, shares, where="post", color=colour, ls=dashes)
    ax.set(xlabel=f"{MEASURES[measure]}, as a multiple of the best", ylabel="Share of runs")
    ax.set(xscale="log" if end > 10 else "linear", xlim=(1, end), ylim=(0, 1.02))
    legend(ax, lines)
    return ax
