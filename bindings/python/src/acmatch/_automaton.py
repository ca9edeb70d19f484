"""The public face of the extension module's Core."""

import os
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import repeat
from typing import Any, Literal, Self, Unpack, overload

from . import _arguments, _expression, _pattern
from ._arguments import FOLD, LEFTMOST, choose, many, pattern_number, switches
from ._column import Column
from ._native import Core, Match, Stream, to_bytes
from ._pattern import Options, Pattern
from ._replacement import Replacement, prepare
from ._types import Buffer, Expression, Listable, Path, Text, Texts


class Automaton:
    """A set of patterns, numbered from 0, and the tables that find them.

    A text is a str, which gets character offsets, or a bytes-like object, which gets byte offsets.
    Matches come in order of end, then start, then pattern. Threads may share an automaton freely.

    A column is any Arrow column of strings or bytes, or an iterable of texts and None. Given a
    polars expression instead, a column call returns one, which later edits do not affect.
    """

    # Pickles name the class by this, so it must not depend on the layout of the package.
    __module__ = "acmatch"

    _memory_limit: int | None = None

    def __init__(
        self,
        patterns: Iterable[Text | Pattern] | Listable = (),
        *,
        exceptions: Iterable[Text | Pattern] | Listable = (),
        leftmost: Literal["longest", "first"] | None = None,
        fold: Literal["ascii", "unicode"] | None = None,
        normalize: bool = False,
        ignore_accents: bool = False,
        any_space: bool = False,
        ignore: str = "",
        whole_words: bool = False,
        whole_lines: bool = False,
        whole_hosts: bool = False,
        at_start: bool = False,
        at_end: bool = False,
        compact: bool = False,
        memory_limit: int | None = None,
    ) -> None:
        """Builds an automaton. A str pattern stands for its UTF-8.

        Args:
            patterns: If it is a dict, each value is the label of its pattern.
            exceptions: A match that lies within one of these is dropped. They are numbered after
                the patterns.
            leftmost: No overlaps: the earliest start wins, then the longest or the first pattern.
            fold: Case does not matter, for A-Z or by Unicode case folding.
            normalize: Text that Unicode counts as the same is equal.
            ignore_accents: That, and accents do not count.
            any_space: A run of white space equals one space.
            ignore: Characters that are dropped from patterns and skipped in texts.
            whole_words: Only matches with a word boundary at both edges.
            whole_lines: Only matches that are a whole line.
            whole_hosts: Only matches that are a host name, or the end of one after a dot.
            at_start: Only matches that start the text.
            at_end: Only matches that end the text.
            compact: Prefer less memory to speed.
            memory_limit: The most bytes that a build may hold at once.
        """
        labelled = (
            patterns.items()
            if isinstance(patterns, Mapping)
            else zip(many("patterns", patterns), repeat(None))
        )
        flags = choose("leftmost", leftmost, LEFTMOST) | choose("fold", fold, FOLD)
        flags |= switches(
            normalize=normalize,
            ignore_accents=ignore_accents,
            any_space=any_space,
            whole_words=whole_words,
            whole_lines=whole_lines,
            whole_hosts=whole_hosts,
            at_start=at_start,
            at_end=at_end,
            compact=compact,
        )
        core = Core(flags, to_bytes("ignore", ignore))
        core.set_memory_limit(_arguments.byte_limit(memory_limit))
        for number, (pattern, label) in enumerate(labelled):
            try:
                _pattern.insert(core, pattern, label)
            except (TypeError, ValueError) as error:
                error.add_note(f"in pattern number {number}")
                raise
        for number, pattern in enumerate(many("exceptions", exceptions)):
            try:
                _pattern.insert(core, _pattern.with_options(pattern, exception=True))
            except (TypeError, ValueError) as error:
                error.add_note(f"in exception number {number}")
                raise
        core.build()
        self._core = core
        self._memory_limit = memory_limit

    def find_all(self, text: Text) -> list[Match]:
        """Every match."""
        return self._core.find_all(text)

    def find_all_batch(self, texts: Iterable[Text] | Listable) -> list[tuple[Match, ...]]:
        """The matches of each text. For short texts it is much faster than a call for each."""
        return self._core.find_all_batch(many("texts", texts, instead="call find_column with"))

    def find_distinct(self, text: Text) -> list[Match]:
        """The first match of each pattern that occurs."""
        return self._core.find_distinct(text)

    def contains(self, text: Text) -> bool:
        """Whether there is any match. It stops at the first."""
        return self._core.contains(text)

    def count(self, text: Text) -> int:
        """How many matches there are."""
        return self._core.count(text)

    def count_each(self, text: Text) -> list[int]:
        """How many matches each pattern has, by its number."""
        return self._core.count_each(text)

    @overload
    def replace(self, text: str, replacement: Replacement[str]) -> str: ...
    @overload
    def replace(self, text: Buffer, replacement: Replacement[Text]) -> bytes: ...
    def replace(self, text: Text, replacement: Replacement[Text]) -> str | bytes:
        """The text with each match replaced. Without a leftmost rule, those are the longest.

        Args:
            replacement: One string for all, a list by pattern number, a dict by pattern or label,
                or a function of an Occurrence.
        """
        core = self._core
        return core.replace(text, prepare(core, replacement))

    @overload
    def mask(self, text: str, mask: str = "*") -> str: ...
    @overload
    def mask(self, text: Buffer, mask: str = "*") -> bytes: ...
    def mask(self, text: Text, mask: str = "*") -> str | bytes:
        """The text with the character `mask` for each character that any match covers."""
        return self._core.mask(text, mask)

    @overload
    def contains_column(self, column: Texts) -> Column: ...
    @overload
    def contains_column(self, column: Expression) -> Expression: ...
    def contains_column(self, column: Any) -> Any:
        """Whether each row has any match."""
        if _expression.is_expression(column):
            return _expression.apply(self._snapshot().contains_column, column, gives_texts=False)
        return Column(self._core.contains_column(_arguments.column(column)))

    @overload
    def count_column(self, column: Texts) -> Column: ...
    @overload
    def count_column(self, column: Expression) -> Expression: ...
    def count_column(self, column: Any) -> Any:
        """How many matches each row has."""
        if _expression.is_expression(column):
            return _expression.apply(self._snapshot().count_column, column, gives_texts=False)
        return Column(self._core.count_column(_arguments.column(column)))

    @overload
    def find_column(self, column: Texts) -> Column: ...
    @overload
    def find_column(self, column: Expression) -> Expression: ...
    def find_column(self, column: Any) -> Any:
        """The matches of each row: a list of structs of start, end, pattern and any label."""
        if _expression.is_expression(column):
            return _expression.apply(self._snapshot().find_column, column, gives_texts=False)
        return Column(self._core.find_column(_arguments.column(column)))

    @overload
    def replace_column(self, column: Texts, replacement: Replacement[Text]) -> Column: ...
    @overload
    def replace_column(self, column: Expression, replacement: Replacement[Text]) -> Expression: ...
    def replace_column(self, column: Any, replacement: Replacement[Text]) -> Any:
        """What `replace` gives for each row."""
        if _expression.is_expression(column):
            call = partial(self._snapshot().replace_column, replacement=replacement)
            return _expression.apply(call, column, gives_texts=True)
        core = self._core
        return Column(core.replace_column(_arguments.column(column), prepare(core, replacement)))

    @overload
    def mask_column(self, column: Texts, mask: str = "*") -> Column: ...
    @overload
    def mask_column(self, column: Expression, mask: str = "*") -> Expression: ...
    def mask_column(self, column: Any, mask: str = "*") -> Any:
        """What `mask` gives for each row."""
        if _expression.is_expression(column):
            call = partial(self._snapshot().mask_column, mask=mask)
            return _expression.apply(call, column, gives_texts=True)
        return Column(self._core.mask_column(_arguments.column(column), mask))

    def _snapshot(self) -> "Automaton":
        snapshot = Automaton.__new__(Automaton)
        snapshot._core = self._core.snapshot()
        return snapshot

    def stream(self) -> Stream:
        """Opens a search of a text that comes in chunks. Later edits do not affect it."""
        return self._core.stream()

    def insert(self, pattern: Text | Pattern, **options: Unpack[Options]) -> int:
        """Adds a pattern, with any of the keywords of a Pattern, and returns its number."""
        if options:
            pattern = _pattern.with_options(pattern, **options)
        return _pattern.insert(self._core, pattern)

    def remove(self, number: int) -> None:
        """Removes the pattern with this number, which is not used again."""
        self._core.remove(pattern_number(number))

    def merge(self) -> None:
        """Builds the whole set anew, so that it searches as fast as if it had never been edited."""
        self._core.merge()

    def pattern(self, number: int) -> bytes:
        """The pattern with this number, as it was inserted."""
        return self._core.pattern(pattern_number(number))

    def label(self, number: int) -> Any:
        """The label of the pattern with this number, or None."""
        return self._core.label(pattern_number(number))

    def options(self, number: int) -> Pattern:
        """The pattern with this number, with its label and options."""
        return _pattern.read(self._core, pattern_number(number))

    @property
    def pattern_count(self) -> int:
        """How many pattern numbers have been given out, those of removed patterns too."""
        return self._core.pattern_count()

    def __len__(self) -> int:
        """How many patterns there are, without those that were removed."""
        return len(self._core)

    def __bool__(self) -> bool:
        """True even with no patterns, so that `if automaton:` tells it from None."""
        return True

    def memory_usage(self) -> int:
        """The bytes that its patterns and tables hold."""
        return self._core.memory_usage()

    def save(self, path: Path) -> None:
        """Writes the rules, patterns and tables to a file. A failure leaves the old file whole."""
        self._core.save(os.fspath(path))

    @classmethod
    def load(cls, path: Path, *, mapped: bool = False) -> Self:
        """Reads and checks a file that was saved from any language.

        Args:
            mapped: The tables stay in the file, and processes share them. Changing the file in
                place, or cutting it, may then kill the process. Replacing it, as save does, is safe.
        """
        automaton = cls.__new__(cls)
        automaton._core = Core.load(os.fspath(path), mapped)
        automaton._core.build()
        return automaton

    def __getstate__(self) -> dict[str, Any]:
        core = self._core
        state = {**vars(self), "_core": core.to_bytes()}
        if core.label_objects:
            state["_label_objects"] = core.label_objects.copy()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        core = state["_core"] = Core.from_bytes(state["_core"])
        core.label_objects.update(state.pop("_label_objects", {}))
        vars(self).update(state)
        core.set_memory_limit(_arguments.byte_limit(self._memory_limit))
        core.build()
