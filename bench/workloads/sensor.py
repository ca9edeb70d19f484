"""Calls in the shape of those that an intrusion sensor makes: many sets, and mostly short texts.

The shares below are rounded from a recording of Suricata with 20,000 rules. The patterns and the
texts are from packages, and the offsets are made up. The folder gets two files:

  sets.txt   `set KIND COUNT`, then a line for each pattern: flags min_start max_end hex.
             A `distinct` set is asked for each pattern's first match, and a `first` set for
             the first match of all.
  calls.bin  For each call, the number of its set and the length of its text, in 32 little-endian
             bits each, and then the text.
"""

import math
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Literal, NamedTuple

from . import real, texts
from .files import distinct, fill

# The shortest and longest payload of each class, and its share of the packets.
PAYLOAD_SIZES = {(1, 15): 8, (16, 63): 28, (64, 255): 30, (256, 1500): 28, (1501, 9000): 6}
# The patterns of each set for payloads, and its calls.
PAYLOAD_SETS = {50: 500, 150: 5500, 250: 5000, 300: 6500, 600: 3000, 950: 5000, 1500: 2500}
# A flow sends so many packets before another has its turn.
BURST = 4
# So many calls are given one of their set's patterns. Others have one by chance.
PLANTED = 0.1


class Placing(NamedTuple):
    """The shares of a set's patterns, by where they count."""

    anywhere: int
    at_one_place: int
    near_the_start: int = 0
    after_an_offset: int = 0


IN_PAYLOADS = Placing(anywhere=35, at_one_place=35, near_the_start=10, after_an_offset=20)
IN_HEADERS = Placing(anywhere=0, at_one_place=95, near_the_start=5)
IN_FIELDS = Placing(anywhere=85, at_one_place=12, near_the_start=1, after_an_offset=2)
IN_BODIES = Placing(anywhere=60, at_one_place=10, near_the_start=2, after_an_offset=28)


@dataclass(frozen=True)
class Rule:
    pattern: bytes
    fold: bool
    min_start: int = 0
    max_end: int = 0


@dataclass(frozen=True)
class RuleSet:
    kind: Literal["distinct", "first"]
    rules: list[Rule]
    calls: list[bytes]


