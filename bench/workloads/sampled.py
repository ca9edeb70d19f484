"""Lists drawn at random from dictionaries, programs and a genome."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import PurePath
from random import Random

from . import hostile, texts
from .files import LONGEST_TEXT, MIB, Named, Workload, distinct, fill, listing, search
from .packages import debian

RARE_WORDS = [
    *b"Zanzibar Kepler Quixote Jupiter Vesuvius Euclid Newton Galileo".split(),
    *b"Xerxes Homer Plutarch Ulysses FATAL panic: SIGSEGV 0xdead".split(),
]
COMMON_WORDS = [b"this", b"who", b"that", b"the", b"next", b"Vim", b"time", b"commands"]
MAGIC_NUMBERS = [b"\x7fELF", b"PK\x03\x04", b"UPX!", b"%PDF", b"\xca\xfe\xba\xbe", b"\x89PNG"]


@cache
def dictionary() -> list[bytes]:
    return debian("wamerican", "*/dict/american-english").joined().split()


@cache
def words() -> list[bytes]:
    return [word for word in dictionary() if re.fullmatch(rb"[a-z]{5,}", word)]


def chinese_text() -> Named:
    sayings = debian("fortunes-zh", "*/fortunes/chinese").joined()
    glob = "*/zh_CN/man*/*.gz"
    pages = debian("manpages-zh", glob) | debian("fortunes-zh", glob)
    by_section = sorted(pages, key=lambda page: PurePath(page).parts[-2:])
    return Named("chinese", sayings + b"".join(pages[page] for page in by_section))


def genome() -> Named:
    _title, *bases = debian("bowtie-examples", "*/NC_008253.fna.gz").joined().splitlines()
    return Named("dna", b"".join(bases))


def icu_libraries() -> Named:
    # Smallest first, so that the cut falls in ICU's data and all its code is kept.
    libraries = sorted(debian("libicu72", "*/libicu*.so.*.*").values(), key=len)
    return Named("binary", b"".join(libraries)[:LONGEST_TEXT])


def draw_signatures(binary: bytes, wanted: int, rng: Random) -> list[bytes]:
    """Cut 16 to 47 varied bytes from a binary. As in a virus scan, few of them occur:
    every 50th is left as it was cut, and the rest are damaged."""
    signatures: dict[bytes, None] = {}
    while len(signatures) < wanted:
        offset = rng.randrange(len(binary) - 48)
        size = rng.randrange(16, 48)
        cut = bytearray(binary[offset : offset + size])
        is_varied = len(set(cut)) >= size // 2
        if is_varied:
            if len(signatures) % 50 != 0:
                for index in rng.sample(range(size), size // 4):
                    cut[index] ^= rng.randrange(1, 256)
            signatures.setdefault(bytes(cut))
    return list(signatures)


def headline() -> Iterator[Workload]:
    """The workloads with a speed target of their own."""
    english, chinese, dna, binary = texts.english(), chinese_text(), genome(), icu_libraries()
    big_dictionary = debian("wamerican-insane", "*/dict/*-insane").joined().split()
    jieba = debian("python3-jieba", "*/jieba/dict.txt").joined().splitlines()
    chinese_words = distinct(entry.split()[0] for entry in jieba)

    # One generator makes every draw, so reordering these lines changes the lists.
    rng = Random(1975)
    probe_offsets = rng.sample(range(len(dna.data) - 24), 10_000)
    words_50 = rng.sample(words(), 50)
    words_1k = rng.sample(words(), 1_000)
    words_10k = listing("words-10k", rng.sample(words(), 10_000))
    compounds = rng.sample([word for word in chinese_words if len(word) >= 6], 5_000)
    signatures = draw_signatures(binary.data, 50_000, rng)
    padded = [b"a" * 12 + word + b"a" * 12 for word in rng.sample(words(), 1_000)]
    padding = Named("near-miss", (b"a" * 4_000 + padded[0] + b"\n") * 1_000)

    yield search("rare-16", RARE_WORDS, english)
    yield search("words-8", COMMON_WORDS, english)
    yield search("words-50", words_50, english)
    yield search("words-1k", words_1k, english)
    yield Workload("words-10k-fold", words_10k, english, "fold")
    yield Workload("words-10k-lines", words_10k, english, "lines")
    yield search("dictionary-100k", dictionary(), english)
    yield search("dictionary-660k", big_dictionary, english)
    yield search("chinese-5k", compounds, chinese)
    yield search("chinese-350k", chinese_words, chinese)
    yield search("signatures-50k", signatures, binary, "hex")
    yield search("dna-10k", (dna.data[offset : offset + 24] for offset in probe_offsets), dna)
    yield search("near-miss-1k", padded, padding)
    yield search("signatures-mixed", signatures + MAGIC_NUMBERS, binary, "hex")


def host_names() -> Workload:
    """A block list against a proxy log. Only the suffixes and the words are real."""
    rng = Random("hosts")
    rules = debian("publicsuffix", "*/public_suffix_list.dat").joined()
    suffixes = re.findall(rb"(?m)^[a-z0-9.-]+$", rules)

    def word() -> bytes:
        return rng.choice(words())

    def host() -> bytes:
        suffix = rng.choice([b"com", b"com", b"net", b"org", rng.choice(suffixes)])
        return word() + rng.choice([b"", b"-" + word()]) + b"." + suffix

    blocked = distinct(host() for _ in range(30_000))[:20_000]
    clock = count(1_700_000_000)

    def log_line() -> bytes:
        return b"%d 10.0.%d.%d GET https://%s%s/%s/%s.html %d %d\n" % (
            next(clock),
            rng.randrange(256),
            rng.randrange(256),
            rng.choice([b"", b"www.", b"cdn.", b"api."]),
            rng.choice(blocked) if rng.random() < 0.02 else host(),
            word(),
            word(),
            rng.choice([200, 200, 200, 304, 404]),
            rng.randrange(100_000),
        )

    return search("hosts-20k", blocked, Named("log", fill(8 * MIB, log_line)))


def russian_words() -> Workload:
    entries = debian("hunspell-ru", "*/ru_RU.dic").joined().decode()
    stems = distinct(stem.encode() for stem in re.findall(r"(?m)^[\u0430-\u044f]{4,}\b", entries))
    files = debian("fortunes-ru", "*/fortunes/ru/*")
    indexes = (name for name in files if PurePath(name).match("ru/*.dat"))
    sayings = Named("russian", b"".join(files[name.removesuffix(".dat")] for name in indexes))
    return search("russian-5k", Random("russian").sample(stems, 5_000), sayings)


def identifiers() -> Workload:
    defined = distinct(re.findall(rb"(?:def|class) (\w{6,})[(:]", texts.source().data))
    return search("identifiers-2k", Random("identifiers").sample(defined, 2_000), texts.source())


def html() -> Iterator[Workload]:
    pages = texts.html()
    active = b"<script <iframe <object <embed <form <img <link <style onclick= onload= javascript:"
    yield search("html-tags-11", active.split(), pages, "fold")

    frequency = Counter(re.findall(rb"(?<= )[a-z]{5,}(?= )", pages.data))
    vocabulary = [word for word, _ in frequency.most_common(3_000)]
    yield search("html-words-300", Random("html").sample(vocabulary, 300), pages)


def hostile_endings() -> Iterator[Workload]:
    rng = Random("hostile")
    phrases = [b" ".join(rng.sample(words(), 5)) for _ in range(1_000)]
    # With one ending for all, each hit of such a filter has every pattern as a candidate.
    paths = [word + b"/wp-content/uploads/index.php" for word in rng.sample(words(), 1_000)]
    for kind, name, patterns in [
        ("short", "rare-16", RARE_WORDS),
        ("long", "phrases-1k", phrases),
        ("shared", "paths-1k", paths),
    ]:
        for text in hostile.against_endings(kind, patterns, texts.english().data):
            yield Workload(text.name, listing(name, patterns), text)


def workloads() -> Iterator[Workload]:
    yield from headline()
    yield host_names()
    yield russian_words()
    yield identifiers()
    yield from html()
    yield from hostile_endings()
