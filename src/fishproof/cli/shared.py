"""What the commands share."""

import json
from typing import Annotated, Any

import typer

Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="Time limit for each claim.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def json_text(found: dict[str, Any]) -> str:
    """JSON has no infinity, so an error that could not be measured is null."""
    return json.dumps(json.loads(json.dumps(found), parse_constant=lambda _: None), indent=2)


def finish(text: str, outcome: dict[str, Any], status_on_failure: int = 1) -> None:
    print(text, end="\n" if text else "", flush=True)
    raise typer.Exit(0 if outcome["ok"] else status_on_failure)
