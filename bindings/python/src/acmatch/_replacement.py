"""The forms that a replacement may take."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

from ._arguments import refuse_table
from ._native import Core, is_text

T = TypeVar("T")
AnyText = TypeVar("AnyText", str, bytes)


@dataclass(slots=True)
class Occurrence(Generic[AnyText]):
    """What a replacement function is given: the fields of a Match, and the text that it covers."""

    start: int
    end: int
    pattern: int
    label: Any
    text: AnyText


Replacement: TypeAlias = T | Sequence[T] | Mapping[Any, T] | Callable[[Occurrence[Any]], T]

_READY = frozenset([str, bytes, list, tuple])


class _ByPosition:
    """Reads any sequence, series or array as a list, and copies none of it."""

    def __init__(self, entries: Any) -> None:
        self._count = len(entries)
        # A pandas series would go by its index.
        self._entries = getattr(entries, "iloc", entries)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, position: int) -> object:
        entry = self._entries[position]
        # The entries of a pyarrow array are not str.
        return entry.as_py() if hasattr(entry, "as_py") else entry


def prepare(core: Core, replacement: Any) -> object:
    """A text, a sequence, a mapping, or a function of a match and its text."""
    if type(replacement) in _READY:
        return replacement
    if isinstance(replacement, Mapping):
        if not core.has_labels() and not isinstance(next(iter(replacement), 0), int):
            raise TypeError(
                "without labels, replacement must be a string or a list of them, not dict: make "
                "the automaton from a dict too, as in Automaton(d).replace(text, d), or use "
                "pattern numbers as the keys"
            )
        return replacement
    if is_text(replacement):
        return replacement
    if callable(replacement):
        return lambda m, text: replacement(Occurrence(m.start, m.end, m.pattern, m.label, text))
    # A subclass of list may have entries that only its iterator gives.
    if isinstance(replacement, list) and type(replacement).__iter__ is not list.__iter__:
        return tuple(replacement)
    # A set has no order.
    if not hasattr(type(replacement), "__getitem__"):
        kind = type(replacement).__name__
        raise TypeError(f"replacement must be a string, a list, a dict or a function, not {kind}")
    refuse_table("replacement", replacement)
    return _ByPosition(replacement)
