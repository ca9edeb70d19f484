"""The forms that a replacement may take."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

from ._arguments import refuse_table
from ._native import EXCEPTION, Core, Error, is_text
from ._types import ArrayLike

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


Replacement: TypeAlias = (
    T | Sequence[T] | ArrayLike | Mapping[Any, T] | Callable[[Occurrence[Any]], T]
)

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
        return self._entries[position]


class _ByIndex:
    """Reads a pandas series as a dict."""

    def __init__(self, series: Any) -> None:
        self._series = series

    def keys(self) -> Any:
        return self._series.index

    def __contains__(self, key: object) -> bool:
        return key in self._series.index

    def __getitem__(self, key: object) -> object:
        if self._series.index.is_unique:
            return self._series.at[key]
        entries = self._series.loc[[key]]
        if entries.nunique(dropna=False) > 1:
            raise ValueError(f"the series has more than one replacement for {key!r}")
        return entries.iloc[0]


def _names(core: Core) -> Iterator[tuple[int, list[object]]]:
    """The number of each pattern, and the keys by which a dict may name it."""
    for number in range(core.pattern_count()):
        try:
            pattern, label = core.pattern(number), core.label(number)
        except Error:
            # It was removed.
            continue
        names: list[object] = [pattern]
        with suppress(UnicodeDecodeError):
            names.append(pattern.decode())
        if label is not None and isinstance(label, Hashable):
            names.append(label)
        yield number, names


def _goes_by_index(core: Core, series: Any) -> bool:
    """Whether the index names patterns. It may also be what is left of a frame's, and mean nothing."""
    index = series.index
    if index.inferred_type in ("integer", "empty") or index.nlevels > 1:
        return False
    if not any(name in index for _, names in _names(core) for name in names):
        return False
    # A key that comes twice is no trouble while each row stands where its pattern does.
    return bool(
        index.is_unique
        or len(index) > core.pattern_count()
        or any(
            not core.options(number)[0] & EXCEPTION
            and (number >= len(index) or index[number] not in names)
            for number, names in _names(core)
        )
    )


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
    if hasattr(replacement, "iloc") and _goes_by_index(core, replacement):
        return _ByIndex(replacement)
    return _ByPosition(replacement)
