"""The command line. Exit status: 0 as expected, 1 something fails or is stale, 2 bad input."""

import io
import re
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from fishproof import api
from fishproof.cli import summaries, verdicts
from fishproof.cli.fit import fit
from fishproof.cli.shared import Json, Timeout, finish, json_text
from fishproof.errors import InputError

app = typer.Typer(
    help="Re-derive a paper's formulas, check the printed ones, and generate code and reports.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version  # slow to import

        print(f"fishproof {version('fishproof')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


@app.command()
def build(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path(),
    check: Annotated[bool, typer.Option("--check", help="Only fail if output is stale.")] = False,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Recompute everything.")] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Build again after each save.")] = False,
    pdf: Annotated[bool, typer.Option("--pdf", help="Compile the reports with TeX.")] = False,
    keep_going: Annotated[
        bool, typer.Option("--keep-going", help="Write all that is sound, even if something fails.")
    ] = False,
    as_json: Json = False,
    timeout: Timeout = api.TIMEOUT,
) -> None:
    """Verify the workspace here, or the bundled one, and write generated/ and reports/."""

    def once() -> tuple[str, dict[str, Any]]:
        built = api.build_workspace(
            out=out,
            check=check,
            cache=not no_cache,
            pdf=pdf,
            keep_going=keep_going,
            timeout=timeout,
            progress=True,
        )
        return json_text(built) if as_json else summaries.build_summary(
            built, check, keep_going
        ), built

    if watch:
        _on_each_save(lambda: print(once()[0], flush=True))
    finish(*once())


@app.command()
def new(
    name: str,
    source: Annotated[
        str | None, typer.Option("--from", metavar="SOURCE", help="Copy this bundled source.")
    ] = None,
) -> None:
    """Add a script to derivations/ here: a small working example, or a bundled source, to edit."""
    print(f"wrote {api.new_derivation(name, source=source)}; now run fishproof build")


@app.command()
def audit(
    sources: Annotated[list[str] | None, typer.Argument(metavar="[SOURCE]...")] = None,
    as_json: Json = False,
    timeout: Timeout = api.TIMEOUT,
) -> None:
    """Print the verdict on every claim of these sources, or of all."""
    found = api.audit_workspace(sources=sources or (), timeout=timeout, progress=True)
    finish(json_text(found) if as_json else summaries.audit_summary(found), found)


@app.command()
def show(source: str, label: str, timeout: Timeout = api.TIMEOUT) -> None:
    """Print the printed form, derivation and verdict of the claims with one label."""
    found = api.show_claims(source, label, timeout=timeout, progress=True)
    finish(found["text"], found)


@app.command()
def check(
    claim: Annotated[str | None, typer.Argument(metavar="[CLAIM]")] = None,
    file: Annotated[
        Path | None,
        typer.Option("--file", "-f", metavar="FILE", help="One claim a line; - is standard input."),
    ] = None,
    as_json: Json = False,
    timeout: Timeout = api.CHECK_TIMEOUT,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The file's code page, such as cp1253.")
    ] = None,
) -> None:
    """Prove, refute or repair a formula, in text or LaTeX: 'sqrt(x^2) = x where x > 0'."""
    if claim is not None and file is None:
        found = api.check_claims(claim, timeout=timeout)
    elif claim is None and file is not None:
        found = api.check_file(file, encoding=encoding, timeout=timeout, progress=True)
    else:
        raise InputError("give either one claim, in quotes, or -f FILE")
    faults = [record for record in found["claims"] if record["error"]]
    for record in faults:
        print(verdicts.error_text(record), file=sys.stderr)
    text = json_text(found) if as_json else verdicts.check_summary(found)
    finish(text, found, 2 if faults else 1)


@app.command()
def emit(
    formula: Annotated[str, typer.Argument(metavar="'f(x, y) = EXPRESSION where ...'")],
    to: Annotated[str, typer.Option(metavar="numpy|r|c", help="The language.")] = "numpy",
    as_json: Json = False,
) -> None:
    """Print accurate, self-contained code for one formula, and its worst error on stderr."""
    found = api.emit_formula(formula, to=to, progress=True)
    print(summaries.emit_summary(found), file=sys.stderr)
    finish(json_text(found) if as_json else found["code"].rstrip(), found)


@app.command()
def compare(
    formula: Annotated[str, typer.Argument(metavar="SOURCE.FUNCTION")],
    function: Annotated[str | None, typer.Argument(metavar="[FILE:FUNCTION]")] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write reference vectors to a new file.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Run your own Python or R function against a derived formula."""
    found = api.compare_function(formula, function, csv=csv)
    finish(json_text(found) if as_json else summaries.compare_summary(found), found)


app.command()(fit)


def _on_each_save(action: Callable[[], None]) -> None:
    """Until Ctrl-C."""
    from fishproof.build.watch import saves
    from fishproof.build.workspace import Workspace

    for _ in saves(Workspace.at(Path())):
        try:
            action()
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
        print("Watching for changes; Ctrl-C stops.", file=sys.stderr, flush=True)


def _arguments() -> list[str]:
    """A claim may start with a minus sign, and is then no option."""
    given = sys.argv[1:]
    claims = [text for text in given if re.match(r"-[^-].*[=<>\s\\]", text, re.DOTALL)]
    if given[:1] != ["check"] or "--" in given or not claims:
        return given
    return [*(text for text in given if text not in claims), "--", *claims]


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Leaving by an exception stops the workers and removes the temporary files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app(_arguments(), prog_name="fishproof")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