class Sensor:
    def __init__(self) -> None:
        self.rng = Random("sensor")
        self.log = texts.web_log().data.splitlines()
        self.hosts = [url.split(b"/")[2] for url in texts.homepages() if url.count(b"/") > 1]
        self.strings = distinct([*real.rule_strings(), *real.waf_requests()])
        # Rules are written to be rare, so the few bytes that one keeps are not just padding.
        self.signatures = [each for each in real.packers() if len(set(each[:4]) - {0}) > 2]

    def size(self, shortest: int, longest: int) -> int:
        """Each doubling of the size is as likely as the next."""
        return int(2 ** self.rng.uniform(math.log2(shortest), math.log2(longest + 1)))

    def cut(self, source: bytes, size: int) -> bytes:
        start = self.rng.randint(0, max(0, len(source) - size))
        return source[start : start + size]

    def rule(self, pattern: bytes, placing: Placing) -> Rule:
        rng = self.rng
        fold = pattern.isascii() and pattern.lower() != pattern.upper() and rng.random() < 0.42
        [place] = rng.choices(Placing._fields, placing)
        if place == "anywhere":
            return Rule(pattern, fold)
        if place == "after_an_offset":
            return Rule(pattern, fold, self.size(3, 64))
        # Offsets let a rule make do with fewer bytes.
        pattern = pattern[: self.size(3, 24)]
        if place == "at_one_place":
            start = 0 if rng.random() < 0.98 else self.size(1, 40)
            return Rule(pattern, fold, start, start + len(pattern))
        start = rng.choice([0, self.size(1, 64)])
        return Rule(pattern, fold, start, start + len(pattern) + self.size(1, 160))

    def plant(self, rule: Rule, text: bytes) -> bytes:
        """The text with a match of the rule, if there is room for one."""
        last_start = min(rule.max_end or len(text), len(text)) - len(rule.pattern)
        if last_start < rule.min_start:
            return text
        start = self.rng.randint(rule.min_start, last_start)
        return text[:start] + rule.pattern + text[start + len(rule.pattern) :]

    def rule_set(self, rules: list[Rule], text: Callable[[], bytes], calls: int) -> RuleSet:
        def call() -> bytes:
            is_planted = self.rng.random() < PLANTED
            return self.plant(self.rng.choice(rules), text()) if is_planted else text()

        return RuleSet("distinct", rules, [call() for _ in range(calls)])

    def rules(self, patterns: list[bytes], count: int, placing: Placing) -> list[Rule]:
        return [self.rule(pattern, placing) for pattern in self.rng.sample(patterns, count)]

    def binary(self, size: int) -> bytes:
        """Ciphertext, in two of five with stretches of programs and of zeros."""
        if self.rng.random() < 0.6:
            return self.rng.randbytes(size)

        def stretch() -> bytes:
            [kind] = self.rng.choices(["ciphertext", "program", "padding"], [30, 55, 15])
            length = self.size(4, 128)
            if kind == "program":
                return self.cut(texts.windows_libraries().data, length)
            return self.rng.randbytes(length) if kind == "ciphertext" else bytes(length)

        return fill(size, stretch)

    def payload(self) -> bytes:
        [bounds] = self.rng.choices(list(PAYLOAD_SIZES), list(PAYLOAD_SIZES.values()))
        if self.rng.random() < 0.12:
            source = self.rng.choice([texts.web_log(), texts.html()])
            return self.cut(source.data, self.size(*bounds))
        return self.binary(self.size(*bounds))

    def payload_sets(self) -> Iterator[RuleSet]:
        """One for each group of ports. They get four calls in five."""
        codes = [signature[: self.size(4, 32)] for signature in self.signatures]
        patterns = distinct([*self.rng.sample(self.strings, len(codes)), *codes])
        for count, calls in PAYLOAD_SETS.items():
            rules = self.rules(patterns, count, IN_PAYLOADS)
            # A rule for a binary protocol may know no more than that a field is empty.
            for _ in range(1 + count // 500):
                start = self.size(4, 32)
                rules.append(Rule(bytes(self.size(4, 8)), False, start, start + self.size(16, 96)))
            yield self.rule_set(rules, self.payload, calls)

    def header_sets(self) -> Iterator[RuleSet]:
        """For the first few bytes of a packet."""
        patterns = [pattern[:8] for pattern in self.strings + self.signatures]
        for count in [2, 15, 30, 90]:
            rules = self.rules(patterns, count, IN_HEADERS)
            yield self.rule_set(rules, lambda: self.binary(self.size(8, 16)), calls=750)

    def quoted(self, field: int) -> bytes:
        return self.rng.choice(self.log).split(b'"')[2 * field + 1]

    def field_sets(self) -> Iterator[RuleSet]:
        """One for each part of a request or a response that the sensor has parsed out."""
        rng, ads = self.rng, distinct(real.ad_hosts())
        agents = distinct(real.crawler_names())
        small = [1, 2, 5, 9, 20, 40]

        def body() -> bytes:
            return self.cut(texts.html().data, self.size(128, 32_768))

        fields: list[tuple[list[bytes], Callable[[], bytes], Placing, list[int], int]] = [
            (ads, lambda: rng.choice(self.hosts), IN_FIELDS, [3700, 2300, 1300, 800, 500], 180),
            (self.strings, lambda: self.quoted(0), IN_FIELDS, [1800, 100, *small], 80),
            (self.strings, lambda: self.quoted(1), IN_FIELDS, [200, *small], 80),
            (agents, lambda: self.quoted(2), IN_FIELDS, [800, *small], 80),
            (self.strings, lambda: rng.choice(self.log), IN_FIELDS, [200, 60, *small], 80),
            (self.strings, body, IN_BODIES, [1900, 1200, 40, 5], 40),
        ]
        for patterns, text, placing, counts, calls in fields:
            for count in counts:
                yield self.rule_set(self.rules(patterns, count, placing), text, calls)

    def single_sets(self) -> Iterator[RuleSet]:
        """A rule that the first search has woken looks for its other strings one by one. The text
        is often a tiny field, and two in three have the string."""
        for source in self.rng.sample(self.strings, 230):
            rule = Rule(source[: self.size(2, 24)], fold=self.rng.random() < 0.15)
            spare = self.rng.choices([1, 16, 512, 32_768], [55, 22, 18, 5])[0]
            calls = []
            for _ in range(self.size(1, 40)):
                text = self.cut(texts.traffic().data, len(rule.pattern) + self.size(1, spare) - 1)
                calls.append(self.plant(rule, text) if self.rng.random() < 2 / 3 else text)
            yield RuleSet("first", [rule], calls)


def write(out: Path) -> None:
    sensor = Sensor()
    kinds = [sensor.payload_sets, sensor.header_sets, sensor.field_sets, sensor.single_sets]
    lines, bursts = [], []
    for number, each in enumerate(each for kind in kinds for each in kind()):
        lines.append(f"set {each.kind} {len(each.rules)}".encode())
        lines += [real.with_options(r.pattern, r.fold, r.min_start, r.max_end) for r in each.rules]
        calls = [struct.pack("<II", number, len(text)) + text for text in each.calls]
        bursts += [b"".join(calls[at : at + BURST]) for at in range(0, len(calls), BURST)]
    sensor.rng.shuffle(bursts)
    out.mkdir(parents=True, exist_ok=True)
    (out / "sets.txt").write_bytes(b"".join(line + b"\n" for line in lines))
    (out / "calls.bin").write_bytes(b"".join(bursts))
