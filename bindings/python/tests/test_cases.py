"""The library's table of cases, whole and cut at every byte."""

import json
from pathlib import Path

import pytest

from acmatch import Automaton, Match, Pattern

TABLE = Path(__file__).parents[3] / "tests" / "data" / "cases.jsonl"
CASES = [json.loads(line) for line in TABLE.read_bytes().splitlines()]


def keywords(flags):
    """FOLD_ASCII is fold="ascii", and AT_END is at_end=True."""
    chosen = {}
    for flag in map(str.lower, flags):
        name, _, choice = flag.partition("_")
        chosen |= {name: choice} if name in ("fold", "leftmost") else {flag: True}
    return chosen


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    own_flags = case.get("pattern_flags", [[]] * len(case["patterns"]))
    patterns = [
        Pattern(pattern, **keywords(flags))
        for pattern, flags in zip(case["patterns"], own_flags, strict=True)
    ]
    automaton = Automaton(patterns, ignore=case["ignore"], **keywords(case["flags"]))
    text, stream = case["text"].encode(), automaton.stream()
    expected = [Match(**found) for found in case["matches"]]
    assert automaton.find_all(text) == automaton.find_column([text])[0] == expected
    for cut in range(len(text) + 1):
        assert stream.feed(text[:cut]) + stream.feed(text[cut:]) + stream.finish() == expected
    assert [case["text"][m.start : m.end] for m in automaton.find_all(case["text"])] == [
        text[m.start : m.end].decode() for m in expected
    ]
