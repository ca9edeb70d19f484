"""The Dask example, on its cluster of two worker processes."""

import subprocess
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parent.parent / "examples" / "count_with_dask.py"


def test_the_counts_of_all_files_add_up(tmp_path):
    (tmp_path / "words").write_text("cat\n猫\nbird\n", encoding="utf-8")
    files = [tmp_path / f"{number}.txt" for number in range(8)]
    for number, file in enumerate(files):
        file.write_text("cat cats " * number + "猫", encoding="utf-8")
    command = [sys.executable, EXAMPLE, tmp_path / "words", *files]
    output = subprocess.check_output(command, encoding="utf-8", timeout=120)
    assert output == "28\tcat\n8\t猫\n0\tbird\n"
