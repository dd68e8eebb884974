"""Runs generated R and C for real."""

import subprocess

import pytest

from fishproof.emit.single import emit_text
from fishproof.workers import workers

STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]


@pytest.fixture
def run():
    def output(*command):
        done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return output


@pytest.fixture
def in_c(tool, run, tmp_path):
    def values(header, calls):
        lines = (
            f'printf("%a\\n", {name}({", ".join(float(x).hex() for x in row)}));'
            for name, rows in calls
            for row in rows
        )
        main = tmp_path / "main.c"
        main.write_text(f"#include <stdio.h>\n{header}\nint main(void) {{ {' '.join(lines)} }}\n")
        run(tool("g++"), "-x", "c++", "-std=c++17", *STRICT, "-fsyntax-only", main)
        run(tool("gcc"), "-std=c99", *STRICT, main, "-o", tmp_path / "main", "-lm")
        return list(map(float.fromhex, run(tmp_path / "main").split()))

    return values


@pytest.fixture
def in_r(tool, run, tmp_path):
    def values(code, calls):
        lines = []
        for name, rows in calls:
            columns = (
                ",\n".join(float(x).hex() for x in column) for column in zip(*rows, strict=True)
            )
            given = ", ".join(f"c({column})" for column in columns)
            lines.append(f'writeLines(sprintf("%a", {name}({given})))')
        (tmp_path / "main.R").write_text("\n".join(["options(warn = 2)", code, *lines]))
        return list(
            map(float.fromhex, run(tool("Rscript"), "--vanilla", tmp_path / "main.R").split())
        )

    return values


@pytest.fixture(scope="module")
def emit(root):
    """What `fishproof emit` does, with one worker for a whole file of tests."""
    with workers(progress=False, most=1) as pool:
        yield lambda text, target="numpy": emit_text(text, target, [root / "codegen"], pool)
