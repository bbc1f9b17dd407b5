"""Figures on Matplotlib axes. Each function takes `ax`, or makes a figure, and returns the axes.

They need the `plot` extra.
"""

from dapbench.plot._map import plan
from dapbench.plot._profile import profile
from dapbench.plot._progress import progress

__all__ = ["plan", "profile", "progress"]
