"""Texts that pass a filter nearly everywhere, and seldom match."""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random

from .files import KIB, MIB, Named, fill

SIZE = 4 * MIB


def decoys(size: int, decoy: Callable[[], bytes], patterns: list[bytes], rng: Random) -> bytes:
    # A few true matches show whether an engine loses any while it changes method.
    return fill(size, lambda: rng.choice(patterns) if rng.random() < 0.001 else decoy())


def against_endings(kind: str, patterns: list[bytes], friendly: bytes) -> Iterator[Named]:
    """For a filter that looks at the ends of patterns."""
    rng = Random(kind)

    def tail() -> bytes:
        pattern = rng.choice(patterns)
        return pattern[rng.randint(1, len(pattern) // 2) :]

    def near_miss() -> bytes:
        return b"#" + rng.choice(patterns)[1:]

    def burst_then_calm() -> bytes:
        size = rng.randrange(4 * KIB, 256 * KIB)
        offset = rng.randrange(len(friendly) - size)
        return decoys(size, near_miss, patterns, rng) + friendly[offset : offset + size]

    yield Named(f"hostile-{kind}-tails", decoys(SIZE, tail, patterns, rng))
    yield Named(f"hostile-{kind}-misses", decoys(SIZE, near_miss, patterns, rng))
    yield Named(f"hostile-{kind}-bursts", fill(SIZE, burst_then_calm))


def against_windows(kind: str, patterns: list[bytes]) -> Iterator[Named]:
    """For a filter that looks at a window anywhere in each pattern."""
    rng = Random(kind)

    def changed(pattern: bytes, at: int) -> bytes:
        # Bit 0 keeps a letter among the letters, and folding does not undo it.
        return pattern[:at] + bytes([pattern[at] ^ 1]) + pattern[at + 1 :]

    for name, spoilt in [
        ("first", [changed(each, 0) for each in patterns]),
        ("centre", [changed(each, len(each) // 2) for each in patterns]),
        ("last", [changed(each, len(each) - 1) for each in patterns]),
        ("middles", [each[1:-1] for each in patterns]),
    ]:
        text = decoys(SIZE, partial(rng.choice, spoilt), patterns, rng)
        yield Named(f"hostile-{kind}-{name}", text)
