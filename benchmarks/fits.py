"""Times fits beside importing SciPy, and fits every CSV file of a folder with all three models.

Usage: fits.py [FOLDER]. The folder's series are other people's data, and are not in this project.
"""

import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np

from fishformulas.fletcher1978 import biomass, cumulative_yield
from fishproof import fit_file

MODELS = ("schaefer", "fox", "pella")
# ASPIC 7.02 as published in SPiCT's supplement, and an independent fit with B1 = K.
ALBACORE = {"free": {"K": 222.40, "MSY": 20.22, "B": 75.63}, 1: {"K": 238.54, "MSY": 19.637}}


def simulated(path: Path, years: int) -> Path:
    """Fishing rises and falls every 25 years, and the index has an error of 10%."""
    noise, stock, rows = np.random.default_rng(0), 1000.0, ["year,catch,index"]
    for year in range(years):
        F = 0.2 - 0.17 * np.cos(year * 2 * np.pi / 25)
        catch = cumulative_yield(1, stock, F, 100, 1000, 2)
        rows.append(f"{year + 1},{catch},{catch / F * noise.lognormal(0, 0.1)}")
        stock = biomass(1, stock, F, 100, 1000, 2)
    path.write_text("\n".join(rows))
    return path


def best(action: partial[object]) -> float:
    return min(timeit.repeat(action, number=1, repeat=4))


def command(*arguments: object) -> partial[object]:
    line = [sys.executable, *map(str, arguments)]
    return partial(subprocess.run, line, check=True, capture_output=True)


def time_fits(folder: Path) -> None:
    fifty = simulated(folder / "50.csv", 50)
    bare, peer = (best(command("-c", f"import {name}")) for name in ("scipy", "scipy.optimize"))
    print(f"import scipy.optimize: {peer:.2f} s (scipy alone: {bare:.2f} s); target: 2 imports")
    for model in MODELS:
        fit = best(partial(fit_file, fifty, model=model, bootstrap=0))
        whole = best(command("-m", "fishproof", "fit", fifty, "--model", model, "--bootstrap", 0))
        print(f"50 years, {model}: {fit / peer:.2f} imports, {whole / peer:.2f} as a command")
    print(f"with the bootstrap: {best(partial(fit_file, fifty)) / peer:.2f} imports")
    for years in (25, 50, 100, 200, 400):
        taken = best(partial(fit_file, simulated(folder / "series.csv", years), bootstrap=0))
        print(f"{years:4} years: {1e3 * taken / years:.1f} ms a year")


def fit_folder(folder: Path) -> None:
    for path in sorted(folder.glob("*.csv")):
        for model in MODELS:
            start, fit = time.perf_counter(), fit_file(path, model=model)
            values = fit["parameters"] | fit["reference_points"]
            shown = "  ".join(f"{key} {values[key]:<9.5g}" for key in ("K", "MSY", "n", "sigma"))
            print(f"{path.stem:30}{model:9}{shown}{time.perf_counter() - start:5.1f} s")
            print(*(f"    {warning}\n" for warning in fit["warnings"]), sep="", end="")
    for path in folder.glob("albacore*.csv"):
        for depletion, published in ALBACORE.items():
            fit = fit_file(path, start_depletion=depletion, bootstrap=0)
            values = fit["parameters"] | fit["reference_points"] | fit["status"]
            gaps = (f"{k} {values[k]:.5g} ({values[k] / x - 1:+.3%})" for k, x in published.items())
            print(f"albacore, B1/K = {depletion} (target 0.1%):", *gaps)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        time_fits(Path(scratch))
    for argument in sys.argv[1:]:
        fit_folder(Path(argument))
