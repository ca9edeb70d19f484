"""A column or a table where one text belongs gets the right answer, or is refused."""

import array
import ctypes

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from acmatch import Automaton, Match

PETS = Automaton(["cat", "dog"])
COLUMNS = [
    np.array(["cat", "dog"]),
    np.array([b"c", b"a", b"t"]),
    np.array(["cat", "dog"], dtype=object),
    np.array(["cat", "dog"], dtype="T"),
    np.array(["cat", "x", "dog"])[::2],
    np.array([("cat", 1)], dtype=[("name", "O"), ("age", "i4")]),
    pd.Series(["cat"]),
    pl.Series(["cat"]),
    pa.array(["cat"]),
    ["cat"],
]
TABLES = [pd.DataFrame({"cat": ["x"]}), pl.DataFrame({"cat": ["x"]}), pa.table({"cat": ["x"]})]


@pytest.mark.parametrize("column", COLUMNS)
def test_a_column_is_not_one_text(search, column):
    with pytest.raises(TypeError, match="for many texts, call "):
        search(PETS, column)
    with pytest.raises(TypeError, match="a pattern must be a str"):
        Automaton([column])


@pytest.mark.parametrize("name", ["contains", "count", "mask"])
def test_the_refusal_names_the_call_to_use(name):
    with pytest.raises(TypeError, match=f"call {name}_column$"):
        getattr(PETS, name)(COLUMNS[0])


@pytest.mark.parametrize(
    "wide", [array.array("u", "cat"), (ctypes.c_char_p * 1)(b"cat"), np.int64(1)]
)
def test_other_buffers_that_are_no_text_are_refused(wide):
    with pytest.raises(TypeError, match="str or a bytes-like object"):
        PETS.contains(wide)


@pytest.mark.parametrize(
    "buffer",
    [
        np.frombuffer(b"cat ", np.uint8).reshape(2, 2),
        np.frombuffer(b"cat ", np.uint16),
        np.frombuffer(b"cat ", [("Our", "u2"), ("tag", "S2")]),
        ctypes.create_string_buffer(b"cat"),
    ],
)
def test_plain_data_is_still_searched_as_its_bytes(buffer):
    assert PETS.find_all(buffer) == [Match(0, 3, 0)]


@pytest.mark.parametrize("text", ["猫 cat", "a cat", "猫 cat".encode()])
def test_an_item_of_an_arrow_array_is_what_it_holds(search, text):
    views = pa.string_view() if isinstance(text, str) else pa.binary_view()
    for rows in [pa.array([text]), pa.array([text], views), pa.array([text]).dictionary_encode()]:
        assert search(PETS, rows[0]) == search(PETS, text)
        assert PETS.find_all_batch(list(rows)) == PETS.find_all_batch([text])
        assert Automaton(list(rows)).count(text) == 1
        assert PETS.replace(text, rows[0]) == PETS.replace(text, text)
    for item in [pa.scalar(None, pa.string()), pa.scalar(1)]:
        with pytest.raises(TypeError, match="str or a bytes-like object"):
            search(PETS, item)


def test_an_array_of_replacements_is_a_list_of_them():
    assert PETS.replace(b"cat dog", np.array([b"a", b"b"])) == b"a b"


@pytest.mark.parametrize("table", TABLES, ids=type)
def test_a_table_is_neither_texts_nor_patterns(table):
    with pytest.raises(TypeError, match="call find_column with one of its columns"):
        PETS.find_all_batch(table)
    with pytest.raises(TypeError, match="patterns must not be a table"):
        Automaton(table)


@pytest.mark.parametrize("kind", [np.array, pd.Series, pl.Series, pa.array])
def test_a_column_is_both(kind):
    assert Automaton(kind(["cat"])).find_all_batch(kind(["é cat"])) == [(Match(2, 5, 0),)]


def test_a_bad_row_of_a_batch_is_named():
    with pytest.raises(TypeError, match="row 2: .* not NoneType"):
        PETS.find_all_batch(["cat", "dog", None])
