"""The stage that writes reports, draws figures and compiles PDFs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fishproof.build.code import Code
from fishproof.claims import Omission, Plot, Source
from fishproof.emit.crosscheck import Accuracy
from fishproof.errors import InputError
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
        pages = {a: _start_page(a, code, pool) for a in audits if wanted.views}
        figures = {a: _start_figures(a.source, code, package, pool) for a in pages}
        drawings = (task for own in figures.values() for task in own)
        pool.wait("Reporting", [*texts.values(), *pages.values(), *drawings])
    pdfs = {}
    for audit, task in texts.items():
        name = audit.source.name
        own: Contents = {}
        tex, record = task.required(f"the report on {name}")
        committed |= {f"reports/{name}.tex": tex, f"reports/{name}.json": record}
        if wanted.views:
            own |= pages[audit].required(f"the report on {name}")
        for number, figure in enumerate(figures.get(audit, ()), 1):
            images = figure.required(f"the report on {name}")
            own |= {f"figures/{name}/{number}.{kind}": image for kind, image in images.items()}
        built |= own
        if wanted.tex:
            inputs = wanted.tex, name, tex, tuple(x for x in own.items() if "html/" not in x[0])
            pdfs[name] = pool.recall(inputs, LONG_LIMIT, compile_report, *inputs)
    pool.wait("Compiling", pdfs.values())
    built |= {f"{name}.pdf": task.required(f"the PDF of {name}") for name, task in pdfs.items()}
    if wanted.views:
        built["index.html"] = render_index(audits).encode()
    return committed, {f"reports/{name}": content for name, content in built.items()}


def undrawable(audits: Sequence[Audit], code: Code, pool: Workers) -> list[list[Omission]]:
    """For each audit, the figures that cannot be drawn. The pool keeps the others for later."""
    with code.importable() as package:
        tasks = [_start_figures(audit.source, code, package, pool) for audit in audits]
        pool.wait("Drawing", [task for own in tasks for task in own])
    return [
        [
            Omission("figure", plots[0].label, reason)
            for plots, task in zip(audit.source.figures, own, strict=True)
            if (reason := _obstacle(task))
        ]
        for audit, own in zip(audits, tasks, strict=True)
    ]


def _obstacle(task: Task[Contents]) -> str:
    try:
        task.required("its drawing")
    except InputError as error:
        return str(error)
    return ""


def _terms(code: Code) -> tuple[str, float]:
    return code.package, code.limit


def _accuracies(source: Source, code: Code) -> tuple[Accuracy, ...]:
    return tuple(found for found in code.accuracies if found.function.startswith(f"{source.name}."))


def _start_page(audit: Audit, code: Code, pool: Workers) -> Task[Contents]:
    inputs = audit, _accuracies(audit.source, code), *_terms(code)
    return pool.recall(inputs, LONG_LIMIT, _page, *inputs)


def _start_figures(
    source: Source, code: Code, package: Path, pool: Workers
) -> list[Task[Contents]]:
    versions = tuple(code.versions[found.function] for found in _accuracies(source, code))
    bare = replace(source, entries=(), bases={})
    return [
        pool.recall((source.name, plots, versions), LONG_LIMIT, _figure, bare, plots, package)
        for plots in source.figures
    ]


def _texts(audit: Audit, package: str, limit: float) -> tuple[str, str]:
    return render_report(audit, package, limit), audit_file(audit)


def _page(audit: Audit, accuracies: Sequence[Accuracy], package: str, limit: float) -> Contents:
    name = audit.source.name
    return {
        f"html/{name}.html": render_page(audit, accuracies, package, limit).encode(),
        f"figures/{name}/errors.def": render_errors(accuracies).encode(),
    }


def _figure(source: Source, plots: Sequence[Plot], package: Path) -> Contents:
    """By suffix."""
    from fishproof.report.figures import draw  # Matplotlib is slow to import

    return draw(plots, source, package)
