"""`text[m.start:m.end]` is right for every str, however it is searched."""

import itertools
import random

import pytest

from acmatch import Automaton, Error, Match

# Characters of every width in UTF-8 and in Python, with folds that change their length.
LETTERS = "akK\u212aéÉ猫😀"
LONE_SURROGATES = "\ud83d\ude00\udc80"
IGNORED = ".，"
RULES = [
    {"leftmost": leftmost, "fold": fold, "whole_words": whole_words, "ignore": ignore}
    for leftmost, fold, whole_words, ignore in itertools.product(
        [None, "longest", "first"], [None, "ascii", "unicode"], [False, True], ["", IGNORED]
    )
]


def examples(seed):
    chance = random.Random(seed)
    for _ in range(40):
        letters = chance.sample(LETTERS, 3)
        patterns = ["".join(chance.choices(letters, k=chance.randint(1, 5))) for _ in range(6)]
        alphabet = letters * 3 + chance.sample(LONE_SURROGATES + IGNORED + " \0", 3)
        text = "".join(chance.choices(alphabet, k=chance.choice([0, 9, 80, 1500])))
        cuts = [0, *sorted(chance.choices(range(len(text) + 1), k=len(text) // 3)), len(text)]
        yield patterns, text, [text[start:end] for start, end in itertools.pairwise(cuts)]


def encode(text):
    return text.encode("utf-8", "surrogatepass")


def by_way_of_bytes(find, text):
    ends = itertools.accumulate((len(encode(character)) for character in text), initial=0)
    index = {offset: number for number, offset in enumerate(ends)}
    return [Match(index[m.start], index[m.end], m.pattern) for m in find(encode(text))]


def test_matches_are_those_of_a_plain_search():
    for patterns, text, _ in examples("plain"):
        expected = [
            Match(start, start + len(pattern), number)
            for number, pattern in enumerate(patterns)
            for start in range(len(text))
            if text.startswith(pattern, start)
        ]
        expected.sort(key=lambda m: (m.end, m.start, m.pattern))
        assert Automaton(patterns).find_all(text) == expected


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_every_call_agrees_with_the_search_of_the_bytes(rules):
    for patterns, text, chunks in examples(str(rules)):
        automaton = Automaton(patterns, **rules)
        expected = by_way_of_bytes(automaton.find_all, text)
        assert automaton.find_all(text) == expected
        assert automaton.find_distinct(text) == by_way_of_bytes(automaton.find_distinct, text)
        assert automaton.find_all_batch(chunks) == [tuple(automaton.find_all(c)) for c in chunks]

        stream = automaton.stream()
        for _ in range(2):
            assert [m for chunk in chunks for m in stream.feed(chunk)] + stream.finish() == expected

        covered = {at for m in expected for at in range(m.start, m.end)}
        masked = "".join("█" if at in covered else kept for at, kept in enumerate(text))
        assert automaton.mask(text, "█") == masked


def test_a_stream_finds_a_start_behind_any_run_of_ignored_characters():
    stream = Automaton(["猫é"], ignore="，").stream()
    assert [m for chunk in ["😀猫", *["，" * 100] * 2000] for m in stream.feed(chunk)] == []
    assert stream.feed("é") == [Match(1, 200_003, 0)]


def test_lone_surrogates_survive_replacing():
    assert Automaton(["a"]).replace("\ud83da\udc80", "\ude00") == "\ud83d\ude00\udc80"


@pytest.mark.parametrize("text", ["cat", "é cat", "猫 cat"])
def test_a_subclass_of_str_is_searched_as_what_it_holds(text):
    class Odd(str):
        def encode(self, *_):
            return b""

        def __len__(self):
            return 1 << 40

    assert Automaton([Odd("cat")]).find_all(Odd(text)) == [Match(len(text) - 3, len(text), 0)]


def test_a_str_is_refused_while_a_pattern_could_split_a_character(search):
    automaton = Automaton(["a", "é".encode()[1:]])
    assert search(automaton, "éa".encode())
    with pytest.raises(Error, match="not UTF-8.*search bytes"):
        search(automaton, "éa")
    automaton.remove(1)
    assert search(automaton, "éa")


def test_one_str_is_enough_for_such_a_batch_to_be_refused():
    with pytest.raises(Error, match="not UTF-8"):
        Automaton([b"\xff"]).find_all_batch([b"", "a", b""])


def test_a_pattern_is_text_exactly_when_python_can_decode_it():
    edges = [0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0]
    tails = [b"", b"\x80", b"\xbf\xbf", b"\x80a"]
    for lead, second, tail in itertools.product(range(0x7F, 0x100), edges, tails):
        pattern = bytes([lead, second]) + tail
        automaton = Automaton([pattern], compact=True)
        try:
            text = pattern.decode()
        except UnicodeDecodeError:
            with pytest.raises(Error):
                automaton.count("")
        else:
            assert automaton.count(text) == 1
