#!/usr/bin/env python3
"""Time `acmatch scan` against `yara` on 5,000 signatures with gaps, start to finish.

It needs Debian's `yara`, and downloads its data as `make workloads` does. Both tools read the
signatures as text, search one file on one thread, and list every start. The exit status is 1 if
yara finds one that acmatch does not, or acmatch one that a regular expression does not confirm.
"""

import argparse
import re
import sys
import tempfile
from itertools import groupby
from pathlib import Path
from random import Random

from command import Command, output_of, seconds
from workloads import real, texts
from workloads.packages import debian

COUNT = 5000
# The least speed, as a multiple of yara's.
TARGET = 2


def loosened(signature: str) -> str:
    """A fixed signature with each run of wildcards made a gap that may be a little longer."""
    pairs = re.findall("..", signature.upper())
    runs = [list(run) for _, run in groupby(pairs, lambda pair: pair == "??")]
    parts = [f"[{len(run)}-{len(run) + 4}]" if run[0] == "??" else " ".join(run) for run in runs]
    return re.sub(r"^\[\S+ | \[\S+$", "", " ".join(parts))


def packers() -> list[str]:
    """PEiD's signatures that have wildcards. They are fewer than `COUNT`."""
    signatures = (loosened(signature.decode()) for signature in real.masked_packers())
    return list(dict.fromkeys(each for each in signatures if "[" in each))[:COUNT]


def cut_from_programs(piece_lengths: range) -> list[str]:
    """Two to four pieces of other programs' code, with gaps or alternatives between them."""
    rng = Random(1)
    programs = debian("libwine", "*/x86_64-windows/*.exe").values()
    code = b"".join(texts.without_debugging(program)[0x1000:0x5000] for program in programs)

    def signature() -> str | None:
        at, parts = rng.randrange(len(code) - 200), []
        for _ in range(rng.randint(2, 4)):
            piece = code[at : at + rng.choice(piece_lengths)]
            # People choose no padding for a signature.
            if len(set(piece) - {0}) < len(piece) * 2 / 3:
                return None
            gap = rng.randint(1, 8)
            skipped = code[at + len(piece) :][:gap].hex(" ")
            joints = [f"[{gap - 1}-{gap + 3}]", "[0-20]", f"( {skipped} | 90 )", "[1-150]", "[-]"]
            parts += [piece.hex(" "), *rng.choices(joints, [10, 4, 4, 1, 1])]
            at += len(piece) + gap
        return " ".join(parts[:-1]).upper()

    signatures: set[str] = set()
    while len(signatures) < COUNT:
        signatures |= {each for each in [signature()] if each}
    return sorted(signatures)


def as_expression(signature: str) -> re.Pattern[bytes]:
    def spell(word: str) -> str:
        if word.startswith("["):
            return ".{" + word[1:-1].replace("-", ",") + "}?"
        if len(word) == 1:
            return word
        values = (value for value in range(256) if re.match(word.replace("?", "."), f"{value:02X}"))
        return "[" + "".join(f"\\x{value:02x}" for value in values) + "]"

    return re.compile("".join(map(spell, signature.split())).encode(), re.DOTALL)


def check(ours: Command, yara: Command, signatures: list[str], text: bytes) -> int:
    """The number of starts. YARA 4.2 misses a few, so those are tested one by one."""
    listing = (line.rsplit(b":", 2) for line in output_of(ours))
    found = {(int(offset), int(name[2:])) for _, offset, name in listing}
    theirs, number = set(), 0
    for line in output_of(yara):
        if line.startswith(b"0x"):
            theirs.add((int(line.split(b":")[0], 16), number))
        else:
            number = int(line.split()[0][1:])
    if missed := theirs - found:
        sys.exit(f"only yara found {min(missed)}")
    for offset, number in found - theirs:
        if not as_expression(signatures[number]).match(text, offset):
            sys.exit(f"{signatures[number]} is not at {offset}")
    return len(found)


def run(name: str, signatures: list[str], acmatch: Path, runs: int) -> str:
    """A row of the table."""
    text = texts.windows_libraries().data
    strings = [f"$s{number} = {{ {each} }}" for number, each in enumerate(signatures)]
    rules = (
        f"rule r{number} {{ strings: {each} condition: $s{number} }}"
        for number, each in enumerate(strings)
    )
    with tempfile.TemporaryDirectory() as scratch:
        list_file, rule_file, text_file = (Path(scratch, each) for each in ["list", "yar", "text"])
        list_file.write_text("\n".join(strings))
        rule_file.write_text("\n".join(rules))
        text_file.write_bytes(text)
        ours: Command = [acmatch, "scan", "--signatures", "yara", "-f", list_file, text_file]
        yara: Command = ["yara", "--no-warnings", "--print-strings", rule_file, text_file]
        starts = check(ours, yara, signatures, text)
        rounds = [[seconds(ours), seconds(yara)] for _ in range(runs)]

    our_time, their_time = (min(times) for times in zip(*rounds, strict=True))
    speed = their_time / our_time
    cells = [name, len(signatures), starts, f"{1000 * our_time:.0f}", f"{1000 * their_time:.0f}"]
    cells += [f"{speed:.1f}", f"{TARGET}: {'met' if speed >= TARGET else 'MISSED'}"]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--acmatch", type=Path, default=Path("target/stage/acmatch"))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")

    print("| Signatures | Count | Starts | acmatch, ms | yara, ms | Speed | Target |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | --- |")
    for name, signatures in [
        ("packers", packers()),
        ("long-pieces", cut_from_programs(range(4, 13))),
        ("short-pieces", cut_from_programs(range(3, 6))),
    ]:
        print(run(name, signatures, options.acmatch.resolve(), options.runs), flush=True)


if __name__ == "__main__":
    main()
