"""Whether SymPy made use of a sign: the script is run again without it, and the two compared."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from fishproof.claims import Claim, Entry, Export, SignCheck, Source
from fishproof.derive.contents import Contents, Run
from fishproof.derive.sampling import seems_to_fail, seems_to_hold
from fishproof.notation.tree import Formula, call

RunAgain = Callable[[Run], bool]  # whether it got as far as the first run


def settled_source(
    contents: Contents, run_again: RunAgain, is_proved: Callable[[Claim], bool]
) -> tuple[Source, dict[str, str]]:
    """The paper with only those checks of a sign that a result may depend on.

    With it comes an error for each function that a sign makes wrong.
    """
    source = contents.source()
    symbols = set()
    for sign in dict.fromkeys(sign for entry in source.entries for sign in entry.signs):
        if sign.symbol not in symbols and not (seems_to_hold(sign.exact) and is_proved(sign.exact)):
            symbols.add(sign.symbol)
    entries = tuple(
        replace(entry, signs=tuple(sign for sign in entry.signs if sign.symbol in symbols))
        for entry in source.entries
    )
    exported, wrong = contents.export_signs, {}
    for sign in dict.fromkeys(sign for signs in exported.values() for sign in signs):
        if sign.symbol not in symbols and seems_to_fail(sign.exact):
            symbols.add(sign.symbol)
    for again in _runs(source.name, frozenset(symbols), run_again):
        if (twin := again.own) is None:
            continue
        twins = {entry.id: entry for entry in twin.source().entries if not entry.fault}
        entries = tuple(_settled(entries, twins, again))
        left = [sign for entry in entries for sign in entry.signs]
        for export in source.exports:
            signs = [*exported.get(export.name, ()), *left]
            if (other := twin.exports.get(export.name)) and (why := _fault(export, other, signs)):
                wrong[export.name] = why
    return replace(source, entries=entries), wrong


def _runs(name: str, symbols: frozenset[str], run: RunAgain) -> Iterator[Run]:
    """A script may fail without some sign. What no run reaches keeps its checks."""
    if not symbols:
        return
    if run(again := Run(name, symbols)) or len(symbols) == 1:
        yield again
        return
    for half in (0, 1):
        yield from _runs(name, frozenset(sorted(symbols)[half::2]), run)


def _settled(entries: Sequence[Entry], twins: Mapping[str, Entry], again: Run) -> Iterator[Entry]:
    suspects: dict[SignCheck, None] = {}  # they last, as a value may go into later derivations
    for entry in entries:
        if (twin := twins.get(entry.id)) is None or entry.is_premise or entry.fault:
            yield entry
            continue
        signs = [sign for sign in entry.signs if sign.symbol not in again.unsigned]
        if (ours := entry.sides) != (theirs := twin.sides):
            own = {sign: None for sign in entry.signs if sign.symbol in again.unsigned}
            suspects = own | suspects  # the first that fails gives the reason
            agreement = _agreement(ours, theirs, _conditions(entry))
            signs += (replace(sign, claim=sign.exact, unless=agreement) for sign in suspects)
        yield replace(entry, signs=tuple(signs))


def _fault(export: Export, twin: Export, signs: Sequence[SignCheck]) -> str:
    agreement = _agreement(export.references, twin.references, export.conditions)
    if agreement and seems_to_fail(agreement):
        for sign in signs:
            if seems_to_fail(sign.exact):
                return (
                    f"the function {export.name} would be wrong: {sign.text}; "
                    f"declare {sign.symbol} without that sign"
                )
    return ""


def _conditions(entry: Entry) -> tuple[Formula, ...]:
    return tuple(dict.fromkeys(c for claim in entry.own_claims for c in claim.conditions))


def _agreement(
    ours: Sequence[Formula], theirs: Sequence[Formula], conditions: tuple[Formula, ...]
) -> Claim | None:
    """That the formulas which differ have equal values."""
    if len(ours) != len(theirs) or ours == theirs:
        return None
    pairs = dict.fromkeys(zip(ours, theirs, strict=True))
    return Claim(call("all", *(call("=", a, b) for a, b in pairs if a != b)), conditions)
