"""`pytest --fishproof` adds a test for each claim of the workspace in the current folder."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from fishproof.errors import InputError

if TYPE_CHECKING:
    from fishproof.claims import Source
    from fishproof.results import Finding


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--fishproof", action="store_true", help="run each claim as a test")


@pytest.hookimpl(tryfirst=True)  # before -k and -m choose among the items
def pytest_collection_modifyitems(session: pytest.Session, items: list[pytest.Item]) -> None:
    if not session.config.getoption("fishproof"):
        return
    from fishproof.build import pipeline
    from fishproof.build.workspace import SCRIPTS, Workspace
    from fishproof.workers import workers

    folder = session.config.invocation_params.dir
    if not (folder / SCRIPTS).is_dir():
        raise pytest.UsageError(f"--fishproof found no {SCRIPTS}/ folder in {folder}")
    try:
        workspace = Workspace.at(folder)
        with workers(progress=False) as pool:
            scripts = list(pipeline.derive(workspace, workspace.source_names(), pool))
    except InputError as error:
        raise pytest.UsageError(str(error)) from None
    for source in sorted((script.source for script in scripts), key=lambda source: source.name):
        path = workspace.script_file(source.name)
        items += session.genitems(_Script.from_parent(session, path=path, source=source))


class _Script(pytest.File):
    def __init__(self, *, source: "Source", **options: Any) -> None:
        super().__init__(**options)
        self.source = source

    def collect(self) -> list[pytest.Item]:
        return [_Claim.from_parent(self, name=entry.id) for entry in self.source.entries]

    @cached_property
    def findings(self) -> dict[str, "Finding"]:
        """Of the claims that were chosen, which are verified side by side."""
        from fishproof.api import TIMEOUT
        from fishproof.build import pipeline
        from fishproof.workers import workers

        chosen = {item.name for item in self.session.items if item.parent is self}
        entries = tuple(entry for entry in self.source.entries if entry.id in chosen)
        with workers(progress=False) as pool:
            (audit,) = pipeline.audit(
                [replace(self.source, entries=entries)], pool, TIMEOUT
            ).values()
        return {finding.entry.id: finding for finding in audit.findings}


class _Claim(pytest.Item):
    def runtest(self) -> None:
        from fishproof.report.text import finding_text

        assert isinstance(self.parent, _Script)
        if (finding := self.parent.findings[self.name]).problem:
            pytest.fail(finding_text(finding, self.parent.source.name), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
