"""What a build depends on: the files that scripts read, the engine, and the libraries."""

import hashlib
import importlib.util
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from fishproof.installation import ENGINE

Digests = dict[Path, str]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digests(paths: Iterable[Path]) -> Digests:
    """A file that is missing has an empty digest."""
    found = dict.fromkeys(sorted(paths), "")
    for path in found:
        with suppress(OSError):
            found[path] = digest(path.read_bytes()) if path.is_file() else ""
    return found


def changed(files: Digests) -> list[Path]:
    return [path for path, now in digests(files).items() if now != files[path]]


def tools() -> str:
    """A digest of the engine's files, Python's version and those of all installed libraries."""
    own = [path for kind in ("py", "lark", "jinja") for path in ENGINE.rglob(f"*.{kind}")]
    engine = digests(path for path in own if path.relative_to(ENGINE).parts[0] != "bundled")
    records = {path.name for folder in sys.path for path in Path(folder).glob("*.*-info")}
    return digest(repr([*engine.values(), sys.version, sorted(records)]).encode())


@contextmanager
def reads(scripts: Path) -> Iterator[Digests]:
    """Gives each file that the block imports or opens, as it was just before, but no library's."""
    recorder = _recorder()
    # A module from elsewhere stays imported for the next script, so it stays on the list.
    files = {p: d for p, d in recorder.files.items() if not p.is_relative_to(scripts)}
    recorder.files, recorder.scripts = files, scripts
    try:
        yield files
    finally:
        recorder.scripts = None


class _Recorder:
    def __init__(self) -> None:
        self.files: Digests = {}
        self.scripts: Path | None = None  # while it records
        homes = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
        self._libraries = [ENGINE, *(Path(home).resolve() for home in homes)]

    def __call__(self, event: str, args: tuple[Any, ...]) -> None:
        if event != "open" or not (scripts := self.scripts) or isinstance(args[0], int):
            return
        name = os.path.abspath(os.fsdecode(args[0]))
        with suppress(ValueError):
            name = importlib.util.source_from_cache(name)
        path, is_written = Path(name), args[2] & (os.O_WRONLY | os.O_RDWR)
        is_library = any(map(path.resolve().is_relative_to, self._libraries))
        if (
            path not in self.files
            and not is_written
            and (path.is_relative_to(scripts) or not is_library)
        ):
            self.scripts = None  # taking the digest opens the file too
            self.files.update(digests([path]))
            self.scripts = scripts


@cache
def _recorder() -> _Recorder:
    """Python cannot remove a hook, so there is one for each process."""
    sys.addaudithook(recorder := _Recorder())
    return recorder
