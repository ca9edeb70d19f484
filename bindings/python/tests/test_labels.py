"""Labels, and the forms of a replacement."""

import copy
import gc
import pickle
import weakref
from collections import UserList
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from acmatch import Automaton, Error, Match, Occurrence

KINDS = {"cat": "pet", "猫": "宠物", "cow": None, "ox": ""}
# What a file or a column keeps of them.
KEPT = ["pet", "宠物", None, None]
TEXT = "cat 猫 cow ox"


@pytest.mark.parametrize("labels", [KINDS, {**KINDS, "cat": 7, "猫": ["any", "object"]}])
def test_every_match_has_the_label_of_its_pattern(labels):
    original = Automaton(labels)
    for automaton in [original, pickle.loads(pickle.dumps(original)), copy.copy(original)]:
        for found in [
            automaton.find_all(TEXT),
            automaton.find_distinct(TEXT),
            automaton.find_all_batch([TEXT])[0],
            automaton.stream().feed(TEXT),
            pickle.loads(pickle.dumps(automaton.find_all(TEXT))),
        ]:
            assert [m.label for m in found] == list(labels.values())
        assert [automaton.label(number) for number in range(4)] == list(labels.values())


def test_a_label_is_shown_but_not_compared():
    [found] = Automaton(KINDS).find_all("cat")
    assert (found, tuple(found), hash(found)) == (Match(0, 3, 0), (0, 3, 0), hash(Match(0, 3, 0)))
    assert repr(found) == "Match(start=0, end=3, pattern=0, label='pet')"


@pytest.mark.parametrize("mapped", [False, True])
def test_a_file_keeps_the_labels_that_are_strings(mapped, tmp_path):
    Automaton({**KINDS, "cow": 7}).save(tmp_path / "saved")
    loaded = Automaton.load(tmp_path / "saved", mapped=mapped)
    assert (str(tmp_path) in Path("/proc/self/maps").read_text()) == mapped
    loaded.insert("hen", label="bird")
    assert [m.label for m in loaded.find_all(TEXT + " hen")] == [*KEPT, "bird"]


def test_a_column_has_the_labels_that_are_strings():
    found = Automaton({**KINDS, "cow": 7}).find_column([TEXT])
    assert [m.label for m in found.to_list()[0]] == KEPT
    assert [m["label"] for m in pl.Series(found)[0]] == KEPT
    numbered = pa.array(Automaton({"cow": 7}).find_column([TEXT]))
    assert numbered.type.value_type.names == ["start", "end", "pattern"]


def test_a_dict_of_empty_strings_deletes():
    fillers = {"um ": "", "er ": ""}
    assert Automaton(fillers).replace("um a er cat", fillers) == "a cat"


def test_a_stream_keeps_the_label_of_a_pattern_that_is_then_removed():
    automaton = Automaton({"a": "text", "b": 1})
    stream = automaton.stream()
    automaton.remove(0)
    automaton.remove(1)
    assert [m.label for m in stream.feed("ab")] == ["text", 1]
    with pytest.raises(Error, match="no pattern has this number"):
        automaton.label(1)


def test_a_label_that_leads_back_to_its_automaton_is_collected():
    class Owner:
        def __init__(self):
            self.automaton = Automaton({"cat": self})
            self.stream = self.automaton.stream()
            self.found = self.automaton.find_all("cat"), self.automaton.find_all_batch(["cat"])

    owner = weakref.ref(Owner())
    gc.collect()
    assert owner() is None


def test_len_counts_the_patterns_that_are_left():
    automaton = Automaton(["a", "b", "a"])
    automaton.remove(1)
    assert (len(automaton), len(copy.copy(automaton)), automaton.pattern_count) == (2, 2, 3)
    assert len(Automaton()) == 0 and Automaton()


