#!/usr/bin/env python3
"""Time the command against GNU grep and ripgrep, start to finish.

Each tool writes to a pipe. The best of several runs counts, and the tools take turns, so that a
busy moment does not fall on one alone. The exit status is 1 if acmatch does not find just what
grep finds. It needs the files that `make workloads` writes.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

Command = list[str | Path]

# A text is repeated up to this size, so that starting a process is not what is timed.
TEXT_SIZE = 64 << 20


class Race(NamedTuple):
    command: str
    patterns: str
    text: str
    # The least speed, as a multiple of the faster peer's.
    target: float
    # Take only so many of the patterns.
    most: int | None = None


RACES = [
    Race("grep", "rare-16", "english", 0.8, most=1),
    Race("grep", "words-1k", "english", 0.8, most=1),
    Race("grep -i", "words-1k", "english", 0.8, most=1),
    Race("grep", "words-1k", "english", 3),
    Race("grep -in", "words-1k", "english", 3),
    Race("grep -w", "words-1k", "english", 3),
    Race("grep", "phrases-1k", "english", 3),
    Race("grep", "identifiers-2k", "source", 3),
    Race("grep", "russian-5k", "russian", 3),
    Race("grep", "words-10k", "english", 3),
    Race("grep", "hosts-20k", "log", 3),
    Race("scan --longest", "words-1k", "english", 2),
    Race("scan --longest", "words-10k", "english", 2),
]


def check_status(status: int, command: Command) -> None:
    """All three tools give 1 for no match."""
    if status not in (0, 1):
        raise subprocess.CalledProcessError(status, command)


def output_of(command: Command) -> list[bytes]:
    process = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    check_status(process.returncode, command)
    return process.stdout.split(b"\n")[:-1]


def seconds(command: Command) -> float:
    # Output to /dev/null would let grep stop at the first match.
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as process:
        assert process.stdout is not None
        while process.stdout.read(1 << 16):
            pass
    check_status(process.returncode, command)
    return time.perf_counter() - start


def listed_matches(scan: Command) -> list[bytes]:
    """The line, offset and text of every match, as `grep -nob` prints them."""
    # The listing that is timed has the lines and the text; only JSON has the offsets.
    offsets = [json.loads(line)["start"] for line in output_of([*scan, "--json"])]
    listing = [line.rsplit(b":", 3) for line in output_of(scan)]
    return [
        b"%s:%d:%s" % (line, offset, text)
        for (_path, line, _column, text), offset in zip(listing, offsets, strict=True)
    ]


def write_files(race: Race, workloads: Path, scratch: Path) -> tuple[Command, int]:
    """The arguments that name the files, and the number of patterns."""
    lines = (workloads / f"{race.patterns}.patterns").read_bytes().splitlines(keepends=True)
    patterns = lines[: race.most]
    (scratch / "patterns").write_bytes(b"".join(patterns))
    text = (workloads / f"{race.text}.text").read_bytes()
    (scratch / "text").write_bytes(text * max(1, TEXT_SIZE // len(text)))
    return ["-f", scratch / "patterns", scratch / "text"], len(patterns)


def run(race: Race, acmatch: Path, workloads: Path, runs: int) -> str:
    """A row of the table."""
    with tempfile.TemporaryDirectory() as scratch:
        files, count = write_files(race, workloads, Path(scratch))
        subcommand, *flags = race.command.split()
        is_scan = subcommand == "scan"
        theirs: Command = ["-aFob", *files] if is_scan else ["-aF", *flags, *files]
        ours: Command = [acmatch, subcommand, "--verbatim", "-a", *flags, *files]
        grep: Command = ["grep", *theirs]
        commands: list[Command] = [ours, grep, ["rg", "--no-config", *theirs]]

        found = listed_matches(ours) if is_scan else output_of(ours)
        for one, other in zip_longest(found, output_of([*grep, "-n"] if is_scan else grep)):
            if one != other:
                sys.exit(f"{race}: acmatch printed {one!r} where grep printed {other!r}")
        rounds = [[seconds(command) for command in commands] for _ in range(runs)]

    our_time, *peers = best = [min(times) for times in zip(*rounds, strict=True)]
    speed = min(peers) / our_time
    verdict = "met" if speed >= race.target else "MISSED"
    cells = [f"`{race.command}`", f"{count} of {race.patterns}" if race.most else race.patterns]
    cells += [str(len(found)), *(f"{1000 * each:.1f}" for each in best), f"{speed:.2f}"]
    return f"| {' | '.join(cells)} | {race.target}: {verdict} |"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--acmatch", type=Path, default=Path("target/stage/acmatch"))
    parser.add_argument("--workloads", type=Path, default=Path("target/workloads/sampled"))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--rows", type=int, nargs="+", help="run only these, counted from 1")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    for is_there, advice in [
        (options.acmatch.is_file(), "run cargo build --release -p acmatch-cli"),
        ((options.workloads / "workloads.tsv").is_file(), "run make workloads"),
        (shutil.which("rg") is not None, "install ripgrep"),
    ]:
        if not is_there:
            sys.exit(f"first {advice}")

    # grep is at its fastest when it need not decode characters.
    os.environ["LC_ALL"] = "C"
    print("| Command | Patterns | Lines | acmatch, ms | grep, ms | rg, ms | Speed | Target |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: | --- |")
    for row, race in enumerate(RACES, 1):
        if options.rows is None or row in options.rows:
            print(run(race, options.acmatch.resolve(), options.workloads, options.runs), flush=True)


if __name__ == "__main__":
    main()
