"""Marks the parts in which a formula and its correction differ."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from fishproof.notation.latex import MARK
from fishproof.notation.tree import Call, Formula, arguments_of, call, head_of, multiplied, walk


def marked(old: Formula, new: Formula) -> tuple[Formula, Formula]:
    if old == new:
        return old, new
    if call("neg", old) == new or call("neg", new) == old:
        return _whole(old), _whole(new)
    if old in arguments_of(new):
        return old, _all_but(new, old)
    if new in arguments_of(old):
        return _all_but(old, new), new
    if "*" in (head_of(old), head_of(new)) and {*_factors(old)} & {*_factors(new)}:
        before, after = _aligned(_factors(old), _factors(new))
        return multiplied(before), multiplied(after)
    if isinstance(old, Call) and isinstance(new, Call) and old.head == new.head:
        before, after = _aligned(old.args, new.args)
        return call(old.head, *before), call(new.head, *after)
    return _whole(old), _whole(new)


def _whole(formula: Formula) -> Formula:
    """Inside a minus sign, so that a sum still prints it as a difference."""
    if head_of(formula) == "neg":
        return call("neg", call(MARK, *arguments_of(formula)))
    return call(MARK, formula)


def _all_but(formula: Formula, kept: Formula) -> Formula:
    parts = arguments_of(formula)
    if all(part == kept for part in parts):
        return call(MARK, formula)
    return call(head_of(formula), *(part if part == kept else _whole(part) for part in parts))


def _factors(formula: Formula) -> list[Formula]:
    match formula:
        case Call("*", (left, right)):
            return [*_factors(left), right]
    return [formula]


def _aligned(old: Sequence[Formula], new: Sequence[Formula]) -> tuple[list[Formula], list[Formula]]:
    before: list[Formula] = []
    after: list[Formula] = []
    for _, i, j, k, l in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        # In runs of unequal length, only the last parts are paired, and only if they are alike.
        paired = (
            j - i if j - i == l - k else int(i < j and k < l and _is_alike(old[j - 1], new[l - 1]))
        )
        pairs = list(map(marked, old[j - paired : j], new[l - paired : l]))
        before += [*map(_whole, old[i : j - paired]), *(first for first, _ in pairs)]
        after += [*map(_whole, new[k : l - paired]), *(second for _, second in pairs)]
    return before, after


def _is_alike(first: Formula, second: Formula) -> bool:
    ours, theirs = set(walk(first)), set(walk(second))
    return 2 * len(ours & theirs) > len(ours | theirs)
