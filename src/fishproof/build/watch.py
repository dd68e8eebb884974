"""Waits for a workspace to be edited."""

from collections.abc import Iterator

from watchfiles import watch

from fishproof.build.incremental import last_inputs, own_inputs
from fishproof.build.inputs import Digests, digests
from fishproof.build.workspace import SCRIPTS, Workspace

_LONGEST_WAIT = 1000  # milliseconds; it is how templates and files elsewhere are noticed


def saves(workspace: Workspace) -> Iterator[None]:
    """Yields at once, and then after each save. One made during a build is not missed.

    Contents are compared, so an editor's spare files start nothing.
    """
    while True:
        before = _state(workspace)
        yield
        before = last_inputs(workspace) | before
        scripts = workspace.root / SCRIPTS
        for _ in watch(scripts, rust_timeout=_LONGEST_WAIT, yield_on_timeout=True):
            if any(now != before.get(path, "") for path, now in _state(workspace).items()):
                break


def _state(workspace: Workspace) -> Digests:
    return digests(last_inputs(workspace)) | own_inputs(workspace)
