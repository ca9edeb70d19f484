"""Bad arguments get a clear exception, and change nothing."""

import pytest

from acmatch import Automaton, Error, Match, Stream

REFUSALS = [
    (lambda a: Automaton("cat"), TypeError, "put a single one in a list"),
    (lambda a: Automaton([1]), TypeError, "a pattern must be a str or a bytes-like object"),
    (lambda a: Automaton(["a", ""]), Error, "(?s)empty pattern.*in pattern number 1"),
    (lambda a: Automaton(["."], ignore="."), Error, "empty pattern"),
    (lambda a: Automaton([b"\xff"], fold="unicode"), Error, "not UTF-8"),
    (lambda a: Automaton(["\ud800"]), UnicodeEncodeError, "surrogates"),
    (lambda a: Automaton(ignore="\ud800"), UnicodeEncodeError, "surrogates"),
    (lambda a: Automaton(fold=True), ValueError, "fold must be one of None, 'ascii', 'unicode'"),
    (lambda a: Automaton(leftmost="last"), ValueError, "leftmost must be one of"),
    (lambda a: Automaton(memory_limit=0), ValueError, "positive"),
    (lambda a: Automaton(["cat"], memory_limit=10), Error, "memory limit"),
    (lambda a: a.insert(""), Error, "empty pattern"),
    (lambda a: a.remove(2), Error, "no pattern has this number"),
    (lambda a: a.remove(-1), Error, "no pattern has this number"),
    (lambda a: a.remove(1 << 32), Error, "no pattern has this number"),
    (lambda a: a.pattern(1 << 100), Error, "no pattern has this number"),
    (lambda a: a.remove("a"), TypeError, "integer"),
    (lambda a: a.find_all(None), TypeError, "str or a bytes-like object, not NoneType"),
    (lambda a: a.find_all(memoryview(b"abab")[::2]), BufferError, "contiguous"),
    (lambda a: a.find_all_batch("ab"), TypeError, "put a single one in a list"),
    (lambda a: a.find_all_batch(["a", 1]), TypeError, "not int"),
    (lambda a: a.find_all_batch(1), TypeError, "not iterable"),
    (lambda a: a.replace("ab", ["x"]), Error, "wrong number of replacements"),
    (lambda a: a.replace("ab", []), Error, "wrong number of replacements"),
    (lambda a: a.replace("ab", {"a": "x", "b": "y"}), TypeError, "list of them, not dict"),
    (lambda a: a.replace("ab", ["x", b"\xff"]), TypeError, "must be a str, not bytes"),
    (lambda a: a.replace(b"ab", [b"x", None]), TypeError, "not NoneType"),
    (lambda a: a.mask("ab", "**"), TypeError, "character"),
    (lambda a: a.mask("ab", "\ud800"), Error, "mask"),
    (lambda a: a.save("a\0b"), ValueError, "null"),
    (lambda a: a.stream().feed(1), TypeError, "not int"),
    (lambda a: Stream(), TypeError, "cannot create"),
]


@pytest.mark.parametrize(("call", "exception", "message"), REFUSALS)
def test_refusal(call, exception, message):
    automaton = Automaton(["a", "b"])
    with pytest.raises(exception, match=message):
        call(automaton)
    assert automaton.find_all("ab") == [Match(0, 1, 0), Match(1, 2, 1)]


def test_a_stream_refuses_a_chunk_of_the_other_kind_and_goes_on():
    stream = Automaton(["ab"]).stream()
    stream.feed("éa")
    with pytest.raises(TypeError, match="all str or all bytes-like"):
        stream.feed(b"b")
    assert stream.feed("b") == [Match(1, 3, 0)]


def test_an_edit_past_the_memory_limit_can_be_undone():
    automaton = Automaton(["a"], memory_limit=1 << 20)
    number = automaton.insert("abc" * 100_000)
    with pytest.raises(Error, match="memory limit"):
        automaton.count("a")
    automaton.remove(number)
    assert automaton.count("a") == 1
