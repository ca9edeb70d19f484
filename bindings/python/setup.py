"""Builds libacmatch.a with cargo, and links it into the extension module."""

import json
import os
import shutil
import subprocess
import tarfile
import tempfile
import tomllib
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# A source distribution carries the crate. In a checkout it is the root.
CRATE = HERE / "crate" if (HERE / "crate").is_dir() else HERE.parent.parent
MANIFEST = tomllib.loads((CRATE / "Cargo.toml").read_text(encoding="utf-8"))
VERSION = MANIFEST.get("workspace", MANIFEST)["package"]["version"]


def cargo(*arguments: str) -> str:
    program = shutil.which(os.environ.get("CARGO", "cargo"))
    if program is None:
        raise SystemExit("building acmatch needs Rust: install it, and put cargo on the PATH")
    command = [program, *arguments, "--locked", "--package", "acmatch"]
    return subprocess.check_output(command, cwd=CRATE, encoding="utf-8")


class BuildWithLibrary(build_ext):
    def build_extension(self, extension: Extension) -> None:
        log = cargo("build", "--release", "--message-format=json-render-diagnostics")
        made = (name for line in log.splitlines() for name in json.loads(line).get("filenames", []))
        extension.extra_objects = [name for name in made if name.endswith("/libacmatch.a")]
        extension.depends += extension.extra_objects
        extension.include_dirs.append(str(CRATE / "include"))
        super().build_extension(extension)


class SourceWithCrate(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        with tempfile.TemporaryDirectory() as target:
            cargo("package", "--no-verify", "--allow-dirty", "--target-dir", target)
            with tarfile.open(Path(target, "package", f"acmatch-{VERSION}.crate")) as crate:
                crate.extractall(base_dir, filter="data")
        Path(base_dir, f"acmatch-{VERSION}").rename(Path(base_dir, "crate"))


setup(
    version=VERSION,
    cmdclass={"build_ext": BuildWithLibrary, "sdist": SourceWithCrate},
    ext_modules=[
        Extension(
            "acmatch._native",
            sources=sorted(str(path) for path in Path("native").glob("*.c")),
            depends=["native/native.h"],
            libraries=["pthread", "dl", "m"],
            extra_compile_args=["-O2", "-fvisibility=hidden"],
            # The library's symbols must not meet those of another copy in the process.
            extra_link_args=["-Wl,--exclude-libs,ALL,--gc-sections,--strip-debug"],
        )
    ],
)
