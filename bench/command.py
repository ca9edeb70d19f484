#!/usr/bin/env python3
"""Time `acmatch scan --longest` against `grep -aFob` and `rg -aFob`, start to finish.

Each tool writes its matches to a pipe. The best of several runs counts, and the tools take
turns, so that a busy moment does not fall on one alone. The exit status is 1 if acmatch does not
find just what grep finds. It needs the files that `make workloads` writes.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from itertools import zip_longest
from pathlib import Path

PATTERN_LISTS = ["words-1k", "words-10k"]
TARGET_RATIO = 0.5

Command = list[str | Path]


def output_of(command: Command) -> list[bytes]:
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()


def seconds(command: Command) -> float:
    # Output to /dev/null would let grep stop at the first match.
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as process:
        assert process.stdout is not None
        while process.stdout.read(1 << 16):
            pass
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start


def check_matches(name: str, acmatch: Command, grep: Command) -> int:
    """Compare the line, offset and text of every match with grep's, and return how many."""
    expected = output_of([*grep, "-n"])
    # The listing that is timed has the lines and the text; only JSON has the offsets.
    offsets = [json.loads(line)["start"] for line in output_of([*acmatch, "--json"])]
    listing = [line.rsplit(b":", 3) for line in output_of(acmatch)]
    found = [
        b"%s:%d:%s" % (line, offset, text)
        for (_path, line, _column, text), offset in zip(listing, offsets, strict=True)
    ]
    for ours, theirs in zip_longest(found, expected):
        if ours != theirs:
            sys.exit(f"{name}: acmatch found {ours!r} where grep found {theirs!r}")
    return len(found)


def race(name: str, acmatch: Path, workloads: Path, runs: int) -> str:
    """A row of the table."""
    files: Command = ["-f", workloads / f"{name}.patterns", workloads / "english.text"]
    commands: list[Command] = [
        [acmatch, "scan", "--longest", *files],
        ["grep", "-aFob", *files],
        ["rg", "--no-config", "-aFob", *files],
    ]
    count = check_matches(name, commands[0], commands[1])
    rounds = [[seconds(command) for command in commands] for _ in range(runs)]
    ours, *peers = best = [min(times) for times in zip(*rounds, strict=True)]
    ratio = ours / min(peers)
    verdict = "met" if ratio <= TARGET_RATIO else "MISSED"
    times = " | ".join(f"{1000 * each:.1f}" for each in best)
    return f"| {name} | {count} | {times} | {ratio:.2f} | {verdict} |"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--acmatch", type=Path, default=Path("target/stage/acmatch"))
    parser.add_argument("--workloads", type=Path, default=Path("target/workloads/sampled"))
    parser.add_argument("--runs", type=int, default=10)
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
    print(
        f"| Patterns | Matches | acmatch, ms | grep, ms | rg, ms | Ratio | At most {TARGET_RATIO} |"
    )
    print("| --- | ---: | ---: | ---: | ---: | ---: | --- |")
    for name in PATTERN_LISTS:
        print(race(name, options.acmatch.resolve(), options.workloads, options.runs), flush=True)


if __name__ == "__main__":
    main()
