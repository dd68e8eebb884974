"""Time and memory of a cold build of the bundled sources, beside importing SymPy. Unix only."""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time

TARGET_SECONDS, TARGET_MIB, CORES = 60, 1024, 2


def seconds(*arguments: str) -> float:
    with tempfile.TemporaryDirectory() as empty:
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=empty, check=True, capture_output=True)
        return time.perf_counter() - start


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    peer = statistics.median(seconds("-c", "import sympy") for _ in range(5))
    build = seconds("-m", "fishproof", "build", "--no-cache")
    # An upper bound: as if every worker and their parent had the largest process's peak at once.
    unit = 2**20 if sys.platform == "darwin" else 2**10
    memory = (CORES + 1) * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / unit
    print(f"cold build   {build:6.1f} s    (target {TARGET_SECONDS})")
    print(f"import sympy {peer:6.2f} s    (ratio {build / peer:.0f})")
    print(f"memory       {memory:6.0f} MiB  at most (target {TARGET_MIB})")


if __name__ == "__main__":
    main()
