"""Finds thousands or millions of fixed strings in one pass.

>>> Automaton(["cat", "猫"]).find_all("😀 猫 cat")
[Match(start=2, end=3, pattern=1), Match(start=4, end=7, pattern=0)]
"""

from . import _native
from ._automaton import Automaton
from ._column import Column
from ._native import Error, Match, Stream
from ._pattern import Pattern
from ._replacement import Occurrence

__all__ = ["Automaton", "Column", "Error", "Match", "Occurrence", "Pattern", "Stream"]
__version__: str = _native.VERSION
