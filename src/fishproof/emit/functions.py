"""An export as kernels and checks, ready for the template of any language."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from fishproof.claims import Export, Simulation, Source
from fishproof.emit.kernels import Kernel, kernels
from fishproof.emit.languages import FLOATS, NUMPY, PRECISE
from fishproof.emit.printer import Printer
from fishproof.emit.stabilise.rules import with_plain_cures
from fishproof.emit.sums import term_by_term
from fishproof.errors import InputError
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    ZERO,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    links,
    rebuild,
)
from fishproof.numeric.balls import approximate

_RESERVED_ENDINGS = ("", "_box", "_check", "_float", "_form", "_if_inside", "_precisely")


@dataclass(frozen=True)
class Check:
    holds: Formula
    text: str
    involved: Sequence[str]


@dataclass(frozen=True)
class Function:
    export: Export
    arguments: Sequence[str]
    checks: Sequence[Check]
    kernels: Sequence[Kernel]  # its own; the last computes it
    reached: Sequence[Kernel]  # those, and the kernels of the functions that it calls
    precise: Sequence[Kernel]  # for mpmath, if it has a guard
    stated_error: str = ""  # as measured without that guard

    @property
    def is_simulation(self) -> bool:
        return isinstance(self.export, Simulation)

    @property
    def has_quick_path(self) -> bool:
        """Whether plain numbers can do without NumPy."""
        guard = self.export.guard
        return not self.obstacle(Printer(FLOATS)) and (guard is None or not guard.may_overflow)

    @property
    def precise_names(self) -> list[str]:
        return list(_exact_forms(self.export))

    @property
    def domain(self) -> str:
        return ", ".join(check.text for check in self.checks)

    @property
    def box(self) -> list[tuple[float, float]] | None:
        """The domain as an open interval of doubles for each argument, if it has that shape."""
        lows, highs = (dict.fromkeys(self.arguments, end) for end in (-math.inf, math.inf))
        for link in links(*(check.holds for check in self.checks)):
            if link.head not in ("<", "<=", ">", ">="):
                return None
            small, large = link.args if "<" in link.head else link.args[::-1]
            name, bound = (small, large) if isinstance(small, Name) else (large, small)
            found = None if free_names(bound) else approximate(bound, {})
            if not (isinstance(name, Name) and found and abs(found[0]) < 1e308):
                return None
            ends, outward, tighter = (highs, 1, min) if name is small else (lows, -1, max)
            end = math.nextafter(found[0], outward * math.inf) if "=" in link.head else found[0]
            ends[name.text] = tighter(ends[name.text], float(end))
        return [(lows[name], highs[name]) for name in self.arguments]

    @property
    def is_inside(self) -> Formula | None:
        return call("all", *(check.holds for check in self.checks)) if self.checks else None

    @property
    def equations(self) -> list[tuple[int, str]]:
        """What it computes, as lines with their depths. A case has a line of its own."""
        if isinstance(export := self.export, Simulation):
            rates = zip(export.states, export.references, strict=True)
            return [(0, f"d{x}/d{export.time} = {to_text(rate)}") for x, rate in rates]
        return [line for equation in export.shown for line in _equation_lines(equation)]

    @property
    def form_note(self) -> str:
        """Empty unless a form was found for it."""
        if self.export.untruncated is None:
            return ""
        how = (
            "proved equal" if self.export.is_form_proved else "checked at sample points, not proved"
        )
        return f"The code computes a rearranged form, which was {how}."

    def description(self, source: Source) -> list[str]:
        """The lines of a comment, after the summary."""
        export = self.export
        lines = [f"Source: {source.name}{f' ({export.label})' * bool(export.label)}."]
        lines += [f"Unit: {export.unit}."] * bool(export.unit)
        lines += [export.scale_note] * bool(export.scale_note)
        lines += filter(None, [self.form_note, self.stated_error])
        lines += [f"Domain: {self.domain}."] * bool(self.checks)
        return lines + [
            f"{s.name}: {s.meaning}{f' [{s.unit}]' * bool(s.unit)}" for s in export.arguments
        ]

    def obstacle(self, printer: Printer) -> str:
        """Why it cannot be written in a language; empty if it can."""
        if self.is_simulation and printer.language is not NUMPY:
            return "a solver of differential equations"
        return ", ".join(head.lstrip("@") for head in printer.lacks(self.reached))


def functions_of(source: Source) -> list[Function]:
    made: dict[str, Function] = {}
    titles = {export.name + ending for export in source.exports for ending in _RESERVED_ENDINGS}
    for export in source.exports:
        made[export.name] = _function(export, source, made, titles)
    return list(made.values())


def _function(
    export: Export, source: Source, earlier: Mapping[str, Function], titles: set[str]
) -> Function:
    names = [symbol.name for symbol in export.arguments]
    everything = {*names, *(definition.name for definition in export.definitions)}
    if len(set(map(NUMPY.identifier, everything))) < len(everything):
        raise InputError(f"two symbols of {source.name}.{export.name} have one name in Python")

    def plain(formula: Formula) -> Formula:
        return with_plain_cures(term_by_term(formula, export.conditions))

    definitions = [d._replace(body=plain(d.body)) for d in export.definitions]
    planned = partial(
        kernels, titles=titles, definitions=definitions, meanings=dict(export.meanings)
    )
    own: list[Kernel] = []
    checks: list[Check] = []
    for holds, involved in _conditions(export):
        text = _explained(holds, names, source)
        if not free_names(holds) <= set(names):
            own += planned(f"{export.name}_condition{len(checks)}", involved, [holds])
            holds = call(own[-1].name, *map(Name, involved))
        checks.append(Check(holds, text, involved))
    inputs = names
    if isinstance(export, Simulation):
        inputs = [*export.states, *(n for n in names if n in free_names(*export.references))]
    own += planned(export.name, inputs, list(map(plain, export.forms)))
    conditions = Kernel("", [], [], [check.holds for check in checks])
    called = {head for kernel in (*own, conditions) for head in kernel.heads}
    reached = [k for name, other in earlier.items() if name in called for k in other.reached]
    precise = [
        kernel
        for name, exact in _exact_forms(export).items()
        for kernel in kernels(name, names, [_for_mpmath(plain(exact))], titles, is_lazy=True)
    ]
    return Function(export, names, checks, own, [*own, conditions, *reached], precise)


def _exact_forms(export: Export) -> dict[str, Formula]:
    """For mpmath: the value as derived, and the form, which may spare it a vast cancellation."""
    found = {export.name: export.references[0], f"{export.name}_form": export.untruncated}
    return {name: formula for name, formula in found.items() if formula and export.guard}


def _for_mpmath(formula: Formula) -> Formula:
    """With each function that mpmath lacks written out."""
    match formula := rebuild(formula, _for_mpmath):
        case Call(head, args) if head in FUNCTIONS and head not in PRECISE.calls:
            known = FUNCTIONS[head]
            value = _for_mpmath(instantiate(known.equals, head, args))
            if known.at_zero:
                return call(
                    "if", call("=", args[-1], ZERO), instantiate(known.at_zero, head, args), value
                )
            return value
    return formula


def _equation_lines(equation: Formula) -> Iterator[tuple[int, str]]:
    subject, value = arguments_of(equation)
    if head_of(value) != "if":
        yield 0, to_text(equation)
        return
    yield 0, f"{to_text(subject)} ="
    yield from _case_lines(value, 1)


def _case_lines(value: Formula, depth: int) -> Iterator[tuple[int, str]]:
    cases: list[tuple[str, Formula]] = []
    while head_of(value) == "if":
        condition, own, value = arguments_of(value)
        cases.append((f"{'else ' * bool(cases)}if {to_text(condition)}:", own))
    for opening, own in (*cases, ("else:", value)):
        is_nested = head_of(own) == "if"
        yield depth, opening if is_nested else f"{opening} {to_text(own)}"
        yield from _case_lines(own, depth + 1) if is_nested else ()


def _conditions(export: Export) -> list[tuple[Formula, list[str]]]:
    """Each condition with the arguments that it involves; the simple ones first, in order."""
    names = [symbol.name for symbol in export.arguments]
    involved = ([name for name in names if name in free_names(c)] for c in export.conditions)
    pairs = [pair for pair in zip(export.folded_conditions, involved, strict=True) if pair[1]]
    return sorted(pairs, key=lambda pair: (len(pair[1]), names.index(pair[1][0])))


def _explained(condition: Formula, arguments: Sequence[str], source: Source) -> str:
    hidden = free_names(condition) - set(arguments)
    meanings = (f" ({s.name}: {s.meaning})" for s in source.symbols if s.name in hidden)
    return to_text(condition) + "".join(meanings)
