import shutil
import subprocess

import pytest

from fishproof.report.latex import render_report
from fishproof.results import Audit
from fishproof.verify.findings import claims_of, conclude
from fishproof.verify.verdict import verify

needs_tex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex or pdftotext is not installed",
)
MARKUP = r"50% a_b & #1 $x^2$ {~} \input{secret} <b> [c] --"


def compiled(tex, folder):
    """The log and the text of the PDF."""
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-jobname=out", tex]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-2000:]
    text = subprocess.run(
        ["pdftotext", "-raw", "out.pdf", "-"], cwd=folder, capture_output=True
    ).stdout
    return log, text.decode()


@needs_tex
def test_the_bundled_reports_compile_within_the_margins(root, tmp_path):
    reports = sorted(root.glob("reports/*.tex"))
    assert reports
    for report in reports:
        log, text = compiled(report, tmp_path)
        assert "Overfull \\hbox" not in log, report.name
        assert "Summary" in text


@needs_tex
def test_text_appears_as_typed(script, tmp_path):
    every_character = "".join(map(chr, range(0x400))) + "魚"
    source = (
        script(f"""
        paper.symbol("y_a_b''", {MARKUP!r}, unit="[kg]")
        part = paper.section({MARKUP!r})
        part.derive("[1]", "Müller's \N{GREEK SMALL LETTER GAMMA}").holds("x > 0", note={MARKUP!r})
        part.derive("2", "*").holds("y_a_b''**2 >= 0", note={" ".join(every_character)!r})
    """)
        .run("demo")
        .source
    )
    findings = [conclude(e, {c: verify(c) for c in claims_of(e)}) for e in source.entries]
    tex = tmp_path / "demo.tex"
    tex.write_text(render_report(Audit(source, tuple(findings)), "formulas"), encoding="utf-8")
    _, text = compiled(tex, tmp_path)
    assert " ".join(text.split()).count(MARKUP) == 3
    assert "Müller" in text
    assert "[U+9B5A]" in text
