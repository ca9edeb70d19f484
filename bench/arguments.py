"""The command line of the benchmarks of the Python package."""

import argparse
from pathlib import Path


def workloads_and_rounds(description: str, default_rounds: int) -> tuple[Path, int]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "workloads",
        nargs="?",
        type=Path,
        default=Path(__file__).parent.parent / "target" / "workloads" / "sampled",
        help="the folder of sampled workloads (default: target/workloads/sampled)",
    )
    parser.add_argument("--rounds", type=int, default=default_rounds, help="default: %(default)s")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not (options.workloads / "english.text").is_file():
        parser.error(f"no workloads in {options.workloads}: run make workloads first")
    return options.workloads, options.rounds
