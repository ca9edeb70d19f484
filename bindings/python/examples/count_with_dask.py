"""Counts each word of a list in many files, on a Dask cluster.

python count_with_dask.py WORDS FILE...
"""

import sys
from collections import Counter
from pathlib import Path

from distributed import Client, LocalCluster, as_completed

from acmatch import Automaton


def count_in_file(path: Path, automaton: Automaton) -> Counter[int]:
    counts = automaton.count_each(path.read_bytes())
    return Counter({number: count for number, count in enumerate(counts) if count})


def count_words(client: Client, words: list[str], paths: list[Path]) -> dict[str, int]:
    # The automaton is built once, and each worker gets a pickle of its tables.
    automaton = client.scatter(Automaton(words, whole_words=True), broadcast=True)
    totals: Counter[int] = Counter()
    for counted in as_completed(client.map(count_in_file, paths, automaton=automaton)):
        totals += counted.result()
    return {word: totals[number] for number, word in enumerate(words)}


def main() -> None:
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    word_list, *paths = map(Path, sys.argv[1:])
    words = word_list.read_text(encoding="utf-8").split()
    # For a cluster of machines, give Client the address of its scheduler instead.
    cluster = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        for word, count in count_words(client, words, paths).items():
            print(f"{count}\t{word}")


if __name__ == "__main__":
    main()
