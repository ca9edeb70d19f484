"""A column call gives, for each row, what the call for one text gives."""

import random
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from acmatch import Automaton, Column, Error, Match, Pattern

PETS = Automaton(["cat", "猫"])
ROWS = ["a cat", None, "", "😀 猫, and a cat in a row too long for a view", "ca", "t", None, "猫猫"]
BYTES = [row if row is None else row.encode() for row in ROWS]

CALLS = {
    "contains": ("contains", ()),
    "count": ("count", ()),
    "find": ("find_all", ()),
    "replace": ("replace", (lambda found: found.text * 2,)),
    "mask": ("mask", ("█",)),
}


def check_every_call(automaton, make_column, rows):
    for name, (single, arguments) in CALLS.items():
        result = getattr(automaton, f"{name}_column")(make_column(), *arguments)
        call = getattr(automaton, single)
        assert result.to_list() == [None if row is None else call(row, *arguments) for row in rows]
        pa.array(result).validate(full=True)


def in_chunks(rows, kind):
    padded = pa.array([rows[0], None, rows[3], *rows, rows[0]], kind)
    return pa.chunked_array([padded[3:4], padded[4:4], padded[4:9], padded[9:-1]])


def from_duckdb(rows):
    return duckdb.connect().from_arrow(pa.table({"text": rows}))


SOURCES = {
    "list": list,
    "generator": iter,
    "numpy": lambda rows: np.array(rows, dtype=object),
    "polars": pl.Series,
    "polars, chunked": lambda rows: pl.concat([pl.Series(rows[:3]), pl.Series(rows)[3:]]),
    "polars table": lambda rows: pl.DataFrame({"text": rows}),
    "pandas": pd.Series,
    "pandas objects": lambda rows: pd.Series(rows, dtype=object, index=range(8, 0, -1)),
    "pandas frame, filtered": lambda rows: pd.DataFrame({"text": rows}, [0, 2, 3, 5, 6, 7, 8, 9]),
    "pyarrow scalars": lambda rows: list(pa.array(rows)),
    "pandas index": pd.Index,
    "pandas categories": lambda rows: pd.Series(rows, dtype="category"),
    "pyarrow": pa.array,
    "pyarrow, sliced": lambda rows: pa.array(rows[:3] + rows)[3:],
    "pyarrow dictionary": lambda rows: pa.array(rows).dictionary_encode(null_encoding="encode"),
    "pyarrow struct": lambda rows: pa.array([None] + [r if r is None else {"a": r} for r in rows])[
        1:
    ],
    "duckdb": from_duckdb,
}


@pytest.mark.parametrize("rows", [ROWS, BYTES], ids=["str", "bytes"])
@pytest.mark.parametrize("source", SOURCES)
def test_every_source(source, rows):
    check_every_call(PETS, lambda: SOURCES[source](rows), rows)


@pytest.mark.parametrize(
    ("kind", "rows"),
    [(kind, ROWS) for kind in [pa.string(), pa.large_string(), pa.string_view()]]
    + [(kind, BYTES) for kind in [pa.binary(), pa.large_binary(), pa.binary_view()]]
    + [(pa.binary(3), [b"cat", None, "猫".encode(), b"dog"] * 2)],
    ids=lambda value: str(value) if isinstance(value, pa.DataType) else "",
)
def test_every_layout_in_sliced_chunks(kind, rows):
    check_every_call(PETS, lambda: in_chunks(rows, kind), rows)


@pytest.mark.parametrize(
    ("column", "rows"),
    [
        (np.array(["cat", "é dog"]), ["cat", "é dog"]),
        (np.array([b"cat", b"a"]), [b"cat", b"a"]),
        (np.array(["cat", "猫"], dtype="T"), ["cat", "猫"]),
        (pl.Series(ROWS, dtype=pl.Categorical), ROWS),
        (pd.array(ROWS, dtype="string"), ROWS),
        (pd.Series([np.nan]), [None]),
        (pa.nulls(2), [None, None]),
        (pl.Series([None, None]), [None, None]),
        (pa.array([None], pa.string()).dictionary_encode(), [None]),
        (pa.chunked_array([], pa.string()), []),
        (pl.Series([], dtype=pl.String), []),
        ([], []),
        (PETS.mask_column(["cat", "dog"], "猫"), ["猫猫猫", "dog"]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_unusual_columns(column, rows):
    check_every_call(PETS, lambda: column, rows)


def test_what_lies_under_a_null_is_not_searched():
    _, offsets, data = pa.array(["cat", "cat"]).buffers()
    column = pa.Array.from_buffers(pa.string(), 2, [pa.py_buffer(b"\x02"), offsets, data])
    seen = []
    assert PETS.replace_column(column, lambda found: seen.append(found) or "").to_list() == [
        None,
        "",
    ]
    assert len(seen) == 1


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"leftmost": "longest"},
        {"leftmost": "first", "fold": "ascii"},
        {"whole_words": True},
        {"fold": "unicode", "ignore": "."},
        {"ignore_accents": True},
        {"at_start": True},
        {"at_end": True},
        {"whole_lines": True},
        {"whole_hosts": True},
    ],
    ids=str,
)
def test_rows_of_every_length_under_every_rule(rules):
    chance = random.Random(str(rules))
    patterns = ["".join(chance.choices("aké", k=chance.randint(1, 4))) for _ in range(6)]
    # Enough short rows for several blocks, then rows that are searched one by one, and without a copy.
    lengths = [chance.randrange(40) for _ in range(4000)] + [70_000, 3, 70_000] + [3000] * 3
    rows = ["".join(chance.choices("aakéÉ\u212a. \n", k=length)) for length in lengths]
    check_every_call(Automaton(patterns, **rules), lambda: pl.Series(rows), rows)