@pytest.mark.parametrize(
    "replacement",
    [
        ["dog", "狗"],
        UserList(["dog", "狗"]),
        np.array(["dog", "狗"]),
        pd.Series(["dog", "狗"], index=[1, 0]),
        pd.Series(["dog", "狗"], index=["first row", "second row"]),
        pd.Series({"猫": "狗", "cat": "dog"}),
        pd.Series({"unused": None, "宠物": "狗", b"cat": "dog"}),
        pd.Series(["狗", "dog", "dog"], index=["猫", "cat", "cat"]),
        pl.Series(["dog", "狗"]),
        pa.array(["dog", "狗"]),
        {"cat": "dog", "猫": "狗"},
        {b"cat": "dog", "宠物": "狗", "unused": None},
        {"cat": "dog", "pet": "not this", "猫": "狗"},
        lambda found: ["dog", "狗"][found.pattern],
    ],
    ids=lambda value: type(value).__name__,
)
def test_every_form_of_replacement(replacement):
    automaton = Automaton({"cat": "pet", "猫": "宠物"}, fold="ascii")
    assert automaton.replace("猫 CAT 猫", replacement) == "狗 dog 狗"
    assert automaton.replace(b"a cat", replacement) == b"a dog"
    assert automaton.replace_column(["猫", "cat 猫"], replacement).to_list() == ["狗", "dog 狗"]


def test_a_dict_goes_by_number_only_where_there_are_no_labels():
    assert Automaton(["a", "b"]).replace("b", {1: "x"}) == "x"
    assert Automaton({"a": 1, "b": 0}).replace("ab", {0: "zero", 1: "one"}) == "onezero"
    with pytest.raises(KeyError, match="no replacement for the pattern 'a'"):
        Automaton({"a": 5, "b": 0}).replace("ab", {0: "zero"})


def test_a_series_whose_index_names_patterns_is_never_read_by_position():
    automaton = Automaton(["cat", "cow"])
    assert automaton.replace("cat", pd.Series({"cow": "COW", "cat": "CAT"})) == "CAT"
    with pytest.raises(KeyError, match="no replacement for the pattern 'cat'"):
        automaton.replace("cat", pd.Series({"cow": "COW", "hen": "HEN"}))
    with pytest.raises(ValueError, match="more than one replacement for 'cow'"):
        automaton.replace("cow", pd.Series(["1", "2"], index=["cow", "cow"]))
    # Unless each row stands where its pattern does.
    pets = Automaton({"cat": "pet", "dog": "pet"})
    assert pets.replace("dog cat", pd.Series(["1", "2"], index=["pet", "pet"])) == "2 1"


def test_many_patterns_each_get_their_own_replacement():
    words = [f"<{number}>" for number in range(5000)]
    automaton, numbers = Automaton(words), [word[1:-1] for word in words]
    for chosen in [[0, 4096, 0, 8, 4096], [*range(5000)] * 2]:
        text = "".join(words[number] for number in chosen)
        assert automaton.replace(text, numbers) == "".join(map(str, chosen))


def test_only_the_replacements_that_are_used_are_read():
    read = []

    class Noting(UserList):
        def __getitem__(self, position):
            read.append(position)
            return self.data[position]

    automaton = Automaton(["a", "b", "c"])
    assert automaton.replace("b", [None, "x", None]) == "x"
    assert (automaton.replace("bb", Noting("xyz")), read) == ("yy", [1])


def test_a_function_sees_each_replaced_match_and_may_edit():
    automaton, seen = Automaton({"ca": 1, "cat": 2}, fold="ascii"), []

    def note(found):
        seen.append(found)
        automaton.insert("é")
        return found.text[::-1]

    assert automaton.replace("é CAT ca", note) == "é TAC ac"
    assert seen == [Occurrence(2, 5, 1, 2, "CAT"), Occurrence(6, 8, 0, 1, "ca")]


@pytest.mark.parametrize(
    ("replacement", "exception", "message"),
    [
        (lambda found: None, TypeError, "must be a str, not NoneType"),
        (lambda found: 1 / 0, ZeroDivisionError, "division"),
        ({"x", "y"}, TypeError, "a string, a list, a dict or a function, not set"),
        (pd.DataFrame({"x": [], "y": []}), TypeError, "must not be a table"),
        (["x"], Error, "wrong number of replacements"),
    ],
)
def test_a_bad_replacement_is_refused(replacement, exception, message):
    automaton = Automaton(["a", "b"])
    with pytest.raises(exception, match=message):
        automaton.replace("ab", replacement)
    with pytest.raises(exception, match=message):
        automaton.replace_column(["ab"], replacement)
