"""Results that are plain dicts, but show as mathematics in Jupyter."""

from collections.abc import Mapping
from typing import Any

from fishproof.errors import InputError


class ClaimRecord(dict[str, Any]):
    """One claim. `symbols` has the LaTeX of its source's symbols."""

    def __init__(
        self, content: Mapping[str, Any], symbols: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(content)
        self._symbols = symbols or {}

    def _repr_html_(self) -> str:
        return _html([self])

    def _repr_latex_(self) -> str:
        return _latex([self])


class ClaimsRecord(dict[str, Any]):
    """A result that has "claims"."""

    def _repr_html_(self) -> str:
        return _html(self["claims"])

    def _repr_latex_(self) -> str:
        return _latex(self["claims"])


def _rows(claims: list[ClaimRecord]) -> list[dict[str, Any]]:
    """With each formula as pieces of LaTeX. The printers are slow to import, and seldom needed."""
    from fishproof.notation.latex import LatexPrinter
    from fishproof.notation.parser import parse_statement
    from fishproof.report.breaks import Breaker

    def pieces(text: str, claim: ClaimRecord) -> list[str]:
        try:
            formula, conditions = parse_statement(text)
        except InputError:  # it is a line that could not be read
            return []
        lines = [
            line
            for f in (formula, *conditions)
            for line in Breaker(LatexPrinter(claim._symbols))(f)
        ]
        return [piece for line in lines for piece in (r",\quad ", *line)][1:]

    rows = []
    for claim in claims:
        point = ", ".join(f"{name} = {x}" for name, x in (claim["counterexample"] or {}).items())
        texts = [("", claim.get("printed") or claim["statement"])] * (not claim.get("error"))
        texts += [("fails at", f"all({point})")] * bool(point)
        texts += [("holds as", repair) for repair in claim["repairs"][:1]]
        heading = (
            f"({claim['label']}) {claim['title']}" if "label" in claim else f"line {claim['line']}"
        )
        formulas = [(caption, pieces(text, claim)) for caption, text in texts]
        rows.append({**claim, "heading": heading, "formulas": formulas})
    return rows


def _html(claims: list[ClaimRecord]) -> str:
    from fishproof.report.html import html_templates

    return html_templates({}).render("notebook.html.jinja", rows=_rows(claims))


def _latex(claims: list[ClaimRecord]) -> str:
    from fishproof.report.escape import escape

    lines = []
    for row in _rows(claims):
        lines.append(rf"\textbf{{{escape(row['heading'])}}}: {row['verdict']}")
        lines += (
            rf"{caption} $\displaystyle {' '.join(pieces)}$" for caption, pieces in row["formulas"]
        )
    return "\n\n".join(lines)
