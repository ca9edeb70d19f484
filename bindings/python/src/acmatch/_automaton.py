"""The public face of the extension module's Core."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, Literal, Self, overload

from ._arguments import flags, require_many, to_bytes
from ._native import Core, Match, Stream
from ._types import Buffer, Path, Text


class Automaton:
    """A set of patterns, numbered from 0, and the tables that find them.

    A text is a str, which gets character offsets, or a bytes-like object, which gets byte offsets.
    Matches come in order of end, then start, then pattern. Threads may share an automaton freely.
    """

    # Pickles name the class by this, so it must not depend on the layout of the package.
    __module__ = "acmatch"

    _memory_limit: int | None = None

    def __init__(
        self,
        patterns: Iterable[Text] = (),
        *,
        leftmost: Literal["longest", "first"] | None = None,
        fold: Literal["ascii", "unicode"] | None = None,
        whole_words: bool = False,
        ignore: str = "",
        compact: bool = False,
        memory_limit: int | None = None,
    ) -> None:
        """Builds an automaton. A str pattern stands for its UTF-8.

        Args:
            leftmost: No overlaps: the earliest start wins, then the longest or the first pattern.
            fold: Case does not matter, for A-Z or by Unicode simple case folding.
            whole_words: Only matches with a word boundary at both edges.
            ignore: Characters that are dropped from patterns and skipped in texts.
            compact: Prefer less memory to speed.
            memory_limit: The most bytes that a build may hold at once.
        """
        require_many("patterns", patterns)
        core = Core(flags(leftmost, fold, whole_words, compact), to_bytes("ignore", ignore))
        if memory_limit is not None:
            if memory_limit < 1:
                raise ValueError("memory_limit must be a positive number of bytes, or None")
            core.set_memory_limit(memory_limit)
        for number, pattern in enumerate(patterns):
            try:
                core.insert(to_bytes("a pattern", pattern))
            except (TypeError, ValueError) as error:
                error.add_note(f"in pattern number {number}")
                raise
        core.build()
        self._core = core
        self._memory_limit = memory_limit

    def find_all(self, text: Text) -> list[Match]:
        """Every match."""
        return self._core.find_all(text)

    def find_all_batch(self, texts: Iterable[Text]) -> list[tuple[Match, ...]]:
        """The matches of each text. For short texts it is much faster than a call for each."""
        require_many("texts", texts)
        return self._core.find_all_batch(texts)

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
    def replace(self, text: str, replacement: str | Sequence[str]) -> str: ...
    @overload
    def replace(self, text: Buffer, replacement: Text | Sequence[Text]) -> bytes: ...
    def replace(self, text: Text, replacement: Text | Sequence[Text]) -> str | bytes:
        """The text with each match replaced, by one string or by one for each pattern number.

        Without a leftmost rule, it replaces the leftmost-longest matches.
        """
        return self._core.replace(text, replacement)

    @overload
    def mask(self, text: str, mask: str = "*") -> str: ...
    @overload
    def mask(self, text: Buffer, mask: str = "*") -> bytes: ...
    def mask(self, text: Text, mask: str = "*") -> str | bytes:
        """The text with the character `mask` for each character that any match covers."""
        return self._core.mask(text, mask)

    def stream(self) -> Stream:
        """Opens a search of a text that comes in chunks. Later edits do not affect it."""
        return self._core.stream()

    def insert(self, pattern: Text) -> int:
        """Adds a pattern, and returns its number. The next search builds the tables anew."""
        return self._core.insert(to_bytes("a pattern", pattern))

    def remove(self, number: int) -> None:
        """Removes the pattern with this number, which is not used again."""
        self._core.remove(number)

    def pattern(self, number: int) -> bytes:
        """The pattern with this number, as it was inserted."""
        return self._core.pattern(number)

    @property
    def pattern_count(self) -> int:
        """How many pattern numbers have been given out, those of removed patterns too."""
        return self._core.pattern_count()

    def save(self, path: Path) -> None:
        """Writes the rules, patterns and tables to a file. A failure leaves the old file whole."""
        self._core.save(os.fspath(path))

    @classmethod
    def load(cls, path: Path) -> Self:
        """Reads and checks a file that was saved from any language."""
        automaton = cls.__new__(cls)
        automaton._core = Core.load(os.fspath(path))
        automaton._core.build()
        return automaton

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_core": self._core.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _core=Core.from_bytes(state["_core"]))
        self._core.set_memory_limit(self._memory_limit or 0)
        self._core.build()
