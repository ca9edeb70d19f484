"""The types of arguments."""

import os
from typing import TYPE_CHECKING

__all__ = ["Buffer", "Path", "Text"]

if TYPE_CHECKING:
    from typing_extensions import Buffer
else:
    # The standard library has no name for it before Python 3.12.
    Buffer = bytes | bytearray | memoryview

Text = str | Buffer
Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
