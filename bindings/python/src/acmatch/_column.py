"""The result of a column call, and its ways into other libraries. None of them is required."""

import operator
from collections.abc import Iterator
from importlib import import_module
from itertools import chain
from typing import Any, SupportsIndex, final, overload

from ._native import Array

_ROWS_SHOWN = 10
_ROWS_AT_ONCE = 1024
_PANDAS_TYPES = {"bool": "boolean", "int64": "Int64", "str": "string"}


@final
class Column:
    """The result for each row, as an Arrow array. polars.Series and pyarrow.array take it."""

    # Pickles name the class by this, so it must not depend on the layout of the package.
    __module__ = "acmatch"
    __slots__ = ("_array",)

    def __init__(self, array: Array) -> None:
        if not isinstance(array, Array):
            raise TypeError("only a column call, such as contains_column, makes a Column")
        self._array = array

    def to_list(self) -> list[Any]:
        """The rows as Python objects, with None for a null."""
        return self._array.objects(0, len(self))

    def to_pandas(self, index: Any = None) -> Any:
        """A pandas series whose type has nulls: boolean, Int64, string, or else an Arrow type.

        Args:
            index: Pass that of the frame that was searched, since pandas aligns rows by it.
        """
        pandas, pyarrow = import_module("pandas"), _pyarrow()
        name = _PANDAS_TYPES.get(self._array.type_name)
        if pyarrow is None:
            values = pandas.array(self._to_objects(), dtype=name or object)
        else:
            array = pyarrow.array(self._array)
            dtype = pandas.api.types.pandas_dtype(name) if name else pandas.ArrowDtype(array.type)
            values = dtype.__from_arrow__(array)
        return pandas.Series(values, index=index, copy=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Booleans or counts with no nulls keep their type. Any other rows become objects."""
        if copy is False:
            raise ValueError("a Column cannot become a NumPy array without a copy")
        numpy, name = import_module("numpy"), self._array.type_name
        if name in ("bool", "int64"):
            _, count, validity, [values], _ = self._array.to_parts()
            if validity is None and name == "int64":
                return numpy.frombuffer(values, name).astype(dtype or name)
            if validity is None:
                bits = numpy.frombuffer(values, "uint8")
                return numpy.unpackbits(bits, count=count, bitorder="little").astype(dtype or name)
        return numpy.asarray(self._to_objects(), dtype)

    def _to_objects(self) -> Any:
        # numpy.array would make lists of one length into a second dimension.
        return import_module("numpy").fromiter(self, object, len(self))

    def __arrow_c_schema__(self) -> object:
        return self._array.__arrow_c_schema__()

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        # Without pyarrow the cast is left to the consumer, which the protocol allows.
        pyarrow = None if requested_schema is None else _pyarrow()
        array: Array = self._array if pyarrow is None else pyarrow.array(self._array)
        return array.__arrow_c_array__(requested_schema)

    def __len__(self) -> int:
        return len(self._array)

    @overload
    def __getitem__(self, rows: SupportsIndex) -> Any: ...
    @overload
    def __getitem__(self, rows: slice) -> "Column": ...
    def __getitem__(self, rows: SupportsIndex | slice) -> Any:
        if isinstance(rows, slice):
            return Column(self._array.slice(rows))
        row = operator.index(rows)
        if not -len(self) <= row < len(self):
            raise IndexError("column index out of range")
        row %= len(self)
        return self._array.objects(row, row + 1)[0]

    def __iter__(self) -> Iterator[Any]:
        starts = range(0, len(self), _ROWS_AT_ONCE)
        return chain.from_iterable(self._array.objects(at, at + _ROWS_AT_ONCE) for at in starts)

    def __repr__(self) -> str:
        shown, more = self._array.objects(0, _ROWS_SHOWN), len(self) - _ROWS_SHOWN
        return f"Column({shown} and {more} more)" if more > 0 else f"Column({shown})"

    def __getstate__(self) -> object:
        return self._array.to_parts()

    def __setstate__(self, state: object) -> None:
        self._array = Array.from_parts(state)


def _pyarrow() -> Any:
    try:
        return import_module("pyarrow")
    except ImportError:
        return None
