"""Variations that an engine which merely suits the other two groups would fail."""

import keyword
import re
from collections import Counter
from collections.abc import Iterator
from random import Random

from . import hostile, real, texts
from .files import MIB, Named, Workload, distinct, listing, search
from .packages import debian

SECRET_PREFIXES = b"""AKIA ASIA AGPA AROA AIza ya29. GOCSPX- ghp_ gho_ ghu_ ghs_ ghr_ github_pat_
    glpat- glptt- xoxb- xoxp- xoxa- xapp- hooks.slack.com sk_live_ rk_live_ sk_test_ whsec_ sq0atp-
    sq0csp- shpat_ shpss_ SG. npm_ pypi-AgE dop_v1_ hvs. hf_ sk-ant- sk-proj- dapi PMAK- NRAK-
    lin_api_ AGE-SECRET-KEY-1 -----BEGIN eyJ AccountKey= postgres:// mongodb+srv://"""
OPERATORS = b"== != <= >= += -> ** // ( ) [ ] = , : . self"


def commonest(expression: bytes, text: Named, count: int) -> list[bytes]:
    return [word for word, _ in Counter(re.findall(expression, text.data)).most_common(count)]


def with_tiny_keys() -> Iterator[Workload]:
    """A few keys of 1 or 2 bytes must not slow thousands of long ones."""
    keys = [b"`", b"|", b"<?", b"${", b"%0", b".."]
    yield search("waf-tiny", real.waf_requests() + keys, texts.web_log(), "fold")
    keys = [b"$", b"@", b"UK", b"US", b"NY"]
    yield search("places-tiny", real.places() + keys, texts.english())
    keys = [b"\xf1", b"\xd6", b"MZ", b"PK", b"\xcd\x80", b"\x0f\x05", b"\xeb\xfe"]
    yield search("packers-tiny", real.packers() + keys, texts.windows_libraries(), "hex")


def zero_runs() -> Workload:
    """A run of zeros from a program, with the bytes around it. In 49 of 50, one is changed."""
    rng, text = Random("zeros"), texts.windows_libraries()
    runs = [run.span() for run in re.finditer(rb"(?<!\0)\0{12,96}(?!\0)", text.data)]

    def signature(start: int, end: int) -> bytes:
        cut = bytearray(text.data[start - rng.randint(1, 8) : end + rng.randint(1, 8)])
        if rng.random() < 0.98:
            cut[rng.choice([0, -1])] ^= rng.randrange(1, 256)
        return bytes(cut)

    signatures = (signature(*run) for run in rng.sample(runs, 3_000))
    return search("zero-runs", (each for each in signatures if any(each)), text, "hex")


def wide() -> Iterator[Workload]:
    """UTF-16, in which every second byte is zero."""
    strings = [each for each in real.program_strings() if each[1::2].strip(b"\0") == b""]
    yield search("wide-strings", strings, texts.windows_libraries(), "hex")

    names = Random("wide").sample(real.places(), 5_000)
    text = Named("wide", texts.english().data[: 4 * MIB].decode("latin-1").encode("utf-16-le"))
    yield search("wide-places", (name.decode().encode("utf-16-le") for name in names), text, "hex")


def dense() -> Iterator[Workload]:
    """A match every few bytes."""
    yield search("dense-words", commonest(rb"[a-z]{2,}", texts.sayings(), 500), texts.sayings())
    tokens = [word.encode() for word in keyword.kwlist] + OPERATORS.split()
    yield search("dense-syntax", tokens, texts.source())
    paths = commonest(rb"[A-Za-z]{4,}[/.]", texts.web_log(), 2_000)
    yield search("dense-log", paths, texts.web_log())


def few_short_words() -> Iterator[Workload]:
    for name, text in [("source", texts.source()), ("prose", texts.sayings())]:
        vocabulary = commonest(rb"\b[A-Za-z_]{3,8}\b", text, 5_000)
        for count in [12, 50, 150, 400]:
            words = Random(f"{name}-{count}").sample(vocabulary, count)
            yield search(f"{name}-{count}", words, text)


def other_lists() -> Iterator[Workload]:
    yield search("secrets", SECRET_PREFIXES.split(), texts.source())
    yield search("moderation-zh", real.profanity("zh"), texts.reviews())
    yield search("ids-packets", real.ids_rules(), texts.packets(Random("packets")), "hex,packets")

    corrections = debian("codespell", "*/data/dictionary.txt").lines()
    misspellings = (line.partition(b"->")[0] for line in corrections)
    yield search("misspellings", misspellings, texts.source(), "fold")

    probes = debian("dirb", "*/wordlists/vulns/*.txt").lines()
    yield search("probed-paths", probes, texts.web_log(), "lines")

    registry = debian("ieee-data", "*/oui.txt").joined()
    vendors = re.findall(rb"\(hex\)\t+(\S[^\r\n]*)", registry)
    yield search("vendors", vendors, texts.html())


def emoji() -> Workload:
    """Unicode's sequences, on reviews of which every tenth is given one."""
    rng = Random("emoji")
    lines = debian("unicode-data", "*/emoji/emoji-test.txt").lines()
    code_points = (line.partition(b";")[0].split() for line in lines)
    sequences = ["".join(chr(int(point, 16)) for point in each).encode() for each in code_points]
    reviews = texts.reviews().data.splitlines()
    reviews[::10] = [review + rng.choice(sequences) for review in reviews[::10]]
    return search("emoji", sequences, Named("emoji", b"\n".join(reviews)))


def vietnamese() -> Workload:
    """Pairs of syllables, as most of its words are, on the translated lines of manuals.
    A tenth of the pairs are from the text."""
    rng = Random("vietnamese")
    manuals = debian("manpages-vi", "*/man*/*.gz") | debian("maint-guide-vi", "*.txt*")
    lines = b"".join(manuals.values()).decode().splitlines()
    text = "".join(line.strip() + "\n" for line in lines if re.search("[\u1ea0-\u1ef9]", line))
    pairs = list(dict.fromkeys(re.findall(r"\b([^\W\d_]{2,6}) ([^\W\d_]{2,6})\b", text)))
    shuffled = [(rng.choice(pairs)[0], rng.choice(pairs)[1]) for _ in range(4_500)]
    words = (" ".join(pair).encode() for pair in rng.sample(pairs, 500) + shuffled)
    return search("vietnamese-5k", words, Named("vietnamese", text.encode()))


def hostile_windows() -> Iterator[Workload]:
    rng, prose = Random("windows"), texts.sayings().data
    starts = rng.sample(range(len(prose) - 1_000), 100)
    for kind, patterns in [
        ("waf", real.waf_requests()),
        ("places", real.places()),
        ("packers", real.packers()),
        # No window is rare, so each has many patterns as candidates.
        ("bits", [bytes(rng.choices(b"01", k=48)) for _ in range(2_000)]),
        # Each candidate takes a long comparison.
        ("pages", [prose[start : start + 1_000] for start in starts]),
    ]:
        kept = distinct(pattern for pattern in patterns if len(pattern) >= 4)
        for text in hostile.against_windows(kind, kept):
            yield Workload(text.name, listing(f"hostile-{kind}", kept, "hex"), text, "hex")


def workloads() -> Iterator[Workload]:
    yield from with_tiny_keys()
    yield zero_runs()
    yield from wide()
    yield from dense()
    yield from few_short_words()
    yield from other_lists()
    yield emoji()
    yield vietnamese()
    yield from hostile_windows()
