"""Builds of a copy of the bundled sources: cold, unchanged, and after a premise is edited.

Each edit starts from the cache and the output of the cold build. It exits with 1 if one takes
longer than that build, or if a script fails. Unix only.
"""

import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fishproof.installation import BUNDLED

CORES = 2
BUILD = ("-m", "fishproof", "build", "--json")
EDITS = {
    "fletcher1978/premises.py": ('"Y_dot = F*B"', '"Y_dot = 2*F*B"'),
    "cadima_pinho/transform.py": ('"tir_fishing = -F"', '"tir_fishing = -2*F"'),
    "thompson1993/beverton_holt.py": ('"b = Q*B/(P*B + 1)"', '"b = Q*B*exp(-P*B)"'),
}


def timed(folder: Path, *arguments: str, status: int = 0) -> tuple[float, str]:
    """The seconds that Python takes, and what it prints."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(f"status {done.returncode} from {' '.join(arguments)}:\n{done.stderr}")
    return time.perf_counter() - start, done.stdout


def cold_and_unchanged(folder: Path) -> float:
    cold, _ = timed(folder, *BUILD)
    # An upper bound: as if every worker and their parent had the largest process's peak at once.
    unit = 2**20 if sys.platform == "darwin" else 2**10
    memory = (CORES + 1) * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / unit
    pairs = [(timed(folder, *BUILD)[0], timed(folder, "-c", "import sympy")[0]) for _ in range(7)]
    warm, peer = map(statistics.median, zip(*pairs, strict=True))
    print(f"cold      {cold:6.1f} s  {cold / peer:.0f} times import sympy")
    print(f"memory    {memory:6.0f} MiB at most")
    print(f"unchanged {warm:6.2f} s  {warm / peer:.2f} times import sympy", flush=True)
    return cold


def edited(folder: Path, name: str, cold: float) -> bool:
    """Whether the edit flows through, in no more time than the cold build."""
    script, (old, new) = folder / "derivations" / name, EDITS[name]
    text = script.read_text()
    assert old in text, name
    script.write_text(text.replace(old, new))
    seconds, printed = timed(folder, *BUILD, "--keep-going", status=1)
    built = json.loads(printed)
    counts = {
        "claims fail": sum(bool(claim["problem"]) for claim in built["claims"]),
        "functions changed": [*built["changed_functions"].values()].count("changed"),
        "forms set aside": len(built["set_aside"]),
        "not written": len(built["not_written"]),
        "script errors": len(built["errors"]),
    }
    print(f"edited    {seconds:6.1f} s  {seconds / cold:.2f} of cold: {new} in {name}")
    print(" " * 10 + ", ".join(f"{count} {what}" for what, count in counts.items()), flush=True)
    return seconds <= cold and not built["errors"]


def main(scratch: Path) -> bool:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    folder, saved = scratch / "workspace", scratch / "saved"
    os.environ["FISHPROOF_CACHE"] = str(folder / "cache")
    shutil.copytree(BUNDLED / "derivations", folder / "derivations")
    cold, outcomes = cold_and_unchanged(folder), []
    folder.rename(saved)
    for name in EDITS:
        outcomes.append(edited(Path(shutil.copytree(saved, folder)), name, cold))
        shutil.rmtree(folder)
    return all(outcomes)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(not main(Path(temporary)))
