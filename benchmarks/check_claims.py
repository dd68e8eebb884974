"""`fishproof check` beside SymPy and Math-Verify, on one core. Unix only.

    python benchmarks/check_claims.py [FOLDER]    # with true.txt and false.txt

The peers judge only equations, so the comparison is on those. They are given each claim already
parsed, with the plain signs of its symbols. fishproof's time is that of the whole command.
"""

import json
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path

import sympy
from sympy.core.cache import clear_cache

from fishproof.api import CHECK_TIMEOUT
from fishproof.check.reading import Reader
from fishproof.claims import Claim
from fishproof.notation.lines import lines_of
from fishproof.notation.symbolic import Expr, make_symbol, to_sympy
from fishproof.notation.tree import arguments_of, head_of

Peer = Callable[[Expr, Expr], bool | None]
Outcome = tuple[list[str], float]  # a verdict on each claim, and the seconds for all


class OutOfTime(BaseException):
    pass


def by_math_verify(left: Expr, right: Expr) -> bool:
    from math_verify import verify

    return bool(verify(left, right, timeout_seconds=int(CHECK_TIMEOUT)))


PEERS: dict[str, Peer] = {
    "simplify": lambda left, right: sympy.simplify(left - right) == 0,
    "Expr.equals": lambda left, right: left.equals(right),
}
if find_spec("math_verify"):
    PEERS["Math-Verify"] = by_math_verify


def claims_in(path: Path) -> list[Claim]:
    readings = filter(None, map(Reader().read, lines_of(path.read_text(encoding="utf-8"))))
    return [reading.claim for reading in readings if reading.claim]


def by_fishproof(claims: Sequence[Claim]) -> Outcome:
    start = time.perf_counter()
    command = [sys.executable, "-m", "fishproof", "check", "--json", "-f", "-"]
    done = subprocess.run(command, input="\n".join(map(str, claims)).encode(), capture_output=True)
    seconds = time.perf_counter() - start
    records = json.loads(done.stdout)["claims"]
    return [
        record["verdict"] + " and repaired" * bool(record["repairs"]) for record in records
    ], seconds


def by_peer(peer: Peer, claims: Sequence[Claim]) -> Outcome:
    def ring(*_: object) -> None:
        raise OutOfTime

    clear_cache()
    start, verdicts = time.perf_counter(), []
    for claim in claims:
        symbols = {name: make_symbol(name, claim.conditions) for name in claim.names}
        signal.signal(signal.SIGVTALRM, ring)
        signal.setitimer(signal.ITIMER_VIRTUAL, CHECK_TIMEOUT)
        try:
            sides = (to_sympy(side, symbols).doit() for side in arguments_of(claim.relation))
            verdicts.append({True: "equal", False: "unequal", None: "no answer"}[peer(*sides)])
        except (OutOfTime, Exception):
            verdicts.append("no answer")
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return verdicts, time.perf_counter() - start


def show(name: str, outcome: Outcome, true_count: int) -> None:
    verdicts, seconds = outcome
    print(f"{name}, {seconds:.1f} s")
    for label, part in (("true", verdicts[:true_count]), ("false", verdicts[true_count:])):
        print(f"  {len(part):3} {label:5}:", *(f"{n} {v};" for v, n in Counter(part).most_common()))


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "claims"
    true, false = (claims_in(folder / f"{name}.txt") for name in ("true", "false"))
    show("fishproof, on all claims", by_fishproof(true + false), len(true))
    true, false = ([c for c in part if head_of(c.relation) == "="] for part in (true, false))
    outcomes = {"fishproof": by_fishproof(true + false)}
    outcomes |= {name: by_peer(peer, true + false) for name, peer in PEERS.items()}
    for name, outcome in outcomes.items():
        show(f"{name}, on the equations", outcome, len(true))
    ratio = outcomes["fishproof"][1] / outcomes["Expr.equals"][1]
    print(f"fishproof takes {ratio:.2f} times as long as Expr.equals (target: 1 or less)")


if __name__ == "__main__":
    main()
