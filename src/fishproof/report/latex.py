"""The LaTeX report on one source."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fishproof.emit.units import DEFAULT_LIMIT, SIMULATION_TOLERANCE
from fishproof.notation.definitions import Definition, key_of
from fishproof.notation.latex import LatexPrinter
from fishproof.notation.text import PRODUCT, SIGNED, chain_parts, signed_terms
from fishproof.notation.tree import COMPARISONS, Call, Formula, Name, call
from fishproof.report.escape import escape
from fishproof.report.outline import Item, outline
from fishproof.results import Audit, Finding
from fishproof.templating import Templates

# Jinja's own braces and percent signs mean too much in LaTeX.
_SYNTAX = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


def render_report(audit: Audit, package: str, limit: float = DEFAULT_LIMIT) -> str:
    printer = LatexPrinter({symbol.name: symbol.latex for symbol in audit.source.symbols})
    helpers = {
        "text": escape,
        "math": printer,
        "symbol": lambda name: printer(Name(name)),
        "lines": partial(_lines, printer),
    }
    templates = Templates([Path(__file__).parent / "templates"], helpers, **_SYNTAX)
    return templates.render(
        "report.tex.jinja",
        audit=audit,
        outlines=list(_outlines(audit)),
        package=package,
        limit=limit,
        tolerance=SIMULATION_TOLERANCE,
    )


def _outlines(audit: Audit) -> Iterator[tuple[Finding, list[Item]]]:
    """Within a section, a definition is shown again only when it changes."""
    current: dict[str, Definition] = {}
    section = None
    for finding in audit.findings:
        if finding.entry.section != section:
            current, section = {}, finding.entry.section
        yield finding, list(outline(finding, current.values()))
        current |= {key_of(d.subject): d for d in finding.entry.definitions}


def _lines(printer: LatexPrinter, formula: Formula) -> list[list[str]]:
    """Lines of pieces. TeX may break between pieces, and shrinks one that is still too wide."""
    match formula:
        case Call("all", parts):
            return [line for part in parts for line in _lines(printer, part)]
        case Call("=", (subject, Call("if") as cases)):
            return [[printer(subject) + " ="], *_cases(printer, cases)]
    return [_pieces(printer, formula)]


def _cases(printer: LatexPrinter, formula: Formula) -> list[list[str]]:
    match formula:
        case Call("if", (condition, value, otherwise)):
            first, *rest = _pieces(printer, value)
            line = [r"\qquad " + first, *rest, r"\quad\text{if } " + printer(condition)]
            return [line, *_cases(printer, otherwise)]
    first, *rest = _pieces(printer, formula)
    return [[r"\qquad " + first, *rest, r"\quad\text{otherwise}"]]


def _pieces(printer: LatexPrinter, formula: Formula) -> list[str]:
    match formula:
        case Call(head) if head in COMPARISONS:
            return _pieces(printer, call("chain", formula))
        case Call("chain"):
            start, onward = chain_parts(formula)
            pieces = _pieces(printer, start)
            for comparison, side in onward:
                first, *rest = _pieces(printer, side)
                pieces += [f"{{}} {printer(Call(comparison))} {first}", *rest]
            return pieces
        case Call("+", (start, *terms)):
            tail = (f"{{}} {sign} {printer(term, PRODUCT)}" for sign, term in signed_terms(terms))
            return [printer(start, SIGNED), *tail]
    return [printer(formula)]
