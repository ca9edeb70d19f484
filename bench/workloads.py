#!/usr/bin/env python3
"""Make the benchmark's pattern lists and texts from Debian 12 packages.

The packages are unpacked in a temporary folder, not installed. Each line of
workloads.tsv holds a name, a pattern file, a text file and an option:

  fold    ASCII case does not matter
  hex     the pattern file spells its bytes in hexadecimal
  lines   each line of the text is searched by a call of its own
"""

import argparse
import gzip
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from random import Random
from typing import Literal

KIB = 1 << 10
MIB = 1 << 20
LONGEST_TEXT = 16 * MIB
HOSTILE_TEXT = 4 * MIB


@dataclass(frozen=True)
class Named:
    """Contents, and the stem of the file that they go to."""

    name: str
    data: bytes


@dataclass(frozen=True)
class Workload:
    name: str
    patterns: Named
    text: Named
    option: Literal["", "fold", "hex", "lines"] = ""


def listing(name: str, patterns: Iterable[bytes]) -> Named:
    return Named(name, b"\n".join(patterns) + b"\n")


def hex_listing(name: str, patterns: Iterable[bytes]) -> Named:
    return listing(name, (pattern.hex().encode() for pattern in patterns))


def distinct(items: Iterable[bytes]) -> list[bytes]:
    return list(dict.fromkeys(items))


def fill(size: int, piece: Callable[[], bytes]) -> bytes:
    """Join pieces until there are `size` bytes."""
    text = bytearray()
    while len(text) < size:
        text += piece()
    return bytes(text[:size])


def join(files: Iterable[Path]) -> bytes:
    """The contents of the files, decompressed where need be."""
    return b"".join(
        gzip.decompress(file.read_bytes()) if file.suffix in {".gz", ".dz"} else file.read_bytes()
        for file in files
    )


