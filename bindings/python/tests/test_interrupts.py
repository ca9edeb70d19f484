"""A signal is heard in the middle of every long call.

The timer counts CPU time, so a busy machine changes nothing. Each search here would take many seconds.
"""

import mmap
import os
import pickle
import random
import signal
import threading
import time
from contextlib import contextmanager, suppress
from itertools import repeat

import numpy as np
import pyarrow as pa
import pytest

from acmatch import Automaton, Match

# As whole words, these are all tried at the end of each word of "aa aa aa ...", and all fail.
NEAR_MISSES = ["a" + " aa" * count for count in range(1000)]


@pytest.fixture(scope="module")
def slow():
    return Automaton(["猫b", *NEAR_MISSES], whole_words=True)


@contextmanager
def timer(handler, interval=0):
    previous = signal.signal(signal.SIGPROF, handler)
    signal.setitimer(signal.ITIMER_PROF, 0.02, interval)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def interrupt(call):
    began = time.process_time()
    with timer(signal.default_int_handler), pytest.raises(KeyboardInterrupt):
        call()
    assert time.process_time() - began < 1


def workers():
    """How many of the package's own threads are running."""
    count = 0
    for thread in os.listdir("/proc/self/task"):
        with suppress(OSError), open(f"/proc/self/task/{thread}/comm") as name:
            count += name.read() == "acmatch\n"
    return count


def wait_for_workers():
    while workers():
        time.sleep(0.01)


def test_a_long_text_without_a_match(search):
    # It reads as zeros and takes no memory. The pattern is tried at each of them.
    automaton = Automaton([b"\0" * 50], whole_lines=True)
    with mmap.mmap(-1, 2 << 30, mmap.MAP_PRIVATE, mmap.PROT_READ) as text:
        interrupt(lambda: search(automaton, text))


def test_a_text_whose_every_byte_is_slow(slow, search):
    interrupt(lambda: search(slow, "aa " * 3_000_000))


COLUMN_CALLS = {
    "contains": Automaton.contains_column,
    "count": Automaton.count_column,
    "find": Automaton.find_column,
    "replace": lambda automaton, rows: automaton.replace_column(rows, ""),
    "mask": Automaton.mask_column,
    "batch": Automaton.find_all_batch,
}


@pytest.mark.parametrize("length", [600, 6000, 3_000_000])
@pytest.mark.parametrize("call", COLUMN_CALLS)
def test_a_column(slow, call, length):
    rows = ["aa " * length] * (6_000_000 // length)
    interrupt(lambda: COLUMN_CALLS[call](slow, rows))


@pytest.mark.parametrize("call", COLUMN_CALLS)
def test_reading_rows_that_run_no_python(call):
    interrupt(lambda: COLUMN_CALLS[call](Automaton(["a"]), repeat("", 200_000_000)))


def test_a_column_that_repeats_one_row():
    keys = pa.array(np.zeros(1_000_000, np.int8))
    rows = pa.DictionaryArray.from_arrays(keys, ["a" * 100_000])
    interrupt(lambda: Automaton(["a"]).count_column(rows))


def test_short_rows_with_many_matches():
    automaton = Automaton(["a"] * 100_000)
    interrupt(lambda: automaton.count_column(["a" * 1000] * 60))
    interrupt(lambda: automaton.mask_column(["a" * 60_000]))


@pytest.fixture(scope="module")
def digests():
    chance = random.Random(1)
    return [chance.randbytes(32).hex() for _ in range(400_000)]


def test_a_build_goes_on_and_the_next_call_has_it(digests):
    automaton = Automaton()
    for digest in digests:
        automaton.insert(digest)
    interrupt(lambda: automaton.count("a"))
    interrupt(lambda: len(automaton))
    assert workers() == 1
    assert automaton.find_all(digests[7]) == [Match(0, 64, 7)]

    automaton.remove(0)
    for rebuild in [lambda: pickle.dumps(automaton), automaton.merge]:
        wait_for_workers()
        interrupt(rebuild)
        assert workers() == 1
    assert pickle.loads(pickle.dumps(automaton)).count(digests[0] + digests[1]) == 1


def test_a_pipe_that_nobody_opens(tmp_path):
    pipe, automaton = tmp_path / "pipe", Automaton(["first"])
    os.mkfifo(pipe)

    def ctrl_c_once_it_waits():
        while not workers():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGUSR1)

    def ctrl_c_in(call):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, ctrl_c_once_it_waits).start()
            call()

    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        ctrl_c_in(lambda: Automaton.load(pipe))
        pipe.write_bytes(b"")
        wait_for_workers()
        ctrl_c_in(lambda: automaton.save(pipe))
        # A second save waits for the first, so that it cannot be overtaken.
        ctrl_c_in(lambda: Automaton(["second"]).save(pipe))
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert workers() == 1
    assert Automaton.load(pipe).pattern(0) == b"first"


