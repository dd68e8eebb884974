"""Compares and replaces a build's files, all or none, and touches no other file."""

import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from fishproof.errors import InputError
from fishproof.schema import BANNER

MANIFEST = "generated/manifest.json"
BUILT = "reports/.built"  # the same for the files that are not committed
NO_LONGER_BUILT = "no longer built"
_FOLDERS = ("generated", "reports")


class Files(NamedTuple):
    committed: Mapping[str, str]
    built: Mapping[str, bytes]

    def contents(self) -> dict[str, bytes]:
        texts = {**self.committed, MANIFEST: _manifest(self.committed)}
        return {name: text.encode() for name, text in texts.items()} | dict(self.built)


def differences(out: Path, files: Files) -> dict[str, str]:
    """Each path that a build would change, and how it stands now."""
    return _differences(out, files.contents(), _listed(out / MANIFEST))


def _differences(out: Path, contents: Mapping[str, bytes], former: set[str]) -> dict[str, str]:
    found = {}
    for name, content in contents.items():
        if not (out / name).is_file():
            found[name] = "missing"
        elif (out / name).read_bytes() != content:
            found[name] = "stale or edited"
    orphans = sorted(former - contents.keys())
    return found | {name: NO_LONGER_BUILT for name in orphans if (out / name).is_file()}


def write(out: Path, files: Files) -> dict[str, str]:
    """Brings the output up to date, and returns the differences that there were."""
    contents, ours = files.contents(), _listed(out / MANIFEST) | _listed(out / BUILT)
    # A PDF stays for as long as its source does, even through a build that makes none.
    pdfs = {name.removesuffix(".tex") + ".pdf" for name in files.committed if name.endswith(".tex")}
    if built := {*files.built, *(ours & pdfs)}:
        contents[BUILT] = _manifest(built).encode()
    changes = _differences(out, contents, ours - pdfs)
    for name in changes:
        path = out / name
        if path.is_dir() or (path.exists() and name not in ours and not _has_banner(path)):
            raise InputError(f"{path} was not written by fishproof; move it out of the way")
    if changes:
        out.mkdir(parents=True, exist_ok=True)
        # Beside the output, so that each move is a rename.
        with tempfile.TemporaryDirectory(prefix=".fishproof-", dir=out) as folder:
            moves = []
            for number, name in enumerate(changes):
                new, old = Path(folder, f"{number}.new"), Path(folder, f"{number}.old")
                if name in contents:
                    new.write_bytes(contents[name])
                if (out / name).exists():
                    shutil.copy2(out / name, old)
                moves.append((out / name, new, old))
            _swap(moves)
    return changes


def _swap(moves: list[tuple[Path, Path, Path]]) -> None:
    """Each target gets its new file or, if there is none, is removed."""
    done = []
    with _uninterrupted():
        try:
            for target, new, old in moves:
                _put(new, target)
                done.append((old, target))
        except BaseException:
            for old, target in done:
                _put(old, target)
            raise


def _put(replacement: Path, target: Path) -> None:
    if replacement.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        os.replace(replacement, target)
    else:
        target.unlink()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds back Ctrl-C and a request to terminate until the block has ended."""
    held: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {n: signal.signal(n, lambda number, _: held.append(number)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)


def _manifest(names: Iterable[str]) -> str:
    manifest = {"schema": 1, "about": f"{BANNER}: the files it owns", "files": sorted(names)}
    return json.dumps(manifest, indent=2) + "\n"


def _listed(manifest: Path) -> set[str]:
    with suppress(OSError, ValueError, KeyError, TypeError):  # the banners remain to go by
        names = json.loads(manifest.read_bytes())["files"]
        return {name for name in names if _is_inside_output(name)}
    return set()


def _is_inside_output(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return len(parts) > 1 and parts[0] in _FOLDERS and ".." not in parts and "\\" not in name


def _has_banner(path: Path) -> bool:
    content = path.read_bytes()
    is_listing = path.match(MANIFEST) or path.match(BUILT)
    start = content if path.suffix in (".pdf", ".svg") else content[:200]
    return not content or BANNER.encode() in start or is_listing
