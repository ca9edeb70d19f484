"""Masks the words of a list in the column `text` of a Parquet table, on a Dask cluster.

python redact_with_dask.py WORDS INPUT_FOLDER OUTPUT_FOLDER
"""

import sys
from pathlib import Path

import dask.dataframe as dd
import pandas as pd
from distributed import Client, LocalCluster

from acmatch import Automaton


def redact(partition: pd.DataFrame, automaton: Automaton) -> pd.DataFrame:
    text = partition["text"]
    return partition.assign(
        matches=automaton.count_column(text).to_pandas(text.index),
        text=automaton.mask_column(text).to_pandas(text.index),
    )


def main() -> None:
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    word_list, source, destination = sys.argv[1:]
    words = Path(word_list).read_text(encoding="utf-8").split()
    automaton = Automaton(words, fold="unicode", whole_words=True)
    # For a cluster of machines, give Client the address of its scheduler instead.
    cluster = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster):
        dd.read_parquet(source).map_partitions(redact, automaton).to_parquet(destination)


if __name__ == "__main__":
    main()
