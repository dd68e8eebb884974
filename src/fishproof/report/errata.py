"""A refuted claim in brief: what is wrong, what is right, and how much it matters."""

from collections.abc import Sequence
from typing import NamedTuple

from fishproof.notation.tree import Formula, Name, call, free_names, links
from fishproof.numeric.balls import approximate
from fishproof.report.marks import marked
from fishproof.results import Finding


class Summary(NamedTuple):
    finding: Finding
    transcribed: Formula
    corrected: Formula | None
    conditions: tuple[Formula, ...]  # those that the correction adds
    point: Sequence[Formula]
    effect: str


def erratum(finding: Finding) -> Summary:
    entry, given = finding.entry, finding.entry.erratum
    old, new = entry.printed or entry.claim.relation, None
    if given:
        old, new = marked(old, given.shown)
    point = [call("=", Name(name), x) for name, x in finding.result.counterexample or ()]
    effect = _effect(finding) or finding.result.reason
    return Summary(finding, old, new, given.conditions if given else (), point, effect)


def _effect(finding: Finding) -> str:
    """The two sides at the counterexample; empty unless they are numbers that differ there."""
    entry, point = finding.entry, dict(finding.result.counterexample or ())
    link = links(entry.claim.relation)[finding.result.link]
    if link.head != "=" or not free_names(link) <= point.keys():
        return ""
    left, right = (approximate(side, point) for side in link.args)
    if not (left and right) or max(abs(left[0]), abs(right[0])) > 1e300:
        return ""
    derived, printed = float(left[0]), float(right[0])
    if f"{derived:.6g}" == f"{printed:.6g}":
        return ""
    # A derived value is the left side of its claim, and the printed one the right.
    is_derived = entry.derived or entry.is_number
    text = (
        "it gives {1:.6g} in place of {0:.6g}"
        if is_derived
        else "its sides are {0:.6g} and {1:.6g}"
    )
    is_comparable = abs(printed - derived) < 9 * abs(derived)
    share = f" ({100 * (printed - derived) / abs(derived):+.3g}%)" if is_comparable else ""
    return text.format(derived, printed) + share
