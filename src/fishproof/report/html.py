"""The reports as HTML pages that need no TeX, no script and no network."""

from collections.abc import Mapping, Sequence

from fishproof.emit.crosscheck import Accuracy
from fishproof.notation.latex import LatexPrinter
from fishproof.notation.tree import Name
from fishproof.report.breaks import Breaker
from fishproof.report.document import anchor, document
from fishproof.report.latex import TEMPLATES
from fishproof.report.mathml import mathml
from fishproof.results import VERDICTS, Audit
from fishproof.templating import Templates


def render_page(audit: Audit, accuracies: Sequence[Accuracy], package: str, limit: float) -> str:
    templates = html_templates({symbol.name: symbol.latex for symbol in audit.source.symbols})
    variables = document(audit, package, limit)
    return templates.render("page.html.jinja", accuracies=accuracies, **variables)


def render_index(audits: Sequence[Audit]) -> str:
    return html_templates({}).render("index.html.jinja", audits=audits)


def html_templates(symbols: Mapping[str, str]) -> Templates:
    helpers = {"lines": Breaker(LatexPrinter(symbols)), "mathml": mathml, "symbol": Name}
    helpers |= {"anchor": anchor, "verdicts": VERDICTS}
    return Templates([TEMPLATES], helpers, autoescape=True)
