"""The types of arguments."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

__all__ = ["ArrayLike", "Buffer", "Expression", "Listable", "Path", "Text", "Texts"]

if TYPE_CHECKING:
    from typing_extensions import Buffer
else:
    # The standard library has no name for it before Python 3.12.
    Buffer = bytes | bytearray | memoryview


class ArrowArray(Protocol):
    def __arrow_c_array__(self) -> tuple[object, object]: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


class ArrayLike(Protocol):
    """A NumPy or pyarrow array, or a pandas or polars series."""

    def __array__(self) -> Any: ...


class Listable(Protocol):
    """A pyarrow array, whose own items are not str."""

    def to_pylist(self) -> list[Any]: ...


class _Expression(Protocol):
    """A polars expression."""

    def alias(self, name: str, /) -> Any: ...
    def map_batches(self, function: Any, /) -> Any: ...


Expression = TypeVar("Expression", bound=_Expression)
Text = str | Buffer
Texts = ArrowArray | ArrowStream | Iterable[Text | None]
Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
