"""Files, pickles and copies."""

import copy
import pickle
import pickletools

import pytest

from acmatch import Automaton, Error, Match

TEXT = "gone É.té étés"
FOUND = [Match(5, 9, 1)]


class Labelled(Automaton):
    def __init__(self, labels):
        super().__init__(labels)
        self.labels = list(labels.values())


@pytest.fixture
def automaton():
    edited = Automaton(["gone", "été"], fold="unicode", whole_words=True, ignore=".")
    edited.remove(0)
    return edited


def test_a_file_keeps_rules_and_numbers(automaton, tmp_path):
    automaton.save(tmp_path / "猫\udc80")
    loaded = Automaton.load(bytes(tmp_path / "猫\udc80"))
    assert loaded.find_all(TEXT) == FOUND
    assert loaded.insert("new") == 2


def test_file_errors_are_os_errors(automaton, tmp_path):
    missing = tmp_path / "no" / "file"
    for call in [Automaton.load, automaton.save]:
        with pytest.raises(FileNotFoundError) as raised:
            call(missing)
        assert raised.value.filename == str(missing)


def test_a_foreign_file_is_refused():
    with pytest.raises(Error, match="not a saved automaton"):
        Automaton.load(__file__)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_automata_matches_and_errors_pickle(automaton, protocol):
    pickled = pickle.dumps((automaton, FOUND, Error("why")), protocol)
    loaded, found, error = pickle.loads(pickled)
    assert loaded.find_all(TEXT) == found == FOUND
    assert (type(error), str(error)) == (Error, "why")
    with pytest.raises(TypeError):
        pickle.dumps(automaton.stream(), protocol)


def test_the_form_of_a_pickle_is_fixed(automaton, tmp_path):
    automaton.save(tmp_path / "saved")
    arguments = [argument for _, argument, _ in pickletools.genops(pickle.dumps(automaton, 4))]
    assert [argument for argument in arguments if isinstance(argument, str | bytes)] == [
        "acmatch",
        "Automaton",
        "_core",
        (tmp_path / "saved").read_bytes(),
        "_memory_limit",
    ]


def test_a_pickle_keeps_the_memory_limit():
    loaded = pickle.loads(pickle.dumps(Automaton(["a"], memory_limit=1 << 20)))
    loaded.insert("abc" * 100_000)
    with pytest.raises(Error, match="memory limit"):
        loaded.count("a")


def test_a_subclass_keeps_its_attributes():
    loaded = pickle.loads(pickle.dumps(Labelled({"cat": "pet"})))
    assert [loaded.labels[m.pattern] for m in loaded.find_all("cat")] == ["pet"]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_is_edited_apart(automaton, duplicate):
    duplicate(automaton).remove(1)
    assert automaton.find_all(TEXT) == FOUND


def test_damaged_bytes_in_a_pickle_are_refused(automaton):
    state = automaton.__getstate__()
    saved = state["_core"]
    for at in range(len(saved)):
        for damaged in [saved[:at], saved[:at] + bytes([saved[at] ^ 0x81]) + saved[at + 1 :]]:
            with pytest.raises(Error, match="saved"):
                automaton.__setstate__({**state, "_core": damaged})
    with pytest.raises(TypeError):
        automaton.__setstate__({**state, "_core": None})
    assert automaton.find_all(TEXT) == FOUND
