"""Threads may share anything."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from acmatch import Automaton, Match


def repeat_together(*steps, seconds=0.5):
    """Repeats each step in a thread of its own, and raises what any of them raises."""
    deadline = time.monotonic() + seconds

    def repeat(step):
        step()
        while time.monotonic() < deadline:
            step()

    with ThreadPoolExecutor(len(steps)) as pool:
        list(pool.map(repeat, steps))


def test_another_thread_runs_during_a_search_but_cannot_resize_its_text(search):
    automaton, text, refused = Automaton(["cat"]), bytearray(1 << 22), threading.Event()

    def resize():
        try:
            text.append(0)
            text.pop()
        except BufferError:
            refused.set()

    deadline = time.monotonic() + 30
    while not refused.is_set():
        assert time.monotonic() < deadline, "the search never released the GIL"
        repeat_together(lambda: search(automaton, text), resize, seconds=0.05)


def test_a_batch_releases_the_gil():
    automaton, texts, ticks = Automaton(["cat"]), ["dog" * 10_000] * 100, []
    stop = threading.Event()

    def tick():
        while not stop.wait(0.0001):
            ticks.append(None)

    interval, ticker = sys.getswitchinterval(), threading.Thread(target=tick)
    # With so long an interval, the other thread runs only when this one lets it.
    sys.setswitchinterval(1000)
    ticker.start()
    before, deadline = len(ticks), time.monotonic() + 30
    while len(ticks) == before and time.monotonic() < deadline:
        automaton.find_all_batch(texts)
    after = len(ticks)
    stop.set()
    ticker.join()
    sys.setswitchinterval(interval)
    assert after > before


@pytest.mark.parametrize("repeats", [1, 3000])
def test_a_search_sees_an_edit_whole_or_not_at_all(repeats, tmp_path):
    automaton, text = Automaton(["猫"]), "猫 dog " * repeats

    def edit():
        automaton.remove(automaton.insert("dog"))

    def search():
        found = [text[m.start : m.end] for m in automaton.find_all(text)]
        assert found in (["猫"] * repeats, ["猫", "dog"] * repeats)
        assert sum(automaton.count_each(text)) in (repeats, 2 * repeats)
        assert automaton.mask(text) in ("* dog " * repeats, "* *** " * repeats)
        assert len(automaton.find_distinct(text)) in (1, 2)
        assert len(automaton.find_all_batch([text])[0]) in (repeats, 2 * repeats)
        assert len(automaton.stream().feed(text)) in (repeats, 2 * repeats)

    def save():
        automaton.save(tmp_path / "saved")
        assert Automaton.load(tmp_path / "saved").pattern(0) == "猫".encode()

    repeat_together(edit, search, search, save)


def test_an_automaton_can_be_initialised_again_during_a_search():
    automaton, text = Automaton(["a"]), "a " * 50_000

    def search():
        assert automaton.count(text) == 50_000

    repeat_together(lambda: automaton.__init__(["a"]), search, search)


def test_threads_take_turns_at_one_stream():
    stream = Automaton(["猫"]).stream()

    def feed():
        found = stream.feed("猫é" * 1000)
        first = found[0].start
        assert found == [Match(at, at + 1, 0) for at in range(first, first + 2000, 2)]

    repeat_together(feed, feed, stream.finish)


@pytest.mark.parametrize(
    "rules",
    [{}, {"compact": True}, {"fold": "unicode", "ignore": ".", "whole_words": True}],
    ids=str,
)
def test_a_text_that_changes_during_the_search_gives_matches_within_it(rules):
    automaton = Automaton(["cat", "猫猫", "a.é"], leftmost="longest", **rules)
    contents = [(unit.encode() * 50_000)[:100_000] for unit in ["cat ", "猫", "A.É ", "😀"]]
    text = bytearray(contents[0])

    def overwrite():
        for content in contents:
            text[:] = content

    def search():
        assert all(0 <= m.start <= m.end <= len(text) for m in automaton.find_all(text))
        assert len(automaton.mask(text)) <= len(text)

    repeat_together(overwrite, search)
