"""The rules of edges and normalizing, the options of one pattern, streams, and live edits."""

import copy
import pickle
import sys
import threading
import tomllib
from pathlib import Path

import pytest

import acmatch
from acmatch import Automaton, Error, Match, Pattern

EDGES = [
    ({"whole_words": True}, "ab abc", [0]),
    ({"fold": "ascii"}, "é AB", [2]),
    ({"at_start": True}, "ab ab", [0]),
    ({"at_end": True}, "ab é ab", [5]),
    ({"whole_lines": True}, "ab é\nab\r\n", [5]),
    ({"whole_hosts": True}, "x.ab x-ab ab.c", [2]),
]


def starts(automaton, text, pattern=0):
    found, stream = automaton.find_all(text), automaton.stream()
    chunks = [text[at : at + 1] for at in range(len(text))]
    assert [m for chunk in chunks for m in stream.feed(chunk)] + stream.finish() == found
    return [m.start for m in found if m.pattern == pattern]


@pytest.mark.parametrize(("rule", "text", "expected"), EDGES, ids=str)
def test_a_rule_may_be_for_all_patterns_or_for_one(rule, text, expected):
    assert starts(Automaton(["ab"], **rule), text) == expected
    inserted = Automaton()
    inserted.insert("ab", **rule)
    inserted.insert("ab")
    for automaton in [Automaton([Pattern("ab", **rule), "ab"]), inserted]:
        assert starts(automaton, text) == expected
        assert len(starts(automaton, text, pattern=1)) == text.count("ab")
        assert automaton.options(0) == Pattern(b"ab", **rule)


def test_normalizing():
    text = "caf\u00e9 cafe\u0301 ｃａｆｅ"
    assert starts(Automaton(["café"], normalize=True), text) == [0, 5]
    assert starts(Automaton(["café"], ignore_accents=True), text) == [0, 5, 11]
    assert Automaton(["cafe"], ignore_accents=True).mask(text) == "**** ***** ****"


def test_any_space_counts_each_character_of_a_run():
    names, text = Automaton(["Ann Lee", "é "], any_space=True), "猫 Ann\u3000\r\nLee, AnnLee é\t "
    assert (starts(names, text), names.find_all(text)[1]) == ([2], Match(20, 23, 1))
    assert names.mask_column([text, "Ann", " Lee"]).to_list() == [
        "猫 *********, AnnLee ***",
        "Ann",
        " Lee",
    ]


def test_each_way_to_give_an_exception(tmp_path):
    inserted = Automaton(["rat"])
    inserted.insert("pirate", exception=True)
    inserted.save(tmp_path / "saved")
    for automaton in [
        Automaton(["rat"], exceptions=iter(["pirate"])),
        Automaton(["rat"], exceptions=[Pattern("pirate")]),
        Automaton(["rat", Pattern("pirate", exception=True)]),
        inserted,
        Automaton.load(tmp_path / "saved"),
    ]:
        text = "猫 pirate rat"
        assert starts(automaton, text) == [9] and automaton.count_each(text * 9000) == [9000, 0]
        assert automaton.options(1) == Pattern(b"pirate", exception=True)
        for replacement in ["cat", ["cat"], ["cat", "unused"], {0: "cat"}]:
            assert automaton.replace(text, replacement) == "猫 pirate cat"
        assert automaton.contains_column(["pi", "rat", "e", "pirate"]).to_list() == [0, 1, 0, 0]
        for replacement in [[], ["a", "b", "c"]]:
            with pytest.raises(Error, match="wrong number"):
                automaton.replace(text, replacement)
        automaton.remove(1)
        assert starts(automaton, text) == [4, 9]


def test_an_exception_keeps_its_own_options_and_a_bad_one_is_named():
    automaton = Automaton(["cat"], exceptions=[Pattern("catalog", whole_words=True)])
    assert starts(automaton, "catalog catalogue") == [8]
    with pytest.raises(Error, match="(?s)empty pattern.*in exception number 1"):
        Automaton(["cat"], exceptions=["catalog", ""])
    with pytest.raises(TypeError, match="exceptions must be an iterable"):
        Automaton(["cat"], exceptions="catalog")


def test_a_pattern_that_was_pickled_before_there_were_exceptions_loads():
    pickled = (
        b"\x80\x02cacmatch._pattern\nPattern\nq\x00)\x81q\x01]q\x02(X\x03\x00\x00\x00catq\x03K\x07"
        b"N\x89\x89\x88\x89\x89K\x00NNeb."
    )
    assert pickle.loads(pickled) == Pattern("cat", label=7, at_end=True)
    assert pickle.loads(pickle.dumps(Pattern("cat", exception=True))).exception


