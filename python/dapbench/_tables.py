"""Arrays and DataFrames as an instance folder.

The command line's reader then checks and projects them, so they give the same problem as their
files would, and the same accidents are caught.
"""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from dapbench import _toml
from dapbench._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Sites: TypeAlias = "pd.DataFrame | ArrayLike"
Links: TypeAlias = "pd.DataFrame | Iterable[Sequence[object]]"
Columns: TypeAlias = dict[str, list[Any]]

AXES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))
DETAILS = ("cost", "existing", "height_m")
LINK_COLUMNS = ("from", "to", "kind", "packet_error_rate")


def write_folder(
    folder: Path,
    sites: Mapping[str, Sites],
    details: Mapping[str, ArrayLike | None],
    links: "Links | None",
    crs: object,
) -> None:
    description: dict[str, object] = {"format": 2}
    for kind, given in sites.items():
        columns, own_crs = _site_columns(given, kind)
        if kind == "poles":
            columns |= _details(given, details, len(columns["id"]))
        _write_table(folder / f"{kind}.csv", columns)
        if system := own_crs if crs is None else crs:
            description[f"{kind}_crs"] = _crs_text(system)
    if links is not None:
        _write_table(folder / "links.csv", _link_columns(links))
    (folder / "instance.toml").write_text(_toml.document(**description), encoding="utf-8")


def in_terms_of_arguments(message: str, folder: Path) -> str:
    """The reader's message, with arguments and rows in place of files, lines and flags."""
    for pattern, replacement in [
        (re.escape(f"{folder}/") + r"instance\.toml(, line \d+)?", "crs"),
        (re.escape(f"{folder}/") + r"(\w+)\.csv", r"\1"),
        (r"the (meters|poles) in \1", r"the \1"),
        (r"`import --meters-crs` and `--poles-crs`", "each as a GeoDataFrame with its own system"),
        (r", or leave \w+ out with `import --skip-bad-rows`", ""),
        (r", number the sites with `import .*", ""),
        (r"`(?:import )?--(?:\w+-)?crs (\w+)`", r'`crs="\1"`'),
        (r"`(?:import )?--(?:\w+-)?crs`", "`crs=`"),
        (r"give `import --[^`]*(-column|swap-axes)[^`]*`", "swap the two columns"),
    ]:
        message = re.sub(pattern, replacement, message)
    return re.sub(r"\bline (\d+)", lambda line: f"row {int(line[1]) - 2}", message)


def _site_columns(sites: Any, kind: str) -> tuple[Columns, object]:
    """The ids and positions, and the coordinate system if the table knows its own."""
    if not hasattr(sites, "index") or isinstance(sites, Sequence):
        return _array_columns(sites, kind), None
    table = sites if hasattr(sites, "columns") else sites.to_frame("geometry")
    ids = _ids(table["id"] if "id" in table.columns else table.index)
    if hasattr(table, "crs") and hasattr(table, "geom_type"):
        others = np.flatnonzero(table.geom_type.ne("Point") | table.is_empty)
        if others.size:
            raise InputError(
                f"{kind}, row {others[0]}: the geometry is no point; "
                "`representative_point()` gives one for each shape"
            )
        points = table.geometry
        return {"id": ids, "x": _cells(points.x), "y": _cells(points.y)}, table.crs
    for x, y in AXES:
        if x in table.columns and y in table.columns:
            return {"id": ids, x: _cells(table[x]), y: _cells(table[y])}, None
    raise InputError(
        f"{kind}: there must be columns x and y, or lon and lat; there are {list(table.columns)}"
    )


def _array_columns(positions: Any, kind: str) -> Columns:
    try:
        array = np.asarray(positions, dtype=np.float64)
    except (TypeError, ValueError) as cause:
        raise InputError(f"{kind}: neither a DataFrame nor an array of numbers: {cause}") from None
    if array.size == 0:
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{kind}: an array must have the shape (n, 2), and has {array.shape}")
    return {"id": _ids(range(len(array))), "x": _cells(array[:, 0]), "y": _cells(array[:, 1])}


def _details(poles: Any, given: Mapping[str, ArrayLike | None], count: int) -> Columns:
    columns = {
        name: _cells(poles[name]) for name in DETAILS if name in getattr(poles, "columns", ())
    }
    for name, values in given.items():
        if values is None:
            continue
        if np.shape(values) not in ((), (count,)):
            raise InputError(f"poles: `{name}` has the shape {np.shape(values)} for {count} poles")
        columns[name] = _cells(np.broadcast_to(values, count))
    return columns


def _link_columns(links: Any) -> Columns:
    import pandas as pd

    expected = ", ".join(LINK_COLUMNS)
    if not isinstance(links, pd.DataFrame):
        rows = [tuple(row) for row in links]
        if any(len(row) != len(LINK_COLUMNS) for row in rows):
            raise InputError(f"links: each row must hold {expected}")
        links = pd.DataFrame(rows, columns=list(LINK_COLUMNS))
    if missing := [name for name in LINK_COLUMNS if name not in links.columns]:
        raise InputError(f"links: there is no column {missing[0]!r}; they must be {expected}")
    ends = LINK_COLUMNS[:2]
    return {name: (_ids if name in ends else _cells)(links[name]) for name in LINK_COLUMNS}


def _cells(column: Any) -> list[Any]:
    """Python's own values, which print every digit, and `None` for a missing one."""
    if hasattr(column, "isna"):
        pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
        return [None if missing else value for value, missing in pairs]
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [None if isinstance(value, float) and np.isnan(value) else value for value in values]


def _ids(column: Any) -> list[str]:
    ids = ["" if value is None else str(value) for value in _cells(column)]
    # The reader takes one apostrophe off what looks like an escaped formula.
    return ["'" + it if re.match(r"'+\s*([=@]|[+-](?![\d.]+$))", it) else it for it in ids]


def _crs_text(crs: Any) -> str:
    if hasattr(crs, "to_wkt"):
        code = crs.to_epsg(min_confidence=100)
        return f"EPSG:{code}" if code else str(crs.to_wkt("WKT1_GDAL") or crs.to_wkt())
    return f"EPSG:{crs}" if isinstance(crs, int) else str(crs)


def _write_table(file: Path, columns: Columns) -> None:
    with file.open("w", encoding="utf-8", newline="") as out:
        table = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
        table.writerow(columns)
        table.writerows(zip(*columns.values(), strict=True))
