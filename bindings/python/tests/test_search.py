"""What each call returns."""

import array
import doctest
import importlib.metadata
import inspect
import mmap
import tracemalloc
import typing
from pathlib import Path

import pytest

import acmatch
from acmatch import Automaton, Error, Match


def spans(matches):
    return [tuple(match) for match in matches]


def test_a_str_gets_character_offsets_and_bytes_get_byte_offsets():
    automaton, text = Automaton(["cat", "猫"]), "😀 猫 cat"
    assert [text[m.start : m.end] for m in automaton.find_all(text)] == ["猫", "cat"]
    assert spans(automaton.find_all(text)) == [(2, 3, 1), (4, 7, 0)]
    assert spans(automaton.find_all(text.encode())) == [(5, 8, 1), (9, 12, 0)]


def mapped(data):
    memory = mmap.mmap(-1, len(data))
    memory.write(data)
    return memory


@pytest.mark.parametrize("kind", [bytearray, memoryview, mapped, lambda b: array.array("B", b)])
def test_any_buffer_is_a_pattern_or_a_text(kind):
    assert Automaton([kind(b"\0\xff")]).find_all(kind(b"a\0\xff")) == [Match(1, 3, 0)]


@pytest.mark.parametrize("text", [bytes(1 << 22), bytearray(1 << 22), " " * (1 << 22)], ids=type)
def test_buffers_and_ascii_are_not_copied(text):
    automaton = Automaton(["cat"])
    tracemalloc.start()
    automaton.find_all(text)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1 << 16


@pytest.mark.parametrize(
    ("rules", "patterns", "text", "expected"),
    [
        ({}, ["ab", "abc", "b"], "abc", ["ab", "b", "abc"]),
        ({"compact": True}, ["ab", "abc", "b"], "abc", ["ab", "b", "abc"]),
        ({"leftmost": "longest"}, ["ab", "abc", "b"], "abc", ["abc"]),
        ({"leftmost": "first"}, ["ab", "abc", "b"], "abc", ["ab"]),
        ({"fold": "ascii"}, ["k", "é"], "K É \u212a", ["K"]),
        ({"fold": "unicode"}, ["k", "é"], "K É \u212a", ["K", "É", "\u212a"]),
        ({"whole_words": True}, ["cat", "cats"], "cats écat", ["cats"]),
        ({"ignore": ".，"}, ["垃圾", "a.b"], ".垃，圾 ab.", ["垃，圾", "ab"]),
    ],
)
def test_each_rule_is_a_keyword(rules, patterns, text, expected):
    found = Automaton(patterns, **rules).find_all(text)
    assert [text[m.start : m.end] for m in found] == expected


def test_summaries():
    automaton, text = Automaton(["猫", "dog", "a"]), "a猫a猫a"
    assert automaton.contains(text) is True
    assert automaton.contains("none") is False
    assert automaton.count(text) == 5
    assert automaton.count_each(text) == [2, 0, 3]
    assert spans(automaton.find_distinct(text)) == [(0, 1, 2), (1, 2, 0)]


def test_no_patterns_find_nothing():
    automaton = Automaton()
    assert automaton.find_all("a") == automaton.find_distinct("a") == []
    assert automaton.count_each("a") == automaton.find_all_batch([]) == []
    assert automaton.replace("a", []) == automaton.mask("a") == "a"


def test_replace_and_mask_return_the_kind_of_their_text():
    automaton = Automaton(["cat", "猫"])
    assert automaton.replace("a cat, 猫", ["dog", "狗"]) == "a dog, 狗"
    assert automaton.replace("a cat, 猫", "") == "a , "
    assert automaton.replace(bytearray(b"cat\xff"), b"\xfe") == b"\xfe\xff"
    assert automaton.replace(b"cat", ("é", b"")) == "é".encode()
    assert automaton.mask("a cat, 猫") == "a ***, *"
    assert automaton.mask(b"cat\xff", "█") == "███".encode() + b"\xff"


def test_a_batch_takes_any_iterable_and_keeps_its_texts_apart():
    texts = iter(["éca", "t cat", "", "é cat".encode(), "é cat"])
    assert Automaton(["cat"]).find_all_batch(texts) == [
        (),
        (Match(2, 5, 0),),
        (),
        (Match(3, 6, 0),),
        (Match(2, 5, 0),),
    ]


def test_edits_show_in_the_next_search_but_not_in_an_open_stream():
    automaton = Automaton(["a"])
    stream = automaton.stream()
    assert automaton.insert("é") == 1
    automaton.remove(0)
    assert automaton.find_all("aé") == [Match(1, 2, 1)]
    assert (automaton.pattern_count, automaton.pattern(1)) == (2, "é".encode())
    del automaton
    assert stream.feed("aé") == [Match(0, 1, 0)]


def test_a_stream_holds_back_what_may_change_and_starts_again_after_finish():
    stream = Automaton(["ab", "abc"], leftmost="longest").stream()
    assert stream.feed("é a") + stream.feed("b") == []
    assert stream.finish() == [Match(2, 4, 0)]
    assert stream.feed("é abc".encode()) + stream.finish() == [Match(3, 6, 1)]


def test_a_match_is_a_value():
    match = Match(start=1, end=2, pattern=3)
    assert (match.start, match.end, match.pattern) == tuple(match) == (1, 2, 3)
    assert {match, Match(1, 2, 3)} == {match}
    assert Match(0, 9, 9) < Match(1, 1, 9) < match < Match(1, 2, 4)
    with pytest.raises(AttributeError):
        match.start = 0


def test_error_is_a_value_error():
    assert issubclass(Error, ValueError)


def test_the_version_is_that_of_the_library_inside():
    assert acmatch.__version__ == importlib.metadata.version("acmatch")


def test_type_hints_resolve_at_run_time():
    for _, method in inspect.getmembers(Automaton, inspect.isfunction):
        assert "return" in typing.get_type_hints(method)


def test_the_examples_in_the_docstring_and_the_manual_are_true():
    manual = Path(__file__).parents[3] / "docs" / "python.md"
    for results in [doctest.testmod(acmatch), doctest.testfile(str(manual), False)]:
        assert results.attempted > results.failed == 0
