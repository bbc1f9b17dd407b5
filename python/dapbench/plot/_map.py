"""A plan on a map."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from dapbench._plan import Plan
from dapbench.plot._axes import COLOURS, axes, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plan(plan: Plan, ax: "Axes | None" = None, *, routes: bool = True) -> "Axes":
    """Draws a plan: its DAPs, each one's meters and routes in a colour, and who is left out.

    >>> best = dapbench.Problem("schutterwald", "two-hop").solve("exact-highs").plan
    >>> dapbench.plot.plan(best).get_title()
    'schutterwald / two-hop: 6 DAPs'
    """
    ax = axes(ax)
    from matplotlib.collections import LineCollection

    problem = plan.problem
    meters, poles = problem.instance.meter_positions, problem.instance.pole_positions
    served = np.flatnonzero(plan.pole >= 0)
    tree = np.unique(plan.pole[served], return_inverse=True)[1]
    colours = np.array(COLOURS)[tree % len(COLOURS)].tolist()
    if routes:
        parent = plan.parent[served]
        ends = np.where(parent[:, None] >= 0, meters[parent], poles[plan.pole[served]])
        hops = np.stack([meters[served], ends], axis=1)
        ax.add_collection(LineCollection(list(hops), colors=colours, linewidths=0.3, alpha=0.4))
    ax.scatter(meters[served, 0], meters[served, 1], s=4, c=colours, linewidths=0)
    for label, sites, marker, size, colour, layer in [
        ("Pole", poles, "+", 10, "#c2c8ce", 0),
        ("Set aside", meters[~problem.required], ".", 10, "#5f6b76", 2),
        ("Unserved", meters[plan.unserved], "x", 14, "#d00000", 3),
        ("DAP", poles[plan.daps], "^", 45, "#1f2933", 4),
    ]:
        if len(sites):
            x, y = sites.T
            ax.scatter(x, y, s=size, c=colour, marker=marker, lw=0.7, label=label, zorder=layer)
    ax.set_aspect("equal", adjustable="datalim")
    count = f"{len(plan.daps)} DAP{'' if len(plan.daps) == 1 else 's'}"
    verdict = "" if plan.valid else f", {plan.status}"
    title = f"{problem.instance.name} / {problem.scenario.name}: {count}{verdict}"
    ax.set(title=literal(title), xlabel="East (m)", ylabel="North (m)")
    if len(poles):
        ax.legend(fontsize="small", loc="upper right")
    if credit := problem.instance.credit:
        ax.text(0.01, 0.01, literal(textwrap.fill(credit, 70)), fontsize=6, transform=ax.transAxes)
    return ax
