"""Python's values as TOML, for settings and suites."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping

import numpy as np

from dapbench._errors import InputError


def to_toml(value: object) -> str:
    if isinstance(value, str | os.PathLike):
        # JSON's escapes are TOML's too, but it leaves DEL bare.
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{to_toml(key)} = {to_toml(it)}" for key, it in value.items()) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(to_toml, value)) + "]"
    raise InputError(f"{value!r} is neither a number, text, a bool, a list nor a dict")


def document(**keys: object) -> str:
    return "".join(f"{key} = {to_toml(value)}\n" for key, value in keys.items())


def changes(settings: Mapping[str, object]) -> list[str]:
    """Settings as `--set` takes them, so that they get the same names as there."""

    def text(value: object) -> str:
        return "none" if value is None else value if isinstance(value, str) else to_toml(value)

    return [f"{key}={text(value)}" for key, value in settings.items()]
