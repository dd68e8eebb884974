"""Runs the commands and the code of the README and of the guides, in an empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fishproof import check_claims

# A block that starts by naming a file is that file, or more of it. Text is the last output.
BLOCK = re.compile(r"^```(\w+)\n(?:# (\S+\.py)[^\n]*\n)?(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    ("document", "commands"), [("README.md", 5), ("docs/tutorial.md", 5), ("docs/fit.md", 3)]
)
def test_a_document_does_what_it_says(root, tmp_path, tool, document, commands):
    tool("pdflatex")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed, ran = "", 0

    def run(command, status=0):
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == status, (command, done.stdout, done.stderr)
        return done.stdout

    for language, file, text in BLOCK.findall((root / document).read_text(encoding="utf-8")):
        if file:
            with (tmp_path / file).open(
                "w" if "Paper(" in text else "a", encoding="utf-8"
            ) as script:
                script.write(text)
        elif language == "python":
            printed = run([sys.executable, "-c", text])
        elif language == "text":
            assert all(line.strip() in printed for line in text.splitlines()), printed
        # `make` is what runs these tests.
        for line in text.splitlines() if language == "sh" and not text.startswith("make") else ():
            printed, ran = run(["sh", "-c", line], int("status 1" in line)), ran + 1
    assert ran >= commands


def test_each_example_of_a_verdict_gets_that_verdict(root):
    rows = [line.split(" | ") for line in (root / "docs/verdicts.md").read_text().splitlines()]
    expected = {}
    for cells in ([cell.strip("| ") for cell in row] for row in rows if len(row) == 3):
        for verdict in {*cells} & {"proved", "refuted", "supported", "undecided"}:
            expected |= {cell.strip("`"): verdict for cell in cells if cell.startswith("`")}
    found = check_claims("\n".join(expected))["claims"]
    assert len(expected) > 20
    assert {claim["text"]: claim["verdict"] for claim in found} == expected
