#!/usr/bin/env python3
"""Times the Python package's column calls beside those of polars, and prints a Markdown table.

Both start from a list of words and a polars series, and end with a polars series, on one thread.
So each time includes the build. They take turns, and the best round of each counts. It fails
unless they give the same results.
"""

import os
import platform
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

os.environ["POLARS_MAX_THREADS"] = "1"

import polars as pl
from acmatch import Automaton, Column

from arguments import workloads_and_rounds

WORD_LISTS = ["words-50", "words-1k", "words-10k"]
# The list that is also timed under other rules.
RULED_LIST = "words-1k"
LINES_IN_A_ROW = [1, 8]


@dataclass(frozen=True)
class Task:
    name: str
    ours: Callable[[pl.Series], Column]
    theirs: Callable[[pl.Series], pl.Series]


def plain_tasks(words: list[str]) -> Iterator[Task]:
    capitals = [word.upper() for word in words]
    yield Task(
        "contains",
        lambda rows: Automaton(words).contains_column(rows),
        lambda rows: rows.str.contains_any(words),
    )
    yield Task(
        "find",
        lambda rows: Automaton(words).find_column(rows),
        lambda rows: rows.str.find_many(words, overlapping=True),
    )
    yield Task(
        "replace",
        lambda rows: Automaton(words, leftmost="first").replace_column(rows, capitals),
        lambda rows: rows.str.replace_many(words, capitals, leftmost=True),
    )


def ruled_tasks(words: list[str]) -> Iterator[Task]:
    """polars has neither Unicode folding nor whole words, so it does what its users would."""
    lower = [word.lower() for word in words]
    any_word = "|".join(map(pl.escape_regex, words))
    yield Task(
        "contains, ASCII folding",
        lambda rows: Automaton(words, fold="ascii").contains_column(rows),
        lambda rows: rows.str.contains_any(words, ascii_case_insensitive=True),
    )
    yield Task(
        "contains, Unicode folding",
        lambda rows: Automaton(words, fold="unicode").contains_column(rows),
        lambda rows: rows.str.to_lowercase().str.contains_any(lower),
    )
    yield Task(
        "contains, whole words",
        lambda rows: Automaton(words, whole_words=True).contains_column(rows),
        lambda rows: rows.str.contains(rf"\b(?:{any_word})\b"),
    )


def agree(ours: pl.Series, theirs: pl.Series) -> bool:
    if isinstance(ours.dtype, pl.List):
        # Of a match, polars gives only the start.
        ours = ours.list.eval(pl.element().struct.field("start")).list.sort()
        theirs = theirs.cast(ours.dtype).list.sort()
    return ours.equals(theirs)


def race(task: Task, rows: pl.Series, rounds: int) -> list[float]:
    """Our best time and that of polars, in seconds."""
    calls = [lambda rows: pl.Series(task.ours(rows)), task.theirs]
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        results = []
        for index, call in enumerate(calls):
            began = time.perf_counter()
            results.append(call(rows))
            best[index] = min(best[index], time.perf_counter() - began)
    if not agree(*results):
        raise SystemExit(f"acmatch and polars disagree on {task.name}")
    return best


def compare(workloads: Path, rounds: int) -> None:
    # polars counts offsets in bytes, and we in characters.
    lines = (workloads / "english.text").read_bytes().decode("ascii", "ignore").split("\n")
    print("\n## Python, whole columns\n")
    print("| Words | Rows | Call | acmatch, ms | polars, ms | Ratio |")
    print("| --- | --- | --- | ---: | ---: | ---: |")
    for step in LINES_IN_A_ROW:
        rows = pl.Series([" ".join(lines[at : at + step]) for at in range(0, len(lines), step)])
        shape = f"{len(rows):,} of {int(rows.str.len_bytes().sum()) // len(rows)} bytes"
        for name in WORD_LISTS:
            words = (workloads / f"{name}.patterns").read_text(encoding="utf-8").splitlines()
            for task in [*plain_tasks(words), *(ruled_tasks(words) if name == RULED_LIST else [])]:
                ours, theirs = race(task, rows, rounds)
                figures = f"{ours * 1e3:.1f} | {theirs * 1e3:.1f} | {theirs / ours:.2f}"
                print(f"| {name} | {shape} | {task.name} | {figures} |", flush=True)
    versions = ", ".join(f"{name} {version(name)}" for name in ["acmatch", "polars"])
    print(f"\nPython {platform.python_version()}, {versions}. Best of {rounds} rounds.")


if __name__ == "__main__":
    compare(*workloads_and_rounds(__doc__, default_rounds=5))
