"""The accuracy of `fishproof emit` on a file of formulas, at points that it never saw.

    python benchmarks/accuracy.py benchmarks/formulas/hamming.txt [SEED]

The judge is Arb, not the cross-check's mpmath. Half of the arguments are ordinary, and the others
are of any size from 1e-12 to 1e12, or now and then from 1e-300 to 1e300.
"""

import math
import random
import sys
import time
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from fishproof import emit_formula
from fishproof.emit.single import read_formula
from fishproof.notation.tree import Formula, rational
from fishproof.numeric.balls import enclose

POINTS, ATTEMPTS = 1000, 30_000
NUDGE = Fraction(1, 2**80)


def exact(formula: Formula, point: dict[str, Fraction]) -> arb | None:
    for bits in (256, 2048, 16384):
        with ctx.workprec(bits):
            try:
                value = acb(enclose(formula, {k: rational(x) for k, x in point.items()}))
            except ArithmeticError:
                continue
            if value.real.rad() < abs(value.real.mid()) * 1e-40 + arb(1e-300) ** 2:
                return value.real.mid() if value.imag.is_zero() else None
    return None


def units(formula: Formula, point: dict[str, float], computed: float) -> float:
    given = {name: Fraction(x) for name, x in point.items()}
    if (value := exact(formula, given)) is None or computed == float(value):
        return 0
    with ctx.workprec(256):
        size = max(abs(value), arb(1e-290))
        error = float(abs(value - computed) / size) * 2**53 if math.isfinite(computed) else math.inf
        moved = (exact(formula, given | {k: x * (1 + NUDGE)}) for k, x in given.items())
        changes = (float(abs(x - value) / size) / NUDGE for x in moved if x is not None)
        condition = max(1, sum(changes)) if error > 1 else 1
    return 0 if math.isinf(condition) else error / condition


def argument(generator: random.Random, is_ordinary: bool) -> float:
    reach = 1 if is_ordinary else generator.choice((1, 1, 1, 1, 3, 12, 12, 300))
    return generator.choice((1, 1, 1, -1)) * 10 ** generator.uniform(-reach, reach)


def drawn(module: ModuleType, name: str, count: int, seed: int, is_ordinary: bool) -> list:
    generator, rows = random.Random(seed), []
    for _ in range(ATTEMPTS):
        row = [np.float64(argument(generator, is_ordinary)) for _ in range(count)]
        try:
            with np.errstate(all="ignore"):
                getattr(module, f"_{name}_check")(*row)
        except ValueError:
            continue
        rows.append(row)
        if len(rows) == POINTS:
            break
    return rows


def judge(text: str, seed: int) -> float:
    start, module, export = time.perf_counter(), ModuleType("emitted"), read_formula(text)
    emitted = emit_formula(text)
    seconds = time.perf_counter() - start
    exec(emitted["code"], vars(module))
    function, names = getattr(module, export.name), [symbol.name for symbol in export.arguments]
    rows = drawn(module, export.name, len(names), seed, is_ordinary=False)
    worst, where = 0.0, None
    for place, (row, value) in enumerate(zip(rows, function(*np.transpose(rows)), strict=True)):
        value = value if place % 4 else function(*row)
        point = dict(zip(names, map(float, row), strict=True))
        if (error := units(export.references[0], point, float(value))) > worst:
            worst, where = error, point
    slow, kernel = set(), getattr(module, private := f"_{export.name}_precisely")

    def counted(*given: Any) -> Any:
        if isinstance(given[0], module.rt.Precise):
            slow.add(tuple(float(x.value) for x in given))
        return kernel(*given)

    setattr(module, private, counted)
    if ordinary := drawn(module, export.name, len(names), seed, is_ordinary=True):
        function(*np.transpose(ordinary))
    stated = math.inf if emitted["worst_error"] is None else emitted["worst_error"]
    print(
        f"{worst:8.1f} units, {stated:6.1f} stated, {seconds:4.1f} s,"
        f" {len(slow) / max(len(ordinary), 1):5.1%} of ordinary points to mpmath: {text}",
        f"at {where}" * (worst > 16),
        flush=True,
    )
    return worst


if __name__ == "__main__":
    lines = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()
    seed = int(sys.argv[2]) if sys.argv[2:] else 0
    errors = [judge(line, seed) for line in lines if line and not line.startswith("#")]
    for limit in (16, 256):
        print(f"within {limit} units: {sum(error <= limit for error in errors)} of {len(errors)}")
