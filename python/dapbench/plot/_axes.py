"""What the figures share."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

#: Those of the HTML report, which readers with colour blindness can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#882255")


def axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as missing:
        raise ImportError("dapbench.plot needs Matplotlib: pip install matplotlib") from missing
    return pyplot.subplots(layout="constrained")[1]


def colours(methods: Iterable[str]) -> dict[str, str]:
    return {name: COLOURS[it % len(COLOURS)] for it, name in enumerate(dict.fromkeys(methods))}


def literal(text: str) -> str:
    """Keeps a user's dollar signs from starting a formula."""
    return text.replace("$", r"\$")


def legend(ax: "Axes", entries: "dict[str, Artist]") -> None:
    # Given at once, a name that starts with an underscore would be left out.
    drawn = ax.legend(entries.values(), ["name"] * len(entries), frameon=False)
    for text, name in zip(drawn.get_texts(), entries, strict=True):
        text.set_text(literal(name))
