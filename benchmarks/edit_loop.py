"""Builds of a copy of the bundled sources: cold, unchanged, and after one edit. Unix only."""

import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fishproof.build.workspace import BUNDLED

TARGET_SECONDS, TARGET_MIB, CORES = 60, 1024, 2
# Each rewrites one printed formula, so that it must be verified again.
EDITS = {
    "surplus_notes.py": ('"K*(1 - F/r)"', '"K - K*F/r"'),
    "schaefer1954/dynamics.py": ('"k1/k2*(L - P)"', '"(L - P)*k1/k2"'),
    "cadima_pinho/recursions.py": ('"sqrt(B*B_next)"', '"sqrt(B_next*B)"'),
    "thompson1993/base.py": ('"(Kpp + 1)/(Kpp - 1)"', '"(1 + Kpp)/(Kpp - 1)"'),
    "fletcher1978/production.py": ('"n**(n/(n - 1))/(n - 1)"', '"n**(1 + 1/(n - 1))/(n - 1)"'),
}


def seconds(folder: Path, *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def main(folder: Path) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    os.environ["FISHPROOF_CACHE"] = str(folder / "cache")
    scripts = Path(shutil.copytree(BUNDLED / "derivations", folder / "derivations"))
    build, sympy = ("-m", "fishproof", "build"), ("-c", "import sympy")
    cold = seconds(folder, *build)
    # An upper bound: as if every worker and their parent had the largest process's peak at once.
    unit = 2**20 if sys.platform == "darwin" else 2**10
    memory = (CORES + 1) * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / unit
    pairs = [(seconds(folder, *build), seconds(folder, *sympy)) for _ in range(7)]
    warm, peer = map(statistics.median, zip(*pairs, strict=True))
    print(
        f"cold      {cold:6.1f} s  {cold / peer:.0f} times import sympy (target {TARGET_SECONDS} s)"
    )
    print(f"memory    {memory:6.0f} MiB at most (target {TARGET_MIB})")
    print(f"unchanged {warm:6.2f} s  {warm / peer:.2f} times import sympy (target 1)")
    for name, (old, new) in EDITS.items():
        text = (scripts / name).read_text()
        assert old in text, name
        (scripts / name).write_text(text.replace(old, new, 1))
        edited = seconds(folder, *build)
        print(f"edited    {edited:6.1f} s  {edited / cold:.3f} of cold (target 0.1): {name}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
