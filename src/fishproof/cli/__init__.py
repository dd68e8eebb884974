"""The command line. Exit status: 0 as expected, 1 something fails or is stale, 2 bad input."""

import io
import json
import signal
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from fishproof import api
from fishproof.cli import summaries
from fishproof.errors import InputError

app = typer.Typer(
    help="Re-derive a paper's formulas, check the printed ones, and generate code and reports.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="Time limit for each claim.")]


@app.command()
def build(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path(),
    check: Annotated[bool, typer.Option("--check", help="Only fail if output is stale.")] = False,
    no_cache: Annotated[
        bool, typer.Option("--no-cache", help="Recompute everything, as every build now does.")
    ] = False,
    timeout: Timeout = api.TIMEOUT,
) -> None:
    """Verify the workspace here, or the bundled one, and write generated/ and reports/."""
    built = api.build_workspace(out=out, check=check, timeout=timeout, progress=True)
    _finish(summaries.build_summary(built, check), built)


@app.command()
def audit(
    sources: Annotated[list[str] | None, typer.Argument(metavar="[SOURCE]...")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    timeout: Timeout = api.TIMEOUT,
) -> None:
    """Print the verdict on every claim of these sources, or of all."""
    found = api.audit_workspace(sources=sources or (), timeout=timeout, progress=True)
    _finish(json.dumps(found, indent=2) if as_json else summaries.audit_summary(found), found)


@app.command()
def show(source: str, label: str, timeout: Timeout = api.TIMEOUT) -> None:
    """Print the printed form, derivation and verdict of the claims with one label."""
    found = api.show_claims(source, label, timeout=timeout, progress=True)
    _finish(found["text"], found)


def _finish(text: str, outcome: dict[str, Any]) -> None:
    print(text, flush=True)
    raise typer.Exit(0 if outcome["ok"] else 1)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Leaving by an exception stops the workers and removes the temporary files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app(prog_name="fishproof")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
