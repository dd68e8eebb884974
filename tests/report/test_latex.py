import re
import subprocess

import pytest

from fishproof import InputError, build_workspace
from fishproof.report.pdf import compile_report

FAULTS = re.compile(r"Overfull \\hbox|Shrunk|undefined|Missing character|has been referenced but")


@pytest.fixture
def compiled(tmp_path):
    def log_and_pages(tex):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-jobname=out", tex]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0, log[-2000:]
        return log, pages(tmp_path / "out.pdf")

    return log_and_pages


@pytest.fixture(autouse=True)
def _tools(tool):
    tool("pdflatex")
    tool("pdftotext")


def pages(pdf):
    text = subprocess.check_output(["pdftotext", "-raw", pdf, "-"]).decode()
    return [" ".join(page.split()) for page in text.split("\f")]


def test_the_bundled_reports_fit_the_margins_and_open_with_one_page(root, compiled):
    reports = sorted(root.glob("reports/*.tex"))
    assert len(reports) == 6
    for report in reports:
        log, (first, second, *_) = compiled(report)
        assert not FAULTS.findall(log), report.name
        assert "Summary" in first
        assert second.startswith("Contents"), report.name


def test_a_long_formula_or_word_is_broken(awkward, compiled):
    assert not FAULTS.findall(compiled(awkward / "reports/demo.tex")[0])


def test_the_pdf_has_the_errata_the_figure_and_text_as_typed(awkward, markup):
    assert build_workspace(awkward, pdf=True)["files"]["reports/demo.pdf"] == "missing"
    first, *rest = pages(awkward / "reports/demo.pdf")
    text = " ".join(rest)
    assert first.count(markup) == 3
    assert "it gives 4 in place of 3 (+33.3%)" in first
    assert text.count(markup) >= 7
    assert "_" + markup in text  # in the figure's legend
    assert text.index("(1) 50%") < text.index("(2) Müller") < text.index("(3) Long")
    assert "[U+9B5A]" in text
    assert re.search(r"256 0\.\d \d\d+", text)  # the limit, the worst error and the points


def test_a_fault_in_tex_is_named():
    with pytest.raises(InputError, match="Undefined control sequence"):
        compile_report("pdflatex", "a", r"\documentclass{article}\nonsense", [])
