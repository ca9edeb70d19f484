"""Checks the caller's arguments, and puts them as the library takes them."""

from collections.abc import Mapping

from . import _native
from ._types import Text

_LEFTMOST = {None: 0, "longest": _native.LEFTMOST_LONGEST, "first": _native.LEFTMOST_FIRST}
_FOLD = {None: 0, "ascii": _native.FOLD_ASCII, "unicode": _native.FOLD_UNICODE}


def flags(leftmost: str | None, fold: str | None, whole_words: bool, compact: bool) -> int:
    return (
        _choose("leftmost", leftmost, _LEFTMOST)
        | _choose("fold", fold, _FOLD)
        | (_native.WHOLE_WORDS if whole_words else 0)
        | (_native.COMPACT if compact else 0)
    )


def _choose(name: str, choice: str | None, choices: Mapping[str | None, int]) -> int:
    if choice not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {choice!r}")
    return choices[choice]


def require_many(name: str, value: object) -> None:
    """A lone string is iterable too, and would silently be taken a character at a time."""
    if isinstance(value, (str, bytes, bytearray, memoryview)):
        raise TypeError(f"{name} must be an iterable of strings: put a single one in a list")


def to_bytes(name: str, value: Text) -> bytes:
    if isinstance(value, str):
        return str.encode(value)
    if isinstance(value, bytes):
        return value
    try:
        return memoryview(value).tobytes()
    except TypeError:
        kind = type(value).__name__
        raise TypeError(f"{name} must be a str or a bytes-like object, not {kind}") from None
