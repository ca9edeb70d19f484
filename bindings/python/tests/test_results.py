"""What can be done with a Column."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from acmatch import Automaton, Column, Match

PETS = Automaton({"cat": "pet", "猫": None})
ROWS = ["a cat", None, "", "😀 猫 cat", "dog", "猫", None, "ca", "cat", "t"]
RESULTS = {
    "contains": PETS.contains_column(ROWS),
    "count": PETS.count_column(ROWS),
    "find": PETS.find_column(ROWS),
    "find, no labels": Automaton(["cat"]).find_column(ROWS),
    "str": PETS.mask_column(ROWS),
    "bytes": PETS.mask_column([row if row is None else row.encode() for row in ROWS]),
}


@pytest.fixture(params=RESULTS)
def result(request):
    return RESULTS[request.param]


def test_it_is_indexed_like_a_list(result):
    rows = result.to_list()
    assert [result[at] for at in range(-10, 10)] == rows * 2
    assert result[np.int64(3)] == rows[3] and list(reversed(result)) == rows[::-1]
    for part in [np.s_[3:], np.s_[::-3], np.s_[5:2], np.s_[-99:99], np.s_[2:6]]:
        assert repr(result[part].to_list()) == repr(rows[part])
        assert pa.array(result[part]).equals(pa.array(result)[part])
    for at in [10, -11, 2**70]:
        with pytest.raises(IndexError):
            result[at]
    with pytest.raises(TypeError):
        result["start"]


def test_a_long_one_is_iterated_to_its_end():
    assert list(PETS.count_column(["cat", None, ""] * 1000)) == [1, None, 0] * 1000


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_it_pickles(result, protocol):
    for column in [result, result[3:6], result[:0]]:
        loaded = pickle.loads(pickle.dumps(column, protocol))
        assert type(loaded) is Column and pa.array(loaded).equals(pa.array(column))


def test_a_process_pool_returns_it():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(PETS.find_column, ROWS).result().to_list() == RESULTS["find"].to_list()


def test_the_form_of_its_pickle_is_fixed():
    def int64(*numbers):
        return np.array(numbers, "<i8").tobytes()

    labels = ("str", 1, None, [int64(0, 3), b"pet"], None)
    for column, state in [
        (PETS.contains_column(["", "cat"]), ("bool", 2, None, [b"\x02"], None)),
        (PETS.count_column(["cat", None]), ("int64", 2, b"\x01", [int64(1, 0)], None)),
        (PETS.mask_column([b"cat"]), ("bytes", 1, None, [int64(0, 3), b"***"], None)),
        (
            PETS.find_column(["a cat"]),
            ("matches", 1, None, [int64(0, 1), int64(2), int64(5), bytes(4)], labels),
        ),
    ]:
        assert column.__reduce_ex__(4)[1:3] == ((Column,), state)
    assert b"_column" not in pickle.dumps(column)


def test_a_damaged_pickle_is_refused_or_gives_a_sound_array(result):
    name, count, valid, buffers, labels = result.__getstate__()
    states = [(name, count + 8, valid, buffers, labels), (name, count, b"", buffers, labels)]
    for which, buffer in enumerate(buffers):
        flips = [buffer[:at] + b"\xf7" + buffer[at + 1 :] for at in range(len(buffer))]
        for damaged in [buffer[:-1], buffer + bytes(8), *flips]:
            changed = [*buffers[:which], damaged, *buffers[which + 1 :]]
            states.append((name, count, valid, changed, labels))
    refused = 0
    for state in states:
        column = Column.__new__(Column)
        try:
            column.__setstate__(state)
        except ValueError:
            refused += 1
        else:
            pa.array(column).validate(full=True)
            assert len(column.to_list()) == count
    assert refused >= 4


def test_numpy_gets_one_row_for_each(result):
    array = np.asarray(result)
    assert (array.shape, array.dtype, array.tolist()) == ((10,), object, result.to_list())


def test_numpy_gets_booleans_and_counts_as_such():
    rows = ["cat cat", "dog"] * 5
    found, counts = np.asarray(PETS.contains_column(rows)), np.asarray(PETS.count_column(rows))
    assert (found.dtype, found.tolist()) == (bool, [True, False] * 5)
    assert (counts.dtype, counts.tolist(), counts.flags.writeable) == ("int64", [2, 0] * 5, True)
    assert np.asarray(PETS.find_column(["cat", "cat"])).shape == (2,)
    assert np.asarray(PETS.contains_column([])).shape == (0,)
    assert np.isnan(np.asarray(RESULTS["count"], float)).sum() == 2
    with pytest.raises(ValueError, match="without a copy"):
        np.asarray(RESULTS["count"], copy=False)


def test_pandas_keeps_nulls_and_takes_an_index(result):
    series = result.to_pandas(index=range(10, 0, -1))
    assert series.isna().tolist() == [row is None for row in ROWS]
    assert pa.array(series).to_pylist() == pa.array(result).to_pylist()
    assert (series.index[0], result.to_pandas().index[0], len(result[:0].to_pandas())) == (10, 0, 0)
    for column in [result, result[:1]]:
        with pytest.raises(ValueError, match="[Ll]ength"):
            column.to_pandas(index=[1, 2])


def test_the_types_in_pandas():
    types = [RESULTS[name].to_pandas().dtype for name in ["contains", "count", "str", "bytes"]]
    assert types == ["boolean", "Int64", "string", pd.ArrowDtype(pa.large_binary())]


def test_a_requested_schema_is_given():
    match = pa.struct({"start": pa.int32(), "end": pa.int32(), "pattern": pa.int32()})
    types = {"count": pa.int8(), "str": pa.string(), "find, no labels": pa.list_(match)}
    types |= {"contains": pa.bool_(), "bytes": pa.binary()}
    table = pa.table({name: RESULTS[name] for name in types}, schema=pa.schema(types))
    assert table.schema == pa.schema(types)
    assert table.to_pydict() == {name: pa.array(RESULTS[name]).to_pylist() for name in types}
    with pytest.raises(ValueError, match="not in range"):
        pa.array(PETS.count_column(["cat" * 200]), pa.int8())


def test_only_a_call_makes_one():
    with pytest.raises(TypeError, match="only a column call"):
        Column([Match(0, 1, 0)])
