"""The types of arguments."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol

__all__ = ["Buffer", "Path", "Text", "Texts"]

if TYPE_CHECKING:
    from typing_extensions import Buffer
else:
    # The standard library has no name for it before Python 3.12.
    Buffer = bytes | bytearray | memoryview


class ArrowArray(Protocol):
    def __arrow_c_array__(self) -> tuple[object, object]: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Text = str | Buffer
Texts = ArrowArray | ArrowStream | Iterable[Text | None]
Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
