"""Column calls in polars expressions. Whoever has one has imported polars, so this never does."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from ._column import Column


def is_expression(value: object) -> bool:
    polars = sys.modules.get("polars")
    return polars is not None and isinstance(value, polars.Expr)


def apply(call: Callable[[Any], Column], expression: Any, gives_texts: bool) -> Any:
    """An expression that makes `call` on each batch of rows."""
    polars = sys.modules["polars"]
    # Texts come back as strings or as bytes, like the rows. polars finds out which with a trial call.
    dtype = None if gives_texts else polars.Series(call([])).dtype
    # Unlike a closure, a partial can be pickled with a query.
    return expression.map_batches(partial(_to_series, call), dtype, is_elementwise=True)


def _to_series(call: Callable[[Any], Column], rows: Any) -> Any:
    return sys.modules["polars"].Series(call(rows))
