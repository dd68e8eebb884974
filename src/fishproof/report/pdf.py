"""Compiles a report with whichever TeX is installed."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from fishproof.errors import InputError

_LATEX = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
_PROGRAMS = {"pdflatex": _LATEX, "xelatex": _LATEX, "lualatex": _LATEX, "tectonic": []}
_MOST_RUNS = 3
_ADVICE = (
    "install TeX Live (on Debian or Ubuntu: apt install texlive-latex-recommended lmodern), "
    "MacTeX, MiKTeX or Tectonic. The HTML reports need no TeX"
)


def find_tex() -> str:
    for program in filter(shutil.which, _PROGRAMS):
        return program
    raise InputError(f"--pdf found none of {', '.join(_PROGRAMS)}; {_ADVICE}")


def compile_report(program: str, name: str, tex: str, files: Iterable[tuple[str, bytes]]) -> bytes:
    """`files` are those that the report includes, by their paths from it."""
    with tempfile.TemporaryDirectory() as folder:
        for path, content in ((f"{name}.tex", tex.encode()), *files):
            Path(folder, path).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, path).write_bytes(content)
        for _ in range(_MOST_RUNS):
            done = subprocess.run(
                [program, *_PROGRAMS[program], f"{name}.tex"],
                cwd=folder,
                env={**os.environ, "max_print_line": "1000"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
            )
            log = (done.stdout + done.stderr).decode(errors="replace")
            if done.returncode:
                raise InputError(f"{program} cannot compile {name}.tex: {_cause(log)}")
            if "Rerun" not in log:
                break
        return Path(folder, f"{name}.pdf").read_bytes()


def _cause(log: str) -> str:
    error = re.search(r"^! (.*(?:\n.+){0,3})", log, re.MULTILINE)
    cause = " ".join((error[1] if error else log[-300:]).split())
    return f"{cause}; {_ADVICE}" if "not found" in cause else cause
