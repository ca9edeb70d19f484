"""Calls that mypy must accept, with the types that it must give them. It is never run."""

from collections.abc import Iterator
from typing import Any, Protocol, assert_type

import numpy as np
import polars as pl

from acmatch import Automaton, Column


class ArrowArray(Protocol):
    """What stubs say of a pyarrow array, which has none of its own: its items are not str."""

    def __iter__(self) -> Iterator[object]: ...
    def __array__(self, dtype: Any = None) -> Any: ...
    def __arrow_c_array__(self) -> tuple[object, object]: ...
    def to_pylist(self) -> list[str | None]: ...


def calls(automaton: Automaton, arrow: ArrowArray, series: pl.Series) -> None:
    Automaton(arrow).find_all_batch(arrow)
    Automaton(series).find_all_batch(np.array(["cat"]))
    assert_type(automaton.replace("cat", arrow), str)
    assert_type(automaton.replace("cat", series), str)
    assert_type(automaton.replace("cat", np.array(["dog"], np.str_)), str)
    assert_type(automaton.replace(b"cat", series), bytes)
    assert_type(automaton.replace_column(arrow, series), Column)
    assert_type(automaton.contains_column(series), Column)
    assert_type(automaton.contains_column(["cat", None])[1:], Column)
    assert_type(automaton.contains_column(pl.col("text")), pl.Expr)
    assert_type(automaton.mask_column(pl.col("text"), "#"), pl.Expr)
    # In strict mode, an ignore that is not needed is an error too.
    automaton.replace("cat", [b"dog"])  # type: ignore[list-item]
