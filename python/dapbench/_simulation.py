"""What a plan delivered in the packet simulator."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

DELIVERY = ["deadline_s", "packets", "on_time", "low", "high", "analytic"]


@dataclass(frozen=True, eq=False)
class Simulation:
    """The result of `Problem.simulate`.

    Each table has `deadline_s`, the `packets` counted, the share that came `on_time` with its 95%
    interval from `low` to `high`, and the delay model's `analytic` figure.

    Attributes:
        hours: The simulated time.
        categories: A row for mission-critical ("mc") and for non-critical ("nc") traffic.
        classes: A row for each class of traffic.
        misses: The meters below the target. It is `significant` if the whole interval is.
        curves: Each category against growing parts of its deadline.
    """

    hours: float
    categories: "pd.DataFrame"
    classes: "pd.DataFrame"
    misses: "pd.DataFrame"
    curves: "pd.DataFrame"


def from_json(report: dict[str, Any]) -> Simulation:
    import pandas as pd

    def table(rows: list[dict[str, Any]], *first: str) -> pd.DataFrame:
        flat = [row | (row["simulated"] or {}) for row in rows]
        return pd.DataFrame(flat, columns=[*first, *DELIVERY])

    def within_categories(key: str) -> list[dict[str, Any]]:
        return [row | {"category": it["category"]} for it in categories for row in it[key]]

    categories = report["categories"]
    return Simulation(
        hours=report["hours"],
        categories=table(categories, "category"),
        classes=table(report["classes"], "name", "category"),
        misses=table(within_categories("misses"), "meter", "category", "hops", "significant"),
        curves=table(within_categories("curve"), "category"),
    )
