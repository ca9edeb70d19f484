"""The command line: python3 -m bench.workloads GROUP FOLDER."""

import argparse
import sys
from pathlib import Path

from . import real, sampled, sensor, varied
from .files import write

GROUPS = {"real": real.workloads, "sampled": sampled.workloads, "varied": varied.workloads}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python3 -m bench.workloads",
        description=sys.modules[__package__].__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("group", choices=[*GROUPS, "sensor"])
    parser.add_argument("folder", type=Path, help="the folder to fill")
    options = parser.parse_args()
    if options.group == "sensor":
        sensor.write(options.folder)
    else:
        write(GROUPS[options.group](), options.folder)


if __name__ == "__main__":
    main()