def test_an_interrupted_feed_leaves_the_stream_as_it_was(slow):
    stream = slow.stream()
    stream.feed("é 猫")
    interrupt(lambda: stream.feed("aa " * 3_000_000))
    assert stream.feed("b") + stream.finish() == [Match(2, 4, 0)]


def test_a_handler_may_use_the_stream_that_it_interrupts(slow):
    stream, seen = slow.stream(), []

    def feed_first(*_):
        seen.append(stream.settled)
        stream.feed("é ")

    with timer(feed_first):
        found = stream.feed("aa " * 100_000 + "猫b é")
    assert (seen, found) == ([0], [Match(300_002, 300_004, 0)])


def test_a_long_text_is_still_counted_without_visiting_each_match():
    # There are a million million of them.
    automaton, text = Automaton(["a"] * 100_000), "a" * 10_000_000
    assert automaton.count(text) == automaton.count_column([text])[0] == 10**12
    assert automaton.count_each(text) == [10_000_000] * 100_000
    assert len(automaton.find_distinct(text)) == 100_000
    assert automaton.mask(text, "b") == automaton.replace(text, "b") == "b" * 10_000_000


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"leftmost": "first"},
        {"whole_words": True},
        {"ignore_accents": True, "ignore": "."},
        {"exceptions": ["aaé", "猫a", "aa"]},
        {"any_space": True},
    ],
    ids=str,
)
def test_a_long_text_gives_the_matches_of_its_lines(rules):
    chance = random.Random(str(rules))
    automaton = Automaton(["a", "aé", "猫a", "é猫猫", "aaa"], **rules)
    lines = ["".join(chance.choices("aaé猫 .", k=99)) + "\n" for _ in range(2000)]
    text, stream = "".join(lines), automaton.stream()
    expected = [
        Match(100 * number + m.start, 100 * number + m.end, m.pattern)
        for number, line in enumerate(lines)
        for m in automaton.find_all(line)
    ]
    assert automaton.find_all(text) == stream.feed(text) + stream.finish() == expected
    batch = automaton.find_all_batch(["a", text, *lines])
    assert batch[1:] == [tuple(expected), *(tuple(automaton.find_all(line)) for line in lines)]
    assert automaton.count(text) == sum(automaton.count_each(text)) == len(expected)
    firsts = {m.pattern: m for m in reversed(expected)}
    assert sorted(automaton.find_distinct(text)) == sorted(firsts.values())
    assert automaton.mask(text) == "".join(map(automaton.mask, lines))
    digits = list("01234")
    assert automaton.replace(text, digits) == "".join(automaton.replace(x, digits) for x in lines)
    assert automaton.contains("\n" * 100_000 + "a") and not automaton.contains("\n" * 100_000)


def test_a_dropped_match_does_not_hide_a_later_one_in_a_long_text():
    automaton = Automaton(["b", "xab"], exceptions=["ab"])
    assert automaton.find_distinct("xab b" + " " * 100_000) == [Match(0, 3, 1), Match(4, 5, 0)]