def test_windows_count_from_the_start_of_each_row():
    automaton = Automaton([Pattern("a", max_end=2), Pattern("b", min_start=1, at_end=True), "ab"])
    for padding in ["", "x" * 300]:
        rows = [row + padding for row in ["aaa", "b", "xab", "xxa", "ab", "a"]] * 50
        check_every_call(automaton, rows.copy, rows)
    assert automaton.count_column(["aaa", "b", "xab", "xxa"]).to_list() == [2, 0, 3, 0]


def test_the_table_libraries_take_the_results():
    for name, (_, arguments) in CALLS.items():
        result = getattr(PETS, f"{name}_column")(ROWS, *arguments)
        expected = result.to_list()
        if name == "find":
            fields = ["start", "end", "pattern"]
            expected = [
                row and [dict(zip(fields, m, strict=True)) for m in row] for row in expected
            ]
        assert pl.Series(result).to_list() == pa.chunked_array(result).to_pylist() == expected
        assert pd.Series.from_arrow(result).isna().tolist() == [row is None for row in ROWS]


def test_a_result_is_sized_and_iterable():
    result = PETS.count_column(["cat"] * 12)
    assert (type(result), len(result), sum(result)) == (Column, 12, 12)
    assert repr(result) == "Column([1, 1, 1, 1, 1, 1, 1, 1, 1, 1] and 2 more)"
    assert repr(PETS.find_column(["cat", None])) == f"Column({[[Match(0, 3, 0)], None]})"


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (["cat", None, 1], "row 2: expected a str, a bytes-like object or None, not int"),
        (["cat", b"cat"], "row 1: the rows must be all str or all bytes-like"),
        (pd.Series(["cat", "dog", 1.5]), "row 2: .* not float"),
        (pd.Series(["猫 cat", b"cat"]), "row 1: the rows must be all str or all bytes-like"),
        (pd.Index(["猫 cat", b"cat"]), "row 1: the rows must be all str"),
        (pd.Series(["猫 cat", b"cat"], dtype="category"), "row 1: the rows must be all str"),
        (pd.DataFrame({"text": [b"cat", "猫 cat"]}), "row 1: the rows must be all str"),
        (pd.DataFrame({"cat": ["a"], "dog": ["b"]}, ["x"]), "not a table of 2"),
        (pd.DataFrame(index=["cat"]), "not a table of 0"),
        (np.array([1, 2]), "row 0: .* not int64"),
        (np.array([["cat"]]), "row 0: .* not ndarray"),
        (pa.array([1]), "strings or bytes, not of Int64"),
        (pl.Series([object()], dtype=pl.Object), "row 0: .* not object"),
        (pl.Series([object()], dtype=pl.Object).to_frame(), "not of objects"),
        (pl.DataFrame({"cat": ["a"], "dog": ["b"]}), "not a table of 2"),
        (pl.LazyFrame({"cat": ["a"]}), "must not be a table"),
        ({"cat": ["a"]}, "must not be a dict"),
        ("cat", "put a single one in a list"),
        (None, "not iterable"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_no_column_of_texts_is_refused(column, message):
    with pytest.raises(TypeError, match=message):
        PETS.contains_column(column)


def test_a_row_that_arrow_cannot_hold_is_named():
    assert PETS.find_column(["", "\udc80cat"]).to_list() == [[], [Match(1, 4, 0)]]
    with pytest.raises(ValueError, match="row 1: it is not UTF-8"):
        PETS.mask_column(["é", "\udc80cat"])


def test_a_row_outside_its_buffer_is_named():
    offsets = pa.py_buffer(np.array([0, 1, 99, 3], dtype=np.int32))
    column = pa.Array.from_buffers(pa.string(), 3, [None, offsets, pa.py_buffer(b"cat")])
    with pytest.raises(ValueError, match="row 1: it lies outside"):
        PETS.count_column(column)


def test_a_producer_that_fails_or_is_spent_is_an_error():
    def batches():
        yield pa.record_batch({"text": ["cat"]})
        raise OSError("the disk is gone")

    reader = pa.RecordBatchReader.from_batches(pa.schema({"text": pa.string()}), batches())
    with pytest.raises(ValueError, match="the disk is gone"):
        PETS.count_column(reader)

    class Once:
        capsules = pa.array(["cat"]).__arrow_c_array__()

        def __arrow_c_array__(self):
            return self.capsules

    assert PETS.count_column(Once()).to_list() == [1]
    with pytest.raises(ValueError, match="already consumed"):
        PETS.count_column(Once())


def test_strings_are_refused_while_a_pattern_could_split_a_character():
    automaton = Automaton([b"\xa9"])
    assert automaton.count_column(["é".encode()]).to_list() == [1]
    for name, (_, arguments) in CALLS.items():
        with pytest.raises(Error, match="not UTF-8"):
            getattr(automaton, f"{name}_column")(["é"], *arguments)


@pytest.mark.parametrize(
    "column",
    [[], [None], pa.nulls(2), pl.Series([None]), pd.Series([], dtype=object), pd.Series([np.nan])],
    ids=lambda column: type(column).__name__,
)
def test_a_column_with_no_text_and_no_type_may_be_bytes(column):
    automaton = Automaton([b"\xa9"])
    check_every_call(automaton, lambda: column, [None] * len(column))
    for result in [automaton.mask_column(column), PETS.replace_column(column, b"\xff")]:
        assert pa.array(result).type == pa.large_binary()


def test_a_column_of_strings_that_are_all_null_suits_any_patterns():
    masked = Automaton([b"\xa9"]).mask_column(pa.array([None], pa.string()))
    assert pa.array(masked).equals(pa.array([None], pa.large_string()))


def test_the_memory_of_a_column_is_given_back():
    before = pa.total_allocated_bytes()
    result = PETS.mask_column(pa.chunked_array([["cat"] * 1000] * 2))
    PETS.count_column(pa.array(["cat"] * 1000))
    assert (len(result), pa.total_allocated_bytes()) == (2000, before)


def run(*arguments):
    return subprocess.check_output([sys.executable, *arguments], encoding="utf-8", timeout=120)


def test_a_pandas_series_needs_no_pyarrow():
    program = """if True:
        import sys
        sys.modules["pyarrow"] = None
        import acmatch, pandas
        pets, rows = acmatch.Automaton(["cat"]), pandas.Series(["cat", None])
        print(pets.count_column(rows))
        for call in [pets.contains_column, pets.count_column, pets.mask_column, pets.find_column]:
            series = call(rows).to_pandas()
            print(series.dtype, series.tolist())
        assert "polars" not in sys.modules
    """
    assert run("-c", program).splitlines() == [
        "Column([1, None])",
        "boolean [True, <NA>]",
        "Int64 [1, <NA>]",
        "string ['***', <NA>]",
        "object [[Match(start=0, end=3, pattern=0)], None]",
    ]


def test_the_dask_example_redacts_every_partition(tmp_path):
    (tmp_path / "words").write_text("cat\n猫\n", encoding="utf-8")
    (tmp_path / "in").mkdir()
    for part in range(4):
        table = pl.DataFrame({"part": [part] * 3, "text": ["Cat cats 猫", None, "dog"]})
        table.write_parquet(tmp_path / "in" / f"{part}.parquet")
    example = Path(__file__).parent.parent / "examples" / "redact_with_dask.py"
    run(example, tmp_path / "words", tmp_path / "in", tmp_path / "out")
    parts = [pl.read_parquet(file) for file in sorted((tmp_path / "out").iterdir())]
    assert [part.select("part", "text", "matches").rows() for part in parts] == [
        [(part, "*** cats *", 2), (part, None, None), (part, "dog", 0)] for part in range(4)
    ]


def test_the_benchmark_agrees_with_polars(tmp_path):
    (tmp_path / "english.text").write_bytes(b"ushers\n\xe9 She\nhe\n" * 100)
    for name in ["words-50", "words-1k", "words-10k"]:
        (tmp_path / f"{name}.patterns").write_text("he\nshe\nhers")
    table = run(Path(__file__).parents[3] / "bench" / "columns.py", tmp_path, "--rounds", "1")
    assert table.count("| words-") == 24
