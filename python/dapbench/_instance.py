"""Instances."""

import tempfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dapbench import _command, _core, _tables
from dapbench._arrays import AnyPath, Bools, Floats, floats, frozen, mask
from dapbench._errors import InputError


class Instance:
    """A region: its meters, and the poles on which a DAP may stand.

    It is loaded by a built-in name, or from a folder or a table as the command line does it.
    All arrays are in the instance's order, and read-only.

    >>> dapbench.Instance("ieee-european-lv").meter_positions.shape
    (55, 2)
    """

    def __init__(self, source: AnyPath, *, name: str | None = None) -> None:
        self._core = _core.Instance.load(source, name)

    @classmethod
    def from_sites(
        cls,
        meters: _tables.Sites,
        poles: _tables.Sites,
        *,
        cost: ArrayLike | None = None,
        existing: ArrayLike | None = None,
        height_m: ArrayLike | None = None,
        links: "_tables.Links | None" = None,
        crs: object = None,
        name: str = "instance",
    ) -> "Instance":
        """Makes an instance from arrays, DataFrames or GeoDataFrames.

        Args:
            meters, poles: An array of shape (n, 2), whose ids are its row numbers; a DataFrame
                with columns `x` and `y` or `lon` and `lat`; or a GeoDataFrame of points. A
                table's ids are its column `id`, or else its index, without spaces at their ends.
            cost, existing, height_m: A value for each pole, or one for all. They take the place
                of the poles' columns of these names.
            links: A DataFrame, or rows, of `from`, `to`, `kind` and `packet_error_rate`. The ends
                are ids, and `kind` says whether `to` is a "meter" or a "pole". They count under
                `link_model="file"`.
            crs: "metres", "feet", "degrees", an EPSG code, a PROJ string or WKT. By default it is
                a GeoDataFrame's own, degrees for `lon` and `lat`, and else metres.
            name: The name that tables show.

        >>> yard = dapbench.Instance.from_sites([[0, 10]], [[0, 0], [40, 0]], cost=[900, 400])
        >>> dapbench.Problem(yard).solve("exact-highs").plan.daps
        array([1])
        """
        details = {"cost": cost, "existing": existing, "height_m": height_m}
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            _tables.write_folder(folder, {"meters": meters, "poles": poles}, details, links, crs)
            try:
                return cls(folder, name=name)
            except InputError as error:
                raise InputError(_tables.in_terms_of_arguments(str(error), folder)) from None

    @classmethod
    def generate(
        cls,
        layout: str,
        meters: int,
        *,
        poles: int | None = None,
        density: float | None = None,
        length_km: float | None = None,
        seed: int = 0,
    ) -> "Instance":
        """A seeded "rural", "suburban", "urban", "town" or "uniform" area, as by `generate`.

        >>> dapbench.Instance.generate("town", 500, poles=60, seed=1)
        <Instance 'town-500-s1': 500 meters, 60 poles>
        """
        flags = _command.flags(
            meters=meters, poles=poles, density=density, length_km=length_km, seed=seed
        )
        with tempfile.TemporaryDirectory() as folder:
            _command.output("generate", *flags, f"--out={folder}", "--", layout)
            return cls(folder, name=f"{layout}-{meters}-s{seed}")

    def crop(
        self,
        meters: int | None = None,
        *,
        seed: int | None = None,
        centre: Sequence[float] | None = None,
        box: Sequence[float] | None = None,
    ) -> "Instance":
        """So many meters around a seeded or given centre, or those in a box, as by `crop`.

        `centre` is (x, y) and `box` is (west, south, east, north), in the sites' own coordinates.

        >>> dapbench.Instance("kotka").crop(300, seed=1).name
        'kotka-300-s1'
        """
        flags = _command.flags(meters=meters, seed=seed, centre=centre, box=box)
        size = f"{meters}-s{seed or 0}" if centre is None else meters
        with tempfile.TemporaryDirectory() as folder:
            whole, part = Path(folder, "whole"), Path(folder, "part")
            self.save(whole)
            _command.output("crop", str(whole), *flags, f"--out={part}")
            return type(self)(part, name=f"{self.name}-{size if box is None else 'box'}")

    def save(self, folder: AnyPath) -> None:
        """Writes a folder that the command line reads. It replaces an instance that is there."""
        self._core.save(folder)

    @property
    def name(self) -> str:
        """The name that tables show."""
        return self._core.name()

    @property
    def credit(self) -> str | None:
        """Whom a map or figure of these data must credit."""
        return self._core.credit()

    @cached_property
    def meter_ids(self) -> NDArray[np.object_]:
        """Each meter's id, as a `str`."""
        return frozen(np.array(self._core.ids(False), dtype=np.object_))

    @cached_property
    def pole_ids(self) -> NDArray[np.object_]:
        """Each pole's id, as a `str`."""
        return frozen(np.array(self._core.ids(True), dtype=np.object_))

    @cached_property
    def meter_positions(self) -> Floats:
        """A row of metres east and north for each meter."""
        return floats(self._core.positions(False)).reshape(-1, 2)

    @cached_property
    def pole_positions(self) -> Floats:
        """A row of metres east and north for each pole."""
        return floats(self._core.positions(True)).reshape(-1, 2)

    @cached_property
    def costs(self) -> Floats:
        """What a plan pays for a DAP on each pole: 1 by default, and 0 where one stands."""
        return floats(self._core.costs())

    @cached_property
    def existing(self) -> Bools:
        """For each pole, whether a DAP stands there already. It is then in every plan."""
        return mask(self._core.existing(), len(self.costs))

    @cached_property
    def heights_m(self) -> Floats:
        """Each pole's own antenna height, or NaN for the scenario's."""
        return floats(self._core.heights())

    def __repr__(self) -> str:
        meters, poles = self._core.counts()
        return f"<Instance {self.name!r}: {meters} meters, {poles} poles>"

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(folder)
            files = {file.name: file.read_bytes() for file in sorted(Path(folder).iterdir())}
        return _from_files, (files, self.name)


def _from_files(files: dict[str, bytes], name: str) -> Instance:
    with tempfile.TemporaryDirectory() as folder:
        for file, content in files.items():
            Path(folder, file).write_bytes(content)
        return Instance(folder, name=name)


def stored_instance(file: Path, name: str) -> Instance:
    """An instance exactly as a run had it."""
    instance = Instance.__new__(Instance)
    instance._core = _core.Instance.load_stored(file, name)
    return instance
