"""Reads data files out of Debian, PyPI and npm packages, without installing them."""

import gzip
import os
import subprocess
import sys
import tarfile
import zipfile
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory

DOWNLOADS = Path(os.environ.get("ACMATCH_DOWNLOADS", "target/downloads")).absolute()


class Files(dict[str, bytes]):
    """The contents of files by their paths, in order of path."""

    def joined(self) -> bytes:
        return b"".join(self.values())

    def lines(self) -> list[bytes]:
        """The lines that are neither blank nor comments."""
        texts = (text.removeprefix("\ufeff".encode()) for text in self.values())
        lines = (line.strip() for text in texts for line in text.splitlines())
        return [line for line in lines if line and not line.startswith(b"#")]


def debian(package: str, glob: str) -> Files:
    """The package's regular files that match. Here and below, `*` matches slashes too."""
    archive = download(package, "apt-get", "-qq", "download")
    root = made_once(archive.parent / "root", "dpkg-deb", "--extract", archive, ".")
    paths = (path for path in root.rglob("*") if path.is_file() and not path.is_symlink())
    names = (str(path.relative_to(root)) for path in paths)
    return select(names, glob, lambda name: (root / name).read_bytes())


def pypi(release: str, glob: str) -> Files:
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"]
    return unpack(download(release, *pip), glob)


def npm(release: str, glob: str) -> Files:
    return unpack(download(release, "npm", "pack", "--silent"), glob)


def run(*command: str | Path, folder: Path | None = None) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def download(package: str, *client: str) -> Path:
    folder = made_once(DOWNLOADS / package, *client, package)
    return next(path for path in folder.iterdir() if path.is_file())


def made_once(folder: Path, *command: str | Path) -> Path:
    """A folder that the command has filled. It appears whole or not at all."""
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, "draft")
            draft.mkdir()
            run(*command, folder=draft)
            draft.rename(folder)
    return folder


def unpack(archive: Path, glob: str) -> Files:
    if archive.suffix == ".whl":
        with zipfile.ZipFile(archive) as wheel:
            return select(wheel.namelist(), glob, wheel.read)
    with tarfile.open(archive) as tar:
        members = {member.name: file for member in tar if (file := tar.extractfile(member))}
        return select(members, glob, lambda name: members[name].read())


def select(names: Iterable[str], glob: str, read: Callable[[str], bytes]) -> Files:
    found = sorted(name for name in names if fnmatchcase(name, glob))
    if not found:
        raise FileNotFoundError(f"the package has no {glob}")
    return Files(
        (name, gzip.decompress(read(name)) if name.endswith((".gz", ".dz")) else read(name))
        for name in found
    )
