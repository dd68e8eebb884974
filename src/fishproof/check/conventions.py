"""What print leaves unsaid: symbols that depend on one another, and letters with a fixed meaning.

A claim takes its symbols to be real and independent, so it may fail where its author is right.
"""

import re
from collections.abc import Iterator

from fishproof.claims import Claim
from fishproof.notation.definitions import Definitions
from fishproof.notation.pasted.doubts import Caveat, Doubt
from fishproof.notation.pasted.indices import has_subscript, indices_of, varies_with
from fishproof.notation.pasted.names import stem_of
from fishproof.notation.tree import (
    BINDERS,
    CALCULUS,
    Call,
    Formula,
    Name,
    Number,
    comparisons,
    free_names,
    heads,
    links,
    walk,
)

_INDICES = {*"aijklmnstxy"}
_DERIVED = re.compile("_(dot|ddot|bar)(?![a-z])|'$")
_RATE = re.compile("_d?dot(?![a-z])")
_VECTOR = re.compile("_(bold|vec)(?![a-z])")
# An identity in these alone that holds for all real numbers holds for complex ones too.
_ANALYTIC = {"=", "chain", "+", "neg", "*", "/", "**", "e", "pi", "sum", "product", "diff", "exp"}
_ANALYTIC |= {"sin", "cos", "tan", "sinh", "cosh", "tanh"}
_YIELDS_EULERS_CONSTANT = {*BINDERS, "factorial", "lgamma", "Ei"}


def caveats_of(claim: Claim, definitions: Definitions, is_plain: bool) -> Iterator[Caveat]:
    yield from _varying_inside(claim, is_plain)
    yield from _other_terms(claim, definitions, is_plain)
    if not is_plain:
        yield from _derived(claim, definitions)
        yield from _constants(claim)
        yield from _vectors(claim)


def _given(claim: Claim) -> dict[str, Formula]:
    """The symbols that a condition gives a formula for."""
    found = {}
    for link in links(*claim.conditions):
        match link:
            case Call("=", (Name(name), value)) | Call("=", (value, Name(name))):
                found[name] = value
    return found


def _varying_inside(claim: Claim, is_plain: bool) -> Iterator[Caveat]:
    """A sum, limit, integral or derivative holds every other symbol fixed."""
    given, whole = _given(claim), (claim.relation, *claim.conditions)
    rates = {_RATE.sub("", name) for name in claim.names if _RATE.search(name)}
    for part in (part for formula in whole for part in walk(formula)):
        match part:
            case Call(head, (body, Name(variable), *_)) if head in (*BINDERS, "diff"):
                # In text notation k_el is a plain name, except under a sum over l.
                is_indexed = has_subscript if is_plain and head in CALCULUS else varies_with
                for name in sorted(free_names(body) - {variable}):
                    cause = f"{name} seems to vary with {variable}"
                    is_state = variable == "t" and (name in rates or _RATE.search(name))
                    if is_indexed(name, variable):
                        yield Caveat(Doubt.INDEX, cause, True)
                    elif name in given and variable in free_names(given[name]):
                        yield Caveat(Doubt.DEPENDENCE, cause, not is_plain)
                    elif is_state and not is_plain:
                        yield Caveat(Doubt.DEPENDENCE, cause, True)


def _other_terms(claim: Claim, definitions: Definitions, is_plain: bool) -> Iterator[Caveat]:
    """What is said of P_t is meant of P_{t+1} and P_0 too."""
    known = {name: free_names(value) for name, value in _given(claim).items()}
    known |= {d.name: free_names(d.body) for d in definitions.values() if not d.parameters}
    conditioned = free_names(*claim.conditions)
    if not is_plain:
        known = dict.fromkeys(sorted(conditioned), conditioned) | known
    for term, parameters in known.items():
        indices = indices_of(term) & (_INDICES | parameters)
        for name in sorted(free_names(claim.relation) - parameters - {term}) if indices else ():
            if _is_another_term(name, term, indices):
                yield Caveat(Doubt.INDEX, f"{name} seems to be {term} at another index")
    for function in (d for d in definitions.values() if d.parameters):
        for name in sorted(free_names(claim.relation) - free_names(function.body)):
            if name == function.name or _is_another_term(name, function.name, set()):
                yield Caveat(Doubt.INDEX, f"{name} seems to be a value of {function.name}")


def _is_another_term(name: str, term: str, indices: set[str]) -> bool:
    name = re.sub(r"^([A-Za-z]+)(\d)", r"\1_\2", name)
    is_instance = re.search(r"_(\d+|inf)(_|$)", name) or indices_of(name) & {*indices, *"ijknstT"}
    return stem_of(name) == stem_of(term) and bool(is_instance)


def _derived(claim: Claim, definitions: Definitions) -> Iterator[Caveat]:
    """A dot, a prime, a bar or a d makes a quantity that depends on the one under it."""
    others = {*claim.names, *(definition.name for definition in definitions.values())}
    terms = {stem_of(name) for name in others if re.fullmatch(r"[A-Za-z]+_([1-9]|[ijkt])", name)}
    for name in sorted(free_names(claim.relation) - _given(claim).keys()):
        source = (
            _DERIVED.sub("", name, count=1) if _DERIVED.search(name) else name.removeprefix("d")
        )
        is_mean = name == f"{source}_bar" and source in terms
        if source != name and (source in others or is_mean or _RATE.search(name)):
            yield Caveat(Doubt.DEPENDENCE, f"{name} seems to depend on {source}")


def _constants(claim: Claim) -> Iterator[Caveat]:
    own = (free_names(link) for condition in claim.conditions for link in comparisons(condition))
    free = free_names(claim.relation) - set().union(*own)
    if "i" in free:
        is_analytic = heads(claim.relation) <= _ANALYTIC and not _has_branches(claim.relation)
        yield Caveat(Doubt.CUSTOMARY, "i may be the imaginary unit", not is_analytic)
    if "gamma" in free and (
        len(claim.names) == 1 or heads(claim.relation) & _YIELDS_EULERS_CONSTANT
    ):
        yield Caveat(Doubt.CUSTOMARY, "gamma may be Euler's constant")
    for name in sorted(free):
        if re.fullmatch("[BEFHLT]_.*", name) and indices_of(name) & {*"kmn"} & {*claim.names}:
            yield Caveat(Doubt.INDEX, f"{name} may be a term of a well-known sequence")


def _has_branches(formula: Formula) -> bool:
    for part in walk(formula):
        match part:
            case Call("**", (_, Number(digits) | Call("neg", (Number(digits),)))) if (
                digits.isdigit()
            ):
                pass
            case Call("**", (base, _)) if "i" in free_names(base):
                return True
    return False


def _vectors(claim: Claim) -> Iterator[Caveat]:
    """Two of them need not commute."""
    if vectors := list(filter(_VECTOR.search, claim.names)):
        yield Caveat(Doubt.VECTOR, f"{vectors[0]} may be a vector or a matrix", len(vectors) > 1)
