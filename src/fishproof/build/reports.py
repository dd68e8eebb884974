"""The stage that writes reports, draws figures and compiles PDFs."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fishproof.build.code import Code
from fishproof.claims import Plot, Source
from fishproof.emit.crosscheck import Accuracy
from fishproof.report.html import render_index, render_page
from fishproof.report.latex import render_errors, render_report
from fishproof.report.pdf import compile_report
from fishproof.report.records import audit_file
from fishproof.results import Audit
from fishproof.workers import LONG_LIMIT, Task, Workers

Contents = dict[str, bytes]  # by path, from the reports folder


class Wanted(NamedTuple):
    views: bool  # the HTML and the figures
    tex: str = ""  # the program that makes PDFs, if any are wanted


def reports(
    audits: Sequence[Audit], code: Code, pool: Workers, wanted: Wanted
) -> tuple[dict[str, str], Contents]:
    """The files to commit, and those that are only built."""
    texts = {
        a: pool.recall((a, *_terms(code)), LONG_LIMIT, _texts, a, *_terms(code)) for a in audits
    }
    committed: dict[str, str] = {}
    built: Contents = {}
    with code.importable() as package:
        views = {a: _start_views(a, code, package, pool) for a in audits if wanted.views}
        pool.wait("Reporting", [*texts.values(), *(t for own in views.values() for t in own)])
    pdfs = {}
    for audit, task in texts.items():
        name = audit.source.name
        own: Contents = {}
        tex, record = task.required(f"the report on {name}")
        committed |= {f"reports/{name}.tex": tex, f"reports/{name}.json": record}
        for view in views.get(audit, ()):
            own |= view.required(f"the report on {name}")
        built |= own
        if wanted.tex:
            inputs = wanted.tex, name, tex, tuple(x for x in own.items() if "html/" not in x[0])
            pdfs[name] = pool.recall(inputs, LONG_LIMIT, compile_report, *inputs)
    pool.wait("Compiling", pdfs.values())
    built |= {f"{name}.pdf": task.required(f"the PDF of {name}") for name, task in pdfs.items()}
    if wanted.views:
        built["index.html"] = render_index(audits).encode()
    return committed, {f"reports/{name}": content for name, content in built.items()}


def _terms(code: Code) -> tuple[str, float]:
    return code.package, code.limit


def _start_views(audit: Audit, code: Code, package: Path, pool: Workers) -> list[Task[Contents]]:
    source = audit.source
    own = tuple(found for found in code.accuracies if found.function.startswith(f"{source.name}."))
    versions = tuple(code.versions[found.function] for found in own)
    tasks = [pool.recall((audit, own, *_terms(code)), LONG_LIMIT, _page, audit, own, *_terms(code))]
    for number, plots in enumerate(source.figures, 1):
        inputs = source.name, number, plots, versions
        tasks.append(pool.recall(inputs, LONG_LIMIT, _figure, source, number, plots, package))
    return tasks


def _texts(audit: Audit, package: str, limit: float) -> tuple[str, str]:
    return render_report(audit, package, limit), audit_file(audit)


def _page(audit: Audit, accuracies: Sequence[Accuracy], package: str, limit: float) -> Contents:
    name = audit.source.name
    return {
        f"html/{name}.html": render_page(audit, accuracies, package, limit).encode(),
        f"figures/{name}/errors.def": render_errors(accuracies).encode(),
    }


def _figure(source: Source, number: int, plots: Sequence[Plot], package: Path) -> Contents:
    from fishproof.report.figures import draw  # Matplotlib is slow to import

    images = draw(plots, source, package)
    return {f"figures/{source.name}/{number}.{kind}": image for kind, image in images.items()}
