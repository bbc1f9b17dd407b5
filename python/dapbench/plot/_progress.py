"""Plans and bounds over time."""

from typing import TYPE_CHECKING, Any

from dapbench._errors import InputError
from dapbench._results import Results
from dapbench.plot._axes import axes, colours, legend, literal

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

#: Shorter times are drawn at the left edge.
SHORTEST_S = 1e-4
STYLES: dict[str, tuple[str, dict[str, Any]]] = {
    "cost": ("", {"marker": "o", "markersize": 3, "markevery": slice(-1)}),
    "cost_bound": (", bound", {"linestyle": "--"}),
}


def progress(
    results: Results,
    instance: str | None = None,
    scenario: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draws each run's best plan, and dashed its bound, against time on one problem.

    `instance` and `scenario` pick the problem, if the results hold several.

    >>> results = dapbench.compare("ieee9500", methods=["greedy", "kmeans"])
    >>> dapbench.plot.progress(results).get_ylabel()
    'DAPs'
    """
    runs = [
        run
        for run in results.records
        if instance in (None, run["instance"]) and scenario in (None, run["scenario"])
    ]
    names = {f"{run['instance']} / {run['scenario']}" for run in runs}
    if len(names) != 1:
        raise InputError(f"{len(names)} problems match; pick one by `instance` and `scenario`")
    ax, colour = axes(ax), colours(run["method"] for run in results.records)
    lines: dict[str, Artist] = {}
    for run in runs:
        own = results.progress[results.progress["id"] == run["id"]]
        for column, (suffix, style) in STYLES.items():
            steps = own.dropna(subset=column).drop_duplicates(column)
            if len(steps):
                seconds, costs = steps["seconds"].clip(SHORTEST_S).tolist(), steps[column].tolist()
                x, y = [*seconds, max(seconds[-1], run.get("method_s") or 0)], [*costs, costs[-1]]
                (line,) = ax.step(x, y, where="post", color=colour[run["method"]], **style)
                lines[run["method"] + suffix] = line
    if not runs[0]["has_costs"]:
        ax.locator_params(axis="y", integer=True)
    ax.set(title=literal(names.pop()), xscale="log", xlabel="Method's time (s)")
    ax.set_ylabel("Cost" if runs[0]["has_costs"] else "DAPs")
    legend(ax, lines)
    return ax
