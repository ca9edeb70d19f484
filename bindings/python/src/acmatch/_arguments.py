"""Checks the caller's arguments, and puts them as the library takes them."""

import operator
import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, TypeVar

from . import _native
from ._types import Listable

T = TypeVar("T")

LEFTMOST = {None: 0, "longest": _native.LEFTMOST_LONGEST, "first": _native.LEFTMOST_FIRST}
FOLD = {None: 0, "ascii": _native.FOLD_ASCII, "unicode": _native.FOLD_UNICODE}
_NO_SUCH_PATTERN = 2**32 - 1
_ROWS_AT_ONCE = 1 << 16


def choose(name: str, choice: str | None, choices: Mapping[str | None, int]) -> int:
    if choice not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {choice!r}")
    return choices[choice]


def flag(name: str) -> int:
    """The bit of the keyword with this name."""
    return int(getattr(_native, name.upper()))


def switches(**keywords: bool) -> int:
    return sum(flag(name) for name, is_on in keywords.items() if is_on)


def pattern_number(number: int) -> int:
    number = operator.index(number)
    return number if 0 <= number < _NO_SUCH_PATTERN else _NO_SUCH_PATTERN


def byte_limit(limit: int | None) -> int | None:
    if limit is not None and limit < 1:
        raise ValueError("memory_limit must be a positive number of bytes, or None")
    return limit and min(operator.index(limit), sys.maxsize)


def refuse_table(name: str, value: object, instead: str = "pass") -> None:
    if hasattr(type(value), "columns"):
        raise TypeError(f"{name} must not be a table: {instead} one of its columns")


def many(name: str, value: Iterable[T] | Listable, instead: str = "pass") -> Iterable[T]:
    """Refuses what is iterable, but would silently give characters or the names of columns."""
    if isinstance(value, (str, bytes, bytearray, memoryview)):
        raise TypeError(f"{name} must be an iterable of strings: put a single one in a list")
    refuse_table(name, value, instead)
    return _items(value)


def _items(value: Any) -> Iterable[Any]:
    """The items of a pyarrow array are not str. It converts them in slices, to hear Ctrl-C."""
    if hasattr(value, "to_pylist") and hasattr(value, "slice"):
        starts = range(0, len(value), _ROWS_AT_ONCE)
        return chain.from_iterable(value.slice(at, _ROWS_AT_ONCE).to_pylist() for at in starts)
    items: Iterable[Any] = value.to_pylist() if hasattr(value, "to_pylist") else value
    return items


def column(texts: Any) -> object:
    # As an Arrow table, a pandas frame may have its index for one more column.
    if hasattr(type(texts), "iloc") and texts.ndim == 2:
        if (count := len(texts.columns)) != 1:
            raise TypeError(f"expected one column, not a table of {count}: select one")
        return texts.iloc[:, 0]
    if hasattr(texts, "__arrow_c_stream__") or hasattr(texts, "__arrow_c_array__"):
        return texts
    if isinstance(texts, Mapping):
        raise TypeError("column must not be a dict: pass one of its values, or all of them")
    return many("column", texts)
