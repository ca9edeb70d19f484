"""The column calls in polars expressions."""

import pickle

import polars as pl
import pytest

from acmatch import Automaton

ROWS = ["a cat", None, "", "😀 猫 cat", "dog"]
CALLS = {
    "contains": (),
    "count": (),
    "find": (),
    "replace": ({"cat": "dog", "猫": "狗"},),
    "mask": ("█",),
}


@pytest.fixture
def pets():
    return Automaton({"cat": "pet", "猫": "宠物"})


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("dtype", [pl.String, pl.Binary, pl.Categorical], ids=str)
@pytest.mark.parametrize("name", CALLS)
def test_an_expression_gives_what_its_series_gives(pets, name, dtype, engine):
    call = getattr(pets, f"{name}_column")
    rows = pl.Series("t", ROWS).cast(dtype)
    expected = pl.Series(call(rows, *CALLS[name])).to_frame("t")
    for count in [5, 0]:
        query = rows[:count].to_frame().lazy().select(call(pl.col("t"), *CALLS[name]))
        assert query.collect_schema() == expected.schema
        assert query.collect(engine=engine).equals(expected[:count])


def test_it_filters_groups_and_looks_into_lists(pets):
    frame, text = pl.DataFrame({"t": ROWS, "group": [1, 1, 2, 2, 2]}), pl.col("t")
    assert frame.filter(pets.contains_column(text))["t"].to_list() == ["a cat", "😀 猫 cat"]
    sums = frame.group_by("group").agg(pets.count_column(text).sum()).sort("group")
    assert sums["t"].to_list() == [1, 2]
    words = text.str.split(" ").list.eval(pets.mask_column(pl.element()))
    assert frame.select(words)["t"][0].to_list() == ["a", "***"]


def test_a_stream_is_searched_a_batch_at_a_time(pets, tmp_path):
    pl.DataFrame({"t": ROWS * 100_000}).write_parquet(tmp_path / "in", row_group_size=10_000)
    replaced = []
    masked = pets.replace_column(pl.col("t"), lambda found: replaced.append(found) or "")
    query = pl.scan_parquet(tmp_path / "in").select(masked).filter(pl.col("t") == "a ").head(1)
    assert query.collect(engine="streaming").item() == "a "
    assert 0 < len(replaced) < 300_000


def test_it_keeps_the_patterns_that_it_was_made_with(pets):
    counts = pets.count_column(pl.col("t"))
    pets.insert("dog")
    assert pl.DataFrame({"t": ROWS}).select(counts)["t"].to_list() == [1, None, 0, 2, 0]


def test_it_pickles(pets):
    masked = pickle.loads(pickle.dumps(pets.mask_column(pl.col("t"))))
    assert pl.DataFrame({"t": ["a cat"]}).select(masked).item() == "a ***"


def test_a_column_of_numbers_is_refused(pets):
    with pytest.raises(TypeError, match="not int"):
        pl.DataFrame({"t": [1]}).select(pets.count_column(pl.col("t")))
