"""Whether SymPy made use of a sign: the script is run again without it, and the two compared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from fishproof.claims import Claim, Entry, Export, SignCheck, Source
from fishproof.derive.paper import Paper, SecondRun, export_signs, second_run, source_of
from fishproof.derive.sampling import seems_to_fail, seems_to_hold
from fishproof.errors import InputError
from fishproof.notation.tree import Formula, call


def settled_source(
    paper: Paper, run_again: Callable[[], object], is_proved: Callable[[Claim], bool]
) -> Source:
    """The paper as data, with only those checks of a sign that a result may depend on."""
    source = source_of(paper)
    symbols = set()
    for sign in dict.fromkeys(sign for entry in source.entries for sign in entry.signs):
        if sign.symbol not in symbols and not (seems_to_hold(sign.exact) and is_proved(sign.exact)):
            symbols.add(sign.symbol)
    entries = tuple(
        replace(entry, signs=tuple(sign for sign in entry.signs if sign.symbol in symbols))
        for entry in source.entries
    )
    exported = export_signs(paper)
    for sign in dict.fromkeys(sign for signs in exported.values() for sign in signs):
        if sign.symbol not in symbols and seems_to_fail(sign.exact):
            symbols.add(sign.symbol)
    for again in _runs(source.name, frozenset(symbols), run_again):
        entries = tuple(_settled(entries, again))
        left = [sign for entry in entries for sign in entry.signs]
        for export in source.exports:
            if twin := again.exports.get(export.name):
                _check_export(export, twin, [*exported.get(export.name, ()), *left])
    return replace(source, entries=entries)


def _runs(name: str, symbols: frozenset[str], run: Callable[[], object]) -> Iterator[SecondRun]:
    """A script may fail without some sign. What no run reaches keeps its checks."""
    if not symbols:
        return
    if finishes(again := SecondRun(name, symbols), run) or len(symbols) == 1:
        yield again
        return
    for half in (0, 1):
        yield from _runs(name, frozenset(sorted(symbols)[half::2]), run)


def finishes(again: SecondRun, run: Callable[[], object]) -> bool:
    """Runs the script, which leaves in `again` all that it reaches."""
    token = second_run.set(again)
    try:
        run()
    except (Exception, SystemExit):
        return False
    finally:
        second_run.reset(token)
    return True


def _settled(entries: Sequence[Entry], again: SecondRun) -> Iterator[Entry]:
    suspects: dict[SignCheck, None] = {}  # they last, as a value may go into later derivations
    for entry in entries:
        if (twin := again.entries.get(entry.id)) is None or entry.is_premise:
            yield entry
            continue
        signs = [sign for sign in entry.signs if sign.symbol not in again.unsigned]
        if (ours := entry.sides) != (theirs := twin.sides):
            own = {sign: None for sign in entry.signs if sign.symbol in again.unsigned}
            suspects = own | suspects  # the first that fails gives the reason
            agreement = _agreement(ours, theirs, _conditions(entry))
            signs += (replace(sign, claim=sign.exact, unless=agreement) for sign in suspects)
        yield replace(entry, signs=tuple(signs))


def _check_export(export: Export, twin: Export, signs: Sequence[SignCheck]) -> None:
    agreement = _agreement(export.references, twin.references, export.conditions)
    if agreement and seems_to_fail(agreement):
        for sign in signs:
            if seems_to_fail(sign.exact):
                raise InputError(
                    f"the function {export.name} would be wrong: {sign.text}; "
                    f"declare {sign.symbol} without that sign"
                )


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
