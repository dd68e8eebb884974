"""What a workspace's builds remember. It is disposable, and lies in the user's cache folder."""

import gc
import os
import pickle
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from fishproof.build.inputs import digest, tools

_UNUSED_FOR = 30 * 86_400  # seconds, after which a workspace's cache is removed
_PREFIX = "workspace-"


class Unusable(Exception):
    """Says why the cache cannot be used."""


class Cache:
    def __init__(self, workspace: Path) -> None:
        self._folder, self._tools = _home() / (_PREFIX + _short(workspace)), tools()

    def load(self, name: str) -> Any:
        try:
            checksum, _, content = (self._folder / name).read_bytes().partition(b"\n")
        except OSError:
            raise Unusable("there is no cache yet") from None
        if checksum != digest(name.encode() + content).encode():
            raise Unusable("the cache is damaged")
        made_with, _, pickled = content.partition(b"\n")
        if made_with != self._tools.encode():
            raise Unusable("fishproof, Python or a library has changed")
        with _without_collection():
            return pickle.loads(pickled)

    def save(self, name: str, value: Any) -> None:
        """Whole or not at all. A cache that cannot be written costs only time."""
        with suppress(OSError, RecursionError), _without_collection():
            content = self._tools.encode() + b"\n" + pickle.dumps(value)
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self._folder) as folder:
                new = Path(folder, name)
                new.write_bytes(digest(name.encode() + content).encode() + b"\n" + content)
                new.replace(self._folder / name)
            for other in _home().glob(_PREFIX + "*"):
                if other.stat().st_mtime < time.time() - _UNUSED_FOR:
                    shutil.rmtree(other)


@contextmanager
def turn_to_write(out: Path) -> Iterator[None]:
    """Builds into one folder take turns. Without a cache folder to hold the lock, they cannot."""
    from filelock import FileLock  # slow to import

    with ExitStack() as stack:
        with suppress(OSError):
            stack.enter_context(FileLock(_home() / "locks" / _short(out.resolve())[:2]))
        yield


@contextmanager
def _without_collection() -> Iterator[None]:
    """Formulas are many small objects with no cycles, and collecting takes most of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _home() -> Path:
    return Path(os.environ.get("FISHPROOF_CACHE") or user_cache_path("fishproof"))


def _short(path: Path) -> str:
    return digest(os.fsencode(path))[:16]