class Debian:
    """Reads files out of packages, fetching each package when first asked."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def files(self, package: str, glob: str) -> list[Path]:
        root = self.folder / package
        if not root.exists():
            root.mkdir()
            subprocess.run(["apt-get", "-qq", "download", package], cwd=root, check=True)
            (archive,) = root.glob("*.deb")
            subprocess.run(["dpkg-deb", "--extract", archive, root], check=True)
        found = sorted(path for path in root.glob(glob) if not path.is_symlink())
        if not found:
            raise FileNotFoundError(f"the package {package} has no {glob}")
        return found

    def read(self, package: str, glob: str) -> bytes:
        return join(self.files(package, glob))


class Corpus:
    """The real data that several workloads share."""

    def __init__(self, debian: Debian) -> None:
        gcide = debian.read("dict-gcide", "**/gcide.dict.dz")
        self.english = Named("english", gcide[:LONGEST_TEXT])

        sayings = debian.read("fortunes-zh", "**/fortunes/chinese")
        manuals = [
            page
            for package in ["manpages-zh", "fortunes-zh"]
            for page in debian.files(package, "**/zh_CN/man*/*.gz")
        ]
        manuals.sort(key=lambda page: (page.parent.name, page.name))
        self.chinese = Named("chinese", sayings + join(manuals))

        _title, *bases = debian.read("bowtie-examples", "**/NC_008253.fna.gz").splitlines()
        self.genome = Named("dna", b"".join(bases))

        # Smallest first, so that the cut falls in ICU's data and all its code is kept.
        icu = sorted(map(Path.read_bytes, debian.files("libicu72", "**/libicu*.so.*.*")), key=len)
        self.binary = Named("binary", b"".join(icu)[:LONGEST_TEXT])

        self.dictionary = debian.read("wamerican", "**/dict/american-english").split()
        self.big_dictionary = debian.read("wamerican-insane", "**/dict/*-insane").split()
        self.words = [word for word in self.dictionary if re.fullmatch(rb"[a-z]{5,}", word)]

        entries = debian.read("python3-jieba", "**/jieba/dict.txt").splitlines()
        self.chinese_words = distinct(entry.split()[0] for entry in entries)


RARE_WORDS = [
    *b"Zanzibar Kepler Quixote Jupiter Vesuvius Euclid Newton Galileo".split(),
    *b"Xerxes Homer Plutarch Ulysses FATAL panic: SIGSEGV 0xdead".split(),
]
COMMON_WORDS = [b"this", b"who", b"that", b"the", b"next", b"Vim", b"time", b"commands"]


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


def headline(corpus: Corpus) -> Iterator[Workload]:
    """The workloads with a speed target of their own."""
    english, chinese, genome = corpus.english, corpus.chinese, corpus.genome

    # One generator makes every draw, so reordering these lines changes the lists.
    rng = Random(1975)
    probe_offsets = rng.sample(range(len(genome.data) - 24), 10_000)
    words_50 = listing("words-50", rng.sample(corpus.words, 50))
    words_1k = listing("words-1k", rng.sample(corpus.words, 1_000))
    words_10k = listing("words-10k", rng.sample(corpus.words, 10_000))
    compounds = rng.sample([word for word in corpus.chinese_words if len(word) >= 6], 5_000)
    signatures = draw_signatures(corpus.binary.data, 50_000, rng)
    padded = [b"a" * 12 + word + b"a" * 12 for word in rng.sample(corpus.words, 1_000)]

    probes = distinct(genome.data[offset : offset + 24] for offset in probe_offsets)
    padding = Named("near-miss", (b"a" * 4_000 + padded[0] + b"\n") * 1_000)

    yield search(listing("rare-16", RARE_WORDS), english)
    yield search(listing("words-8", COMMON_WORDS), english)
    yield search(words_50, english)
    yield search(words_1k, english)
    yield Workload("words-10k-fold", words_10k, english, "fold")
    yield Workload("words-10k-lines", words_10k, english, "lines")
    yield search(listing("dictionary-100k", corpus.dictionary), english)
    yield search(listing("dictionary-660k", corpus.big_dictionary), english)
    yield search(listing("chinese-5k", compounds), chinese)
    yield search(listing("chinese-350k", corpus.chinese_words), chinese)
    yield search(hex_listing("signatures-50k", signatures), corpus.binary, "hex")
    yield search(listing("dna-10k", probes), genome)
    yield search(listing("near-miss-1k", padded), padding)

    magic_numbers = [b"\x7fELF", b"PK\x03\x04", b"UPX!", b"%PDF", b"\xca\xfe\xba\xbe", b"\x89PNG"]
    yield search(hex_listing("signatures-mixed", signatures + magic_numbers), corpus.binary, "hex")


def search(patterns: Named, text: Named, option: Literal["", "fold", "hex"] = "") -> Workload:
    """A workload that is named after its patterns."""
    return Workload(patterns.name, patterns, text, option)


def host_names(debian: Debian, corpus: Corpus) -> Workload:
    """A block list against a proxy log. Only the suffixes and the words are real."""
    rng = Random("hosts")
    rules = debian.read("publicsuffix", "**/public_suffix_list.dat")
    suffixes = re.findall(rb"(?m)^[a-z0-9.-]+$", rules)

    def word() -> bytes:
        return rng.choice(corpus.words)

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

    return search(listing("hosts-20k", blocked), Named("log", fill(8 * MIB, log_line)))


def russian_words(debian: Debian) -> Workload:
    entries = debian.read("hunspell-ru", "**/ru_RU.dic").decode()
    stems = distinct(stem.encode() for stem in re.findall(r"(?m)^[\u0430-\u044f]{4,}\b", entries))
    indexes = debian.files("fortunes-ru", "**/fortunes/ru/*.dat")
    sayings = join(index.with_suffix("") for index in indexes)
    patterns = listing("russian-5k", Random("russian").sample(stems, 5_000))
    return search(patterns, Named("russian", sayings))


def identifiers(debian: Debian) -> Workload:
    source = debian.read("libpython3.11-stdlib", "usr/lib/**/*.py")
    defined = distinct(re.findall(rb"(?:def|class) (\w{6,})[(:]", source))
    patterns = listing("identifiers-2k", Random("identifiers").sample(defined, 2_000))
    return search(patterns, Named("source", source))


def html(debian: Debian) -> Iterator[Workload]:
    pages = Named("html", debian.read("python3.11-doc", "**/html/library/*.html")[:LONGEST_TEXT])
    active = b"<script <iframe <object <embed <form <img <link <style onclick= onload= javascript:"
    yield search(listing("html-tags-11", active.split()), pages, "fold")

    frequency = Counter(re.findall(rb"(?<= )[a-z]{5,}(?= )", pages.data))
    vocabulary = [word for word, _ in frequency.most_common(3_000)]
    yield search(listing("html-words-300", Random("html").sample(vocabulary, 300)), pages)


def hostile_texts(kind: str, patterns: list[bytes], friendly: bytes) -> Iterator[Named]:
    """Texts that pass a filter which looks at the ends of patterns, but seldom match."""
    rng = Random(kind)

    def tail() -> bytes:
        pattern = rng.choice(patterns)
        return pattern[rng.randint(1, len(pattern) // 2) :]

    def near_miss() -> bytes:
        return b"#" + rng.choice(patterns)[1:]

    def decoys(size: int, decoy: Callable[[], bytes]) -> bytes:
        # A few true matches show whether an engine loses any while it changes method.
        return fill(size, lambda: rng.choice(patterns) if rng.random() < 0.001 else decoy())

    def burst_then_calm() -> bytes:
        size = rng.randrange(4 * KIB, 256 * KIB)
        offset = rng.randrange(len(friendly) - size)
        return decoys(size, near_miss) + friendly[offset : offset + size]

    yield Named(f"hostile-{kind}-tails", decoys(HOSTILE_TEXT, tail))
    yield Named(f"hostile-{kind}-misses", decoys(HOSTILE_TEXT, near_miss))
    yield Named(f"hostile-{kind}-bursts", fill(HOSTILE_TEXT, burst_then_calm))


def hostile(corpus: Corpus) -> Iterator[Workload]:
    rng = Random("hostile")
    phrases = [b" ".join(rng.sample(corpus.words, 5)) for _ in range(1_000)]
    # With one ending for all, each hit of the filter has every pattern as a candidate.
    paths = [word + b"/wp-content/uploads/index.php" for word in rng.sample(corpus.words, 1_000)]
    for kind, name, patterns in [
        ("short", "rare-16", RARE_WORDS),
        ("long", "phrases-1k", phrases),
        ("shared", "paths-1k", paths),
    ]:
        for text in hostile_texts(kind, patterns, corpus.english.data):
            yield Workload(text.name, listing(name, patterns), text)


def write(workloads: Iterable[Workload], out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    manifest = ""
    for workload in workloads:
        patterns = out / f"{workload.patterns.name}.patterns"
        text = out / f"{workload.text.name}.text"
        patterns.write_bytes(workload.patterns.data)
        text.write_bytes(workload.text.data)
        manifest += f"{workload.name}\t{patterns.name}\t{text.name}\t{workload.option}\n"
    # Written last, so that it exists only when everything it names does.
    (out / "workloads.tsv").write_text(manifest)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "out",
        nargs="?",
        type=Path,
        default=Path("target/workloads"),
        help="the folder to fill (default: %(default)s)",
    )
    out = parser.parse_args().out
    with tempfile.TemporaryDirectory() as folder:
        debian = Debian(Path(folder))
        corpus = Corpus(debian)
        workloads = [
            *headline(corpus),
            host_names(debian, corpus),
            russian_words(debian),
            identifiers(debian),
            *html(debian),
            *hostile(corpus),
        ]
    write(workloads, out)


if __name__ == "__main__":
    main()