def test_windows_and_masks():
    patterns = [
        Pattern(b"ab", min_start=1, max_end=5, label="window"),
        Pattern(b"a\0\x40", mask=b"\xff\x00\xf0", label=7),
    ]
    automaton = pickle.loads(pickle.dumps(Automaton(patterns)))
    assert [automaton.options(number) for number in range(2)] == patterns
    for text in [b"ab ab abC", "ab ab abC"]:
        assert (starts(automaton, text), starts(automaton, text, pattern=1)) == ([3], [6])


@pytest.mark.parametrize("options", [{"min_start": 1}, {"max_end": 9}, {"mask": b"\xff\0"}])
def test_options_that_count_bytes_are_refused_where_characters_differ(search, options):
    automaton = Automaton(["é", Pattern("ab", **options)])
    with pytest.raises(Error, match="count bytes.*search bytes"):
        search(automaton, "éab")
    with pytest.raises(Error, match="row 1: .*count bytes"):
        automaton.count_column(["ab", "éab"])
    automaton.remove(1)
    assert search(automaton, "éab")


@pytest.mark.parametrize(
    ("options", "exception", "message"),
    [
        ({"fold": "unicode"}, ValueError, "fold of one pattern must be one of None, 'ascii'"),
        ({"min_start": -1}, ValueError, "min_start must be an offset"),
        ({"max_end": 2**64}, ValueError, "max_end must be an offset"),
        ({"mask": b"\xff"}, Error, "mask"),
        ({"mask": b"\0\0"}, Error, "mask"),
        ({"colour": 1}, TypeError, "colour"),
    ],
)
def test_bad_options_are_refused(options, exception, message):
    automaton = Automaton()
    with pytest.raises(exception, match=message):
        automaton.insert("ab", label=1, **options)
    assert (automaton.pattern_count, automaton.label(automaton.insert("ab"))) == (0, None)


@pytest.mark.parametrize("duplicate", [lambda stream: stream.copy(), copy.copy, copy.deepcopy])
def test_a_copy_of_a_stream_goes_on_from_the_same_place(duplicate):
    stream = Automaton(["猫a", "猫b"]).stream()
    stream.feed("é 猫")
    other = duplicate(stream)
    assert (stream.feed("a"), other.feed("b")) == ([Match(2, 4, 0)], [Match(2, 4, 1)])


def test_reset_drops_what_was_held_back():
    stream = Automaton(["ab", "abc"], leftmost="longest").stream()
    stream.feed("é ab")
    stream.reset()
    assert stream.feed(b"c abc") + stream.finish() == [Match(2, 5, 1)]


@pytest.mark.parametrize("unit", ["猫", b"x"])
def test_a_stream_settles_and_stays_small(unit):
    stream = Automaton(["cat"]).stream()
    for _ in range(3):
        stream.feed(unit * 100_000)
    assert 300_000 - 3 <= stream.settled <= 300_000
    assert 0 < stream.memory_usage() < 4096


def test_an_edit_does_not_wait_for_a_search_nor_change_its_result():
    # Each byte of the text is in many matches, so the search is slow.
    automaton = Automaton(["a" * length for length in range(1, 200)])
    rows, results = ["a" * 1000] * 400 + ["z"], []
    began = threading.Event()

    def announced():
        yield from rows
        began.set()

    searcher = threading.Thread(target=lambda: results.append(automaton.count_column(announced())))
    # With so long an interval, this thread goes on only once the search has released the GIL.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    searcher.start()
    began.wait()
    automaton.insert("z")
    was_searching = not results
    searcher.join()
    sys.setswitchinterval(interval)
    assert was_searching and automaton.contains("z")
    assert results[0].to_list()[-1] == 0


def test_merging_keeps_the_matches():
    automaton = Automaton([f"<{number}>" for number in range(1000)])
    automaton.insert("new")
    automaton.remove(1)
    before = automaton.find_all("<0><1>new")
    automaton.merge()
    assert automaton.find_all("<0><1>new") == before == [Match(0, 3, 0), Match(6, 9, 1000)]
    assert automaton.memory_usage() > 1000


def test_a_pickle_of_the_first_release_loads():
    automaton, found, error = pickle.loads((Path(__file__).parent / "1.0.pickle").read_bytes())
    assert automaton.find_all("gone É.té étés") == found == [Match(5, 9, 1)]
    assert (len(automaton), automaton.note, type(error)) == (1, "kept", Error)
    automaton.insert("abc" * 1_000_000)
    with pytest.raises(Error, match="memory limit"):
        automaton.count("a")


def test_the_package_has_the_version_of_the_library():
    manifest = tomllib.loads((Path(__file__).parents[3] / "Cargo.toml").read_text())
    assert acmatch.__version__ == manifest["workspace"]["package"]["version"]
