#!/usr/bin/env python3
"""Times the Python package beside pyahocorasick and ahocorasick_rs, and prints Markdown tables.

Every library finds all matches, overlapping ones too, and a Python loop reads the start, end and
pattern of each. The libraries take turns, and the best round of each counts. It fails unless they
all find the same matches.
"""

import platform
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from itertools import repeat
from pathlib import Path
from typing import Any

import acmatch
import ahocorasick  # type: ignore[import-not-found]
import ahocorasick_rs

from arguments import workloads_and_rounds

WORD_LISTS = ["words-1k", "words-10k"]
LIBRARIES = ["acmatch", "pyahocorasick", "ahocorasick_rs"]
# How much of the text is searched. Checking each match in Python takes far longer than finding it.
TEXT_BYTES = 4 << 20

# The matches of each text, in a library's own form.
Results = Iterable[Iterable[Any]]
# The sums of the starts, the ends and the pattern numbers.
Sums = tuple[int, int, int]


@dataclass(frozen=True)
class Contender:
    name: str
    search: Callable[[Sequence[str]], Results]
    read: Callable[[Results], Sums]

    def matches(self, texts: Sequence[str]) -> list[list[Sums]]:
        """The start, end and pattern of each match of each text."""
        return [sorted(self.read([[match]]) for match in found) for found in self.search(texts)]


# Each library has a loop of its own, since a call for each match would outweigh the search.
def read_acmatch(results: Results) -> Sums:
    starts = ends = patterns = 0
    for matches in results:
        for match in matches:
            starts += match.start
            ends += match.end
            patterns += match.pattern
    return starts, ends, patterns


def read_pyahocorasick(results: Results) -> Sums:
    starts = ends = patterns = 0
    for matches in results:
        for last, (pattern, length) in matches:
            end = last + 1
            starts += end - length
            ends += end
            patterns += pattern
    return starts, ends, patterns


def read_ahocorasick_rs(results: Results) -> Sums:
    starts = ends = patterns = 0
    for matches in results:
        for pattern, start, end in matches:
            starts += start
            ends += end
            patterns += pattern
    return starts, ends, patterns


def with_acmatch(words: list[str]) -> tuple[Contender, Contender]:
    """With a call for each text, and with the batch call."""
    automaton = acmatch.Automaton(words)
    return (
        Contender("acmatch", lambda texts: map(automaton.find_all, texts), read_acmatch),
        Contender("acmatch", automaton.find_all_batch, read_acmatch),
    )


def with_pyahocorasick(words: list[str]) -> Contender:
    automaton = ahocorasick.Automaton()
    for number, word in enumerate(words):
        automaton.add_word(word, (number, len(word)))
    automaton.make_automaton()
    return Contender("pyahocorasick", lambda texts: map(automaton.iter, texts), read_pyahocorasick)


def with_ahocorasick_rs(words: list[str], kind: ahocorasick_rs.Implementation) -> Contender:
    find = ahocorasick_rs.AhoCorasick(words, implementation=kind).find_matches_as_indexes
    overlapping = repeat(True)
    return Contender(
        "ahocorasick_rs", lambda texts: map(find, texts, overlapping), read_ahocorasick_rs
    )


def race(contenders: Sequence[Contender], texts: Sequence[str], rounds: int) -> list[float]:
    """The best time of each of LIBRARIES, in seconds."""
    ours, *peers = contenders
    expected = ours.matches(texts)
    for peer in peers:
        if peer.matches(texts) != expected:
            raise SystemExit(f"{ours.name} and {peer.name} find different matches")
    # Kept, it would slow every garbage collection.
    del expected

    best = dict.fromkeys(LIBRARIES, float("inf"))
    for _ in range(rounds):
        for contender in contenders:
            began = time.perf_counter()
            contender.read(contender.search(texts))
            best[contender.name] = min(best[contender.name], time.perf_counter() - began)
    return list(best.values())


def print_table(title: str, rows: list[list[str]]) -> None:
    columns = ["Workload", *LIBRARIES, "Ratio to the faster peer"]
    print(f"\n## {title}\n")
    for row in [columns, ["---"] + ["---:"] * (len(columns) - 1), *rows]:
        print(f"| {' | '.join(row)} |")


def compare(workloads: Path, rounds: int) -> None:
    data = (workloads / "english.text").read_bytes()[:TEXT_BYTES]
    # A few bytes of the text are not ASCII. As U+FFFD they make Python store the whole str wide,
    # which puts it on a slower path.
    plain, wide = data.decode("ascii", "ignore"), data.decode("ascii", "replace")
    lines = wide.split("\n")

    speeds, calls = [], []
    for name in WORD_LISTS:
        words = (workloads / f"{name}.patterns").read_text(encoding="utf-8").splitlines()
        kinds = ahocorasick_rs.Implementation.DFA, ahocorasick_rs.Implementation.ContiguousNFA
        peers = [with_pyahocorasick(words), *(with_ahocorasick_rs(words, kind) for kind in kinds)]
        single, batch = with_acmatch(words)
        for shape, ours, texts in [
            ("one ASCII str", single, [plain]),
            ("one non-ASCII str", single, [wide]),
            ("lines, batch call", batch, lines),
            ("lines, a call each", single, lines),
        ]:
            times = race([ours, *peers], texts, rounds)
            ratio = f"{min(times[1:]) / times[0]:.2f}"
            megabytes = len(data) / 1e6
            speeds.append([f"{name}, {shape}", *(f"{megabytes / t:.0f}" for t in times), ratio])
            if ours is single and texts is lines:
                calls.append([name, *(f"{t / len(lines) * 1e9:.0f}" for t in times), ratio])

    print_table("Python, MB/s with every match read", speeds)
    print_table(f"Python, ns for a call on one line of {len(data) // len(lines)} bytes", calls)
    versions = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    print(f"\nPython {platform.python_version()}, {versions}. Best of {rounds} rounds.")
    print(f"The text has {len(data) / 1e6:.1f} MB.")
    print("ahocorasick_rs is the faster of its DFA and contiguous NFA. No peer has a batch call.")


if __name__ == "__main__":
    compare(*workloads_and_rounds(__doc__, default_rounds=7))
