"""Judge claims of known truth. The exit status is 1 if a verdict is wrong."""

import argparse
import sys
from itertools import islice

from .audit import doubts
from .families import FAMILIES, generate
from .runner import Score, cases_of

_ROUND = 1000  # claims between reports of progress


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.known_truth", description=__doc__)
    parser.add_argument("--count", type=int, default=20_000, help="claims, half of them false")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--family", action="append", default=[], choices=FAMILIES, metavar="NAME")
    parser.add_argument("--timeout", type=float, default=4, help="seconds for each verdict")
    parser.add_argument("--unread", action="store_true", help="list the lines that were refused")
    parser.add_argument("--audit", action="store_true", help="check the labels, not the checker")
    options = parser.parse_args()
    pairs = islice(generate(options.seed, options.family), (options.count + 1) // 2)
    if options.audit:
        found = [f"{family}: {doubt}" for family, twins in pairs for doubt in doubts(twins)]
        print(*found, f"{len(found)} labels in doubt", sep="\n")
        return int(bool(found))

    score, cases = Score(), cases_of(pairs)
    while batch := list(islice(cases, _ROUND)):
        score.judge(batch, options.timeout)
    print(*(score.unread if options.unread else []), *score.table(), sep="\n")
    print(f"{len(score.wrong)} wrong verdicts; {len(score.supported)} false claims supported")
    return int(bool(score.wrong))


if __name__ == "__main__":
    sys.exit(main())
