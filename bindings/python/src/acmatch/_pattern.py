"""A pattern with options of its own."""

import operator
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, Literal, TypedDict, Unpack

from . import _native
from ._arguments import choose, flag, switches
from ._native import Core, to_bytes
from ._types import Buffer, Text

_FOLD = {None: 0, "ascii": _native.FOLD_ASCII}
_SWITCHES = ["whole_words", "at_start", "at_end", "whole_lines", "whole_hosts", "exception"]


@dataclass(frozen=True, slots=True)
class Pattern:
    """A pattern with rules that are added to those of its automaton.

    Attributes:
        label: Any object, which its matches carry. Files and columns keep only a nonempty str.
        fold: A-Z equals a-z.
        whole_words, at_start, at_end, whole_lines, whole_hosts: As for an Automaton.
        min_start, max_end: A match must lie within these offsets, in bytes.
        mask: A byte for each of the pattern's. Only its set bits must agree.
        exception: It is never reported, and drops each match that lies within one of its own.
    """

    text: Text
    _: KW_ONLY
    label: Any = None
    fold: Literal["ascii"] | None = None
    whole_words: bool = False
    at_start: bool = False
    at_end: bool = False
    whole_lines: bool = False
    whole_hosts: bool = False
    min_start: int = 0
    max_end: int | None = None
    mask: Buffer | None = None
    exception: bool = False


def _unpickle(pattern: Pattern, values: list[Any]) -> None:
    """A pickle of an earlier release lacks the later fields."""
    for index, field in enumerate(fields(Pattern)):
        value = values[index] if index < len(values) else field.default
        object.__setattr__(pattern, field.name, value)


# Before Python 3.11.4, a dataclass with slots would replace a method of this name.
Pattern.__setstate__ = _unpickle  # type: ignore[attr-defined]


class Options(TypedDict, total=False):
    """The keywords of a Pattern."""

    label: Any
    fold: Literal["ascii"] | None
    whole_words: bool
    at_start: bool
    at_end: bool
    whole_lines: bool
    whole_hosts: bool
    min_start: int
    max_end: int | None
    mask: Buffer | None
    exception: bool


def with_options(pattern: Text | Pattern, /, **options: Unpack[Options]) -> Pattern:
    if isinstance(pattern, Pattern):
        return replace(pattern, **options)
    return Pattern(pattern, **options)


def insert(core: Core, pattern: Text | Pattern, label: object = None) -> int:
    if not isinstance(pattern, Pattern):
        return core.insert(pattern, label)
    options = (
        choose("the fold of one pattern", pattern.fold, _FOLD)
        | switches(**{name: getattr(pattern, name) for name in _SWITCHES}),
        _offset("min_start", pattern.min_start),
        None if pattern.max_end is None else _offset("max_end", pattern.max_end),
        None if pattern.mask is None else to_bytes("a mask", pattern.mask),
    )
    label = pattern.label if label is None else label
    return core.insert(pattern.text, label, options)


def read(core: Core, number: int) -> Pattern:
    flags, min_start, max_end, mask = core.options(number)
    return Pattern(
        core.pattern(number),
        label=core.label(number),
        fold="ascii" if flags & _native.FOLD_ASCII else None,
        min_start=min_start,
        max_end=max_end,
        mask=mask,
        **{name: bool(flags & flag(name)) for name in _SWITCHES},
    )


def _offset(name: str, offset: int) -> int:
    if not 0 <= operator.index(offset) < 2**64:
        raise ValueError(f"{name} must be an offset from the start of the text, not {offset}")
    return offset
