"""bench/python.py, on a tiny workload."""

import subprocess
import sys
from pathlib import Path

BENCHMARK = Path(__file__).parents[3] / "bench" / "python.py"


def run_benchmark(folder, words):
    (folder / "english.text").write_bytes(b"ushers\n\xe9 she\n" * 100)
    for name in ["words-1k", "words-10k"]:
        (folder / f"{name}.patterns").write_text("\n".join(words))
    command = [sys.executable, BENCHMARK, folder, "--rounds", "1"]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_it_prints_ratios_when_the_peers_agree(tmp_path):
    done = run_benchmark(tmp_path, ["he", "she", "hers"])
    assert done.returncode == 0, done.stderr
    rows = [row.split("|") for row in done.stdout.splitlines() if row.startswith("| words-")]
    assert [float(row[-2]) >= 0 for row in rows] == [True] * 10


def test_it_fails_when_the_matches_differ(tmp_path):
    # pyahocorasick reports a repeated pattern once.
    done = run_benchmark(tmp_path, ["he", "he"])
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == "acmatch and pyahocorasick find different matches\n"
