"""Python code that runs at awkward moments, odd objects, and memory."""

import gc
import os
import signal
import subprocess
import sys
import textwrap

import pytest

from acmatch import Automaton, Match, Stream


def run_alone(program):
    """Runs a program in an interpreter of its own, which must end well, and gives its output."""
    command = [sys.executable, "-c", textwrap.dedent(program)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_an_iterator_that_raises_is_passed_on_and_its_buffers_are_released():
    automaton, buffer = Automaton(["a"]), bytearray(b"a")

    def failing():
        yield buffer
        raise KeyError("mine")

    class Replacements(list):
        __iter__ = staticmethod(failing)

    for call in [
        lambda: Automaton(failing()),
        lambda: automaton.find_all_batch(failing()),
        lambda: automaton.replace(buffer, Replacements()),
    ]:
        with pytest.raises(KeyError, match="mine"):
            call()
        buffer.append(0)


def test_the_iterator_of_a_batch_may_search_edit_and_reuse_its_buffer():
    automaton, buffer = Automaton(["a"]), bytearray(b"ab")

    def texts():
        yield buffer
        buffer[:] = b"b"
        automaton.insert("b")
        automaton.remove(automaton.find_all_batch(["a"])[0][0].pattern)
        yield buffer

    assert automaton.find_all_batch(texts()) == [(Match(1, 2, 1),), (Match(0, 1, 1),)]


def test_a_number_may_edit_while_it_is_read():
    automaton = Automaton()

    class Number:
        def __index__(self):
            return automaton.insert("a")

    automaton.remove(Number())
    assert (automaton.pattern_count, automaton.count("a")) == (1, 0)


def test_the_garbage_collector_may_edit_and_look_at_every_list():
    automaton = Automaton(["a"])

    def meddle(phase, _):
        automaton.remove(automaton.insert("z"))
        for young in gc.get_objects(0):
            if type(young) in (list, tuple):
                list(young)

    gc.callbacks.append(meddle)
    try:
        found = automaton.find_all_batch(["a" * 30] * 5000)
    finally:
        gc.callbacks.remove(meddle)
    assert automaton.pattern_count > 1
    assert found == [tuple(automaton.find_all("a" * 30))] * 5000


def test_a_signal_handler_may_edit():
    automaton = Automaton(["a"])
    previous = signal.signal(signal.SIGVTALRM, lambda *_: automaton.insert("z"))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.01, 0.01)
    try:
        while automaton.pattern_count < 10:
            assert automaton.count("a" * 100_000) == 100_000
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def test_a_released_view_is_refused():
    with memoryview(b"a") as view:
        pass
    with pytest.raises(ValueError, match="released"):
        Automaton(["a"]).find_all(view)


def test_an_automaton_that_was_never_initialised_raises():
    with pytest.raises(AttributeError):
        Automaton.__new__(Automaton).find_all("a")


@pytest.mark.parametrize("native", [Match, Stream, type(Automaton()._core)])
def test_no_native_object_can_be_left_uninitialised(native):
    with pytest.raises(TypeError):
        object.__new__(native)
    with pytest.raises(TypeError):
        type("Subclass", (native,), {})


def test_the_interpreter_may_exit_during_a_search():
    program = """
        import threading, time, tracemalloc, acmatch
        tracemalloc.start()
        automaton = acmatch.Automaton(["a"])
        def search():
            while True:
                automaton.mask("ab" * 100_000)
                automaton.insert("z")
        for _ in range(3):
            threading.Thread(target=search, daemon=True).start()
        time.sleep(0.2)
        print("done")
    """
    assert run_alone(program) == "done\n"


def test_running_out_of_memory_raises():
    program = """
        import resource, acmatch
        automaton, text = acmatch.Automaton(["a"] * 1000), "a" * 1_000_000
        stream = automaton.stream()
        resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
        for call in [
            lambda: automaton.find_all(text),
            lambda: automaton.find_all(text[:5000]),
            lambda: automaton.find_all_batch([text]),
            lambda: automaton.find_all_batch(["a"] * 4000),
            lambda: automaton.replace(text, text),
            lambda: stream.feed(text),
            stream.finish,
        ]:
            try:
                call()
            except MemoryError:
                print("refused", end=" ")
        print(len(stream.feed("a")))
    """
    assert run_alone(program) == "refused " * 7 + "1000\n"


def resident_bytes():
    with open("/proc/self/statm") as numbers:
        return int(numbers.read().split()[1]) * os.sysconf("SC_PAGESIZE")


def test_calls_and_long_streams_hold_no_memory():
    text, lasting = "猫 cat " * 300, Automaton(["cat"]).stream()

    def use(rounds):
        for _ in range(rounds):
            automaton = Automaton(["cat", "猫"])
            automaton.find_all(text)
            automaton.find_all_batch([text, text])
            automaton.replace(text, ["é" * 10, "x"])
            automaton.mask(text)
            automaton.stream().feed(text)
            automaton.__setstate__(automaton.__getstate__())
            lasting.feed(text)
        return resident_bytes()

    warm = use(200)
    assert use(2000) - warm < 1 << 20
