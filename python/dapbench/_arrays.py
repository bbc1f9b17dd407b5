"""Between the extension's plain values and NumPy's arrays."""

import math
import operator
from collections.abc import Iterable
from os import PathLike
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from dapbench._errors import InputError

AnyPath: TypeAlias = str | PathLike[str]
Bools: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
#: Indices of poles, or a bool for each pole.
Poles: TypeAlias = Iterable[int | np.integer[Any] | np.bool_] | NDArray[Any]

_Scalar = TypeVar("_Scalar", bound=np.generic)


def frozen(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """A change to a cached array would not reach the model, so it is refused."""
    array.flags.writeable = False
    return array


def floats(data: bytearray) -> Floats:
    return frozen(np.frombuffer(data, np.float64))


def indices(data: bytearray) -> Indices:
    return frozen(np.frombuffer(data, np.int64))


def mask(data: bytearray, length: int) -> Bools:
    marked = np.zeros(length, np.bool_)
    marked[indices(data)] = True
    return frozen(marked)


def index_list(values: Poles, name: str, mask_length: int | None = None) -> list[int]:
    """Whole numbers, or with `mask_length` the places of the true ones among so many bools."""
    array = values if isinstance(values, np.ndarray) else np.array(list(values))
    if array.ndim != 1:
        raise InputError(f"`{name}` must have one dimension, and has the shape {array.shape}")
    if array.dtype.kind == "b" and mask_length is not None:
        if len(array) != mask_length:
            raise InputError(f"`{name}` has {len(array)} bools for {mask_length} poles")
        array = np.flatnonzero(array)
    elif array.size and array.dtype.kind not in "iu":
        raise InputError(
            f"`{name}` must hold indices, not values such as {array[:1].tolist()[0]!r}; "
            "`Problem.poles_by_id` finds the indices of ids"
        )
    numbers: list[int] = array.tolist()
    return numbers


def whole(value: int, name: str, least: int, most: int) -> int:
    number = operator.index(value)
    if not least <= number <= most:
        raise InputError(f"`{name}` must lie between {least} and {most}, and is {number}")
    return number


def valid_seed(seed: int) -> int:
    return whole(seed, "seed", 0, 2**64 - 1)


def valid_time_limit(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"`time_limit` must be a number above 0, and is {seconds}")
    return seconds
