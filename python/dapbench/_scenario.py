"""Scenarios."""

import json
import tempfile
from pathlib import Path
from typing import Any

from dapbench import _core, _toml
from dapbench._arrays import AnyPath


class Scenario:
    """The radio, the traffic and the targets: a built-in name or a TOML file, with changes.

    Each keyword is a setting, as for `--set`. `None` lifts a limit.

    >>> scenario = dapbench.Scenario("four-hop", reliability=0.95)
    >>> scenario.name, scenario.settings["max_hops"]
    ('four-hop+reliability=0.95', 4)
    """

    def __init__(self, base: "AnyPath | Scenario" = "paper", /, **settings: object) -> None:
        core = base._core if isinstance(base, Scenario) else _core.Scenario.load(base)
        self._core: _core.Scenario = core.changed(_toml.changes(settings))

    @property
    def name(self) -> str:
        """The name that tables show."""
        return self._core.name()

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting that has a value."""
        table = json.loads(self._core.to_json())
        return {key: value for key, value in table.items() if key not in ("format", "name")}

    def save(self, file: AnyPath) -> None:
        """Writes a scenario file that spells out every setting."""
        Path(file).write_text(self._core.to_toml(), encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_toml, (self._core.to_toml(),)


def _from_toml(text: str) -> Scenario:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scenario.toml")
        file.write_text(text, encoding="utf-8")
        return Scenario(file)
