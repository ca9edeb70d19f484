"""A workload, and the files that it is written to."""

import struct
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

KIB = 1 << 10
MIB = 1 << 20
LONGEST_TEXT = 16 * MIB

Option = Literal["", "fold", "hex", "masked", "lines", "hex,packets", "options"]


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
    option: Option = ""


def listing(name: str, patterns: Iterable[bytes], option: Option = "") -> Named:
    lines = (pattern.hex().encode() if "hex" in option else pattern for pattern in patterns)
    return Named(name, b"".join(line + b"\n" for line in lines))


def search(name: str, patterns: Iterable[bytes], text: Named, option: Option = "") -> Workload:
    """A workload with a list of its own, from which repeats are dropped."""
    kept = distinct(each.lower() if option == "fold" else each for each in patterns if each)
    return Workload(name, listing(name, kept, option), text, option)


def distinct(items: Iterable[bytes]) -> list[bytes]:
    return list(dict.fromkeys(items))


def fill(size: int, piece: Callable[[], bytes]) -> bytes:
    """Join pieces until there are `size` bytes."""
    text = bytearray()
    while len(text) < size:
        text += piece()
    return bytes(text[:size])


def as_packets(payloads: Iterable[bytes]) -> bytes:
    return b"".join(struct.pack("<I", len(payload)) + payload for payload in payloads if payload)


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
