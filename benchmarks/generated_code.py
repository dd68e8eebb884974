"""The generated functions beside lambdify, numexpr and Numba on the derived formulas as they stand.

Each size is timed with every argument an array, and with only the first. One thread each.
Each figure is the peer's time over ours, so more is better.
"""

import os

os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "NUMEXPR_NUM_THREADS"), "1"))

import argparse
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import sympy

from fishproof.build.workspace import Workspace
from fishproof.emit.crosscheck import load
from fishproof.installation import BUNDLED
from fishproof.notation.symbolic import to_sympy
from fishproof.notation.tree import Formula, arguments_of, head_of, rebuild

SIZES = (1, 50, 10**3, 10**6, 10**7)
RANGES = {"t": (0, 20), "B0": (200, 1000), "B": (200, 1000), "B_mean": (200, 1000), "m": (60, 140)}
RANGES |= {"B_inf": (900, 1100), "K": (900, 1100), "n": (0.5, 3), "p": (0.1, 2), "r": (0.5, 0.9)}
RANGES |= {"F": (0, 0.2), "F_next": (0, 0.2), "F0": (0.08, 0.1), "F1": (0, 0.05), "T": (0.5, 1.5)}
RANGES |= {"eps": (0.01, 0.05), "Kpp": (0.5, 5), "Qp": (1, 10), "q": (0.1, 0.9)}
FUNCTIONS = (
    "fletcher1978.biomass",
    "cadima_pinho.next_biomass",
    "cadima_pinho.next_mean_biomass",
    "fletcher1978.t_lag",
)


def seconds(functions: list[Callable[..., Any]], *arguments: Any) -> list[float]:
    """The best CPU time of each. They take turns, so that a slow spell falls on all alike."""
    size = np.broadcast(*arguments).size
    count = max(1, min(100, 50_000 // size))
    timers = [timeit.Timer(partial(f, *arguments), timer=time.process_time) for f in functions]
    rounds = range(2 if size > 10**6 else 9 if size > 10**4 else 60)
    times = [[timer.timeit(count) / count for timer in timers] for _ in rounds]
    return np.min(times, axis=0).tolist()


def drawn(names: list[str], size: int) -> list[Any]:
    columns = [np.random.default_rng(n).uniform(*RANGES[k], size) for n, k in enumerate(names)]
    return [float(column[0]) for column in columns] if size == 1 else columns


def general_case(formula: Formula) -> Formula:
    while head_of(formula) == "if":
        formula = arguments_of(formula)[2]
    return rebuild(formula, general_case)


def peers(formula: Formula, names: list[str]) -> dict[str, Callable[..., Any]]:
    symbols = sympy.symbols(names, positive=True)
    value = to_sympy(general_case(formula), dict(zip(names, symbols, strict=True)))
    value = value.replace(sympy.Max, lambda _, other: other)
    found = {"lambdify": sympy.lambdify(symbols, value, "numpy", cse=True)}
    if find_spec("numexpr"):
        found["numexpr"] = sympy.lambdify(symbols, value, "numexpr")
    if find_spec("numba"):
        found["Numba"] = import_module("numba").vectorize(
            sympy.lambdify(symbols, value, "math", cse=True)
        )
    return found


def by_eigenvalues(coefficients: Callable[..., Any], *arguments: Any) -> Any:
    lead, *rest = np.broadcast_arrays(*coefficients(*arguments))
    companion = np.tile(np.eye(len(rest), k=-1), (lead.size, 1, 1))
    companion[:, 0] = -np.stack(rest, axis=-1) / lead[:, None]
    roots = np.linalg.eigvals(companion)
    return np.where(roots.imag == 0, roots.real, -np.inf).max(axis=-1)


def cases(names: list[str], sizes: list[int]) -> Iterator[tuple[str, list[Any]]]:
    for size in sizes:
        yield f"{size:,}", drawn(names, size)
        if size > 1:
            yield f"{size:,}, {names[0]} alone", [*drawn(names[:1], size), *drawn(names, 1)[1:]]


def compare_formula(dotted: str, sizes: list[int], copy: Path | None) -> None:
    export, (source, name) = Workspace(BUNDLED).export(dotted), dotted.split(".")
    ours = getattr(import_module(f"fishformulas.{source}"), name)
    names = [symbol.name for symbol in export.arguments]
    others = peers(export.references[0], names)
    if copy:
        others["other copy"] = getattr(load(copy, source), name)
    print(dotted)
    for label, given in cases(names, sizes):
        own, *theirs = seconds([ours, *others.values()], *given)
        ratios = (f"{key} {taken / own:5.2f}" for key, taken in zip(others, theirs, strict=True))
        tracemalloc.start()
        answer_bytes = np.asarray(ours(*given)).nbytes
        extra = (tracemalloc.get_traced_memory()[1] - answer_bytes) / 2**20
        tracemalloc.stop()
        print(f"  {label:26}{own * 1e3:9.3f} ms{extra:6.1f} MiB extra", *ratios, sep="   ")


def compare_roots() -> None:
    from fishformulas.thompson1993 import fmsy_beverton_holt, fmsy_power_growth

    F, K, Q, q = sympy.symbols("F Kpp Qp q")
    cubic = F**3 + 3 * F**2 + (K * Q + 3 - Q) * F + 1 - Q * (K + 1)
    weight = sum(sympy.ff(3, k) * K**k / (1 + F) ** (k + 1) for k in range(4))
    slope = sympy.numer(sympy.together((1 - q) * weight + F * weight.diff(F)))
    for name, ours, polynomial, symbols in (
        ("fmsy_beverton_holt", fmsy_beverton_holt, cubic, (K, Q)),
        ("fmsy_power_growth, n = 3", partial(fmsy_power_growth, n=3), slope, (K, q)),
    ):
        coefficients = sympy.lambdify(symbols, sympy.Poly(polynomial, F).all_coeffs())
        peer, given = partial(by_eigenvalues, coefficients), drawn(list(map(str, symbols)), 10**6)
        np.testing.assert_allclose(ours(*(x[:99] for x in given)), peer(*(x[:99] for x in given)))
        (own,), theirs = seconds([ours], *given), timeit.timeit(partial(peer, *given), number=1)
        print(f"{name}: {own * 1e3:.0f} ms at 1e+06; eigenvalues {theirs / own:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES, metavar="N")
    parser.add_argument(
        "--against", type=Path, metavar="FOLDER", help="another copy of fishformulas, as a peer"
    )
    options = parser.parse_args()
    if options.against and not (options.against / "_runtime.py").is_file():
        parser.error(f"{options.against} is not a generated package")
    if min(options.sizes) < 1:
        parser.error("a size is 1 or more")
    for function in FUNCTIONS:
        compare_formula(function, options.sizes, options.against)
    if 10**6 in options.sizes:
        compare_roots()


if __name__ == "__main__":
    main()
