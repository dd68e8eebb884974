"""`fishproof compare`: someone's own Python or R function against a derived formula."""

import csv
import math
import runpy
import shutil
import statistics
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

from mpmath import mp

from fishproof.claims import Export
from fishproof.emit.reference import reference, relative_error, sensitivities, worst_error
from fishproof.emit.samples import Arguments, samples
from fishproof.emit.units import DEFAULT_LIMIT, ROUNDING
from fishproof.errors import InputError
from fishproof.numeric.calculus import Value

_GROSS = 1e-6  # a relative error that rounding does not explain at a moderate point
_R_TIME_LIMIT = 300  # seconds
_R_DRIVER = """
given <- commandArgs(TRUE)
own <- new.env()
invisible(capture.output(sys.source(given[1], own)))
if (!is.function(own[[given[2]]])) stop("it defines no function ", given[2])
one <- function(line) {
    arguments <- as.list(as.numeric(strsplit(line, " ")[[1]]))
    f <- own[[given[2]]]
    value <- tryCatch(as.numeric(suppressWarnings(do.call(f, arguments))), error = conditionMessage)
    if (is.character(value)) paste("raised", gsub("\\n", " ", value)) else sprintf("%a", value[1])
}
writeLines(vapply(readLines(given[3]), one, ""), given[4])
"""


class Vector(NamedTuple):
    point: Arguments
    exact: Value


def vectors_of(export: Export) -> list[Vector]:
    found = ((point, reference(export.references[0], point)) for point in samples(export))
    return [Vector(point, exact) for point, exact in found if exact is not None]


def write_vectors(export: Export, vectors: Sequence[Vector], path: Path) -> None:
    try:
        with path.open("x", newline="", encoding="utf-8") as file:
            table = csv.writer(file)
            table.writerow([*(symbol.name for symbol in export.arguments), "value", "condition"])
            for point, exact in vectors:
                condition = f"{sum(sensitivities(export, point, exact)):.3g}"
                table.writerow(
                    [*point.values(), mp.nstr(exact, 20).replace("+inf", "inf"), condition]
                )
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def compared(export: Export, vectors: Sequence[Vector], path: Path, name: str) -> dict[str, Any]:
    if not path.is_file() or path.suffix.lower() not in (".py", ".r"):
        raise InputError(f"{path} is not a .py or .R file")
    run = _in_python if path.suffix.lower() == ".py" else _in_r
    answers = run(path, name, [vector.point for vector in vectors])
    if all(isinstance(answer, str) for answer in answers):
        order = ", ".join(symbol.name for symbol in export.arguments)
        raise InputError(f"{name}({order}) failed at every point: it {answers[0]}")
    values = [math.nan if isinstance(answer, str) else answer for answer in answers]
    errors = [
        (relative_error(x, exact), p, exact) for x, (p, exact) in zip(values, vectors, strict=True)
    ]
    worst, where = worst_error(export, errors)
    diagnosis, factor = "agrees", None
    if worst > DEFAULT_LIMIT:
        diagnosis, factor = _diagnosis(vectors, values)
    place = next((n for n, vector in enumerate(vectors) if vector.point is where), 0)
    return {
        "ok": diagnosis == "agrees",
        "diagnosis": diagnosis,
        "factor": factor,
        "worst_error": worst if math.isfinite(worst) else None,
        "worst_at": vectors[place].point,
        "expected": mp.nstr(vectors[place].exact, 17),
        "got": str(answers[place]),
    }


def _diagnosis(vectors: Sequence[Vector], values: Sequence[float]) -> tuple[str, float | None]:
    """A wrong formula is wrong at ordinary points too; lost precision shows only at hard ones."""
    ratios = [
        value / float(exact)
        for value, (point, exact) in zip(values, vectors, strict=True)
        if _is_ordinary(point) and math.isfinite(value) and 1e-30 < abs(exact) < 1e30
    ]
    wrong = [ratio for ratio in ratios if abs(ratio - 1) > _GROSS]
    typical = statistics.median(ratios or [1.0])
    alike = sum(abs(ratio - typical) <= DEFAULT_LIMIT * ROUNDING * abs(typical) for ratio in ratios)
    if abs(typical - 1) > DEFAULT_LIMIT * ROUNDING and alike > 0.8 * len(ratios):
        return "wrong formula", typical
    return "wrong formula" if len(wrong) > 0.1 * len(ratios) else "lost precision", None


def _is_ordinary(point: Arguments) -> bool:
    """Of moderate size, and not just beside a whole number, where singularities tend to be."""
    return all(0.05 < abs(x) < 20 and not 0 < abs(x - round(x)) < 1e-3 for x in point.values())


def _in_python(path: Path, name: str, points: Sequence[Arguments]) -> list[float | str]:
    answers: list[float | str] = []
    with redirect_stdout(sys.stderr), warnings.catch_warnings(action="ignore"):
        sys.path.insert(0, str(path.parent))
        try:
            function = runpy.run_path(str(path)).get(name)
        except (Exception, SystemExit) as error:
            raise InputError(f"{path} raised {error!r}") from None
        finally:
            sys.path.remove(str(path.parent))
        if not callable(function):
            raise InputError(f"{path} defines no function {name}")
        for point in points:
            try:
                answers.append(float(function(*point.values())))
            except Exception as error:
                answers.append(f"raised {error!r}")
    return answers


def _in_r(path: Path, name: str, points: Sequence[Arguments]) -> list[float | str]:
    if not (rscript := shutil.which("Rscript")):
        raise InputError("Rscript was not found; install R, or write reference vectors with --csv")
    with tempfile.TemporaryDirectory() as folder:
        driver, given, answers = (Path(folder, part) for part in ("driver.R", "given", "answers"))
        driver.write_text(_R_DRIVER)
        given.write_text("".join(" ".join(x.hex() for x in p.values()) + "\n" for p in points))
        command = [
            rscript,
            "--vanilla",
            str(driver),
            str(path.resolve()),
            name,
            str(given),
            str(answers),
        ]
        try:
            done = subprocess.run(command, capture_output=True, timeout=_R_TIME_LIMIT)
        except subprocess.TimeoutExpired:
            raise InputError(f"{path} did not finish in {_R_TIME_LIMIT} s") from None
        if not answers.is_file():
            raise InputError(f"{path}: {done.stderr.decode(errors='replace').strip()}")
        lines = answers.read_text(errors="replace").splitlines()
    return [x if x.startswith("raised") else float.fromhex(x.replace("NA", "nan")) for x in lines]
