"""An export as kernels and checks, ready for the template of any language."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fishproof.claims import Export, Simulation, Source
from fishproof.emit.kernels import Kernel, kernels
from fishproof.emit.languages import NUMPY
from fishproof.emit.printer import Printer
from fishproof.emit.stabilise.rules import with_plain_cures
from fishproof.errors import InputError
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, Name, call, free_names, links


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

    @property
    def is_simulation(self) -> bool:
        return isinstance(self.export, Simulation)

    @property
    def domain(self) -> str:
        return ", ".join(check.text for check in self.checks)

    @property
    def is_box(self) -> bool:
        """Whether the domain is one interval for each argument."""
        return all(
            link.head in ("<", "<=", ">", ">=")
            and [type(side) for side in link.args if free_names(side)] == [Name]
            for check in self.checks
            for link in links(check.holds)
        )

    @property
    def is_inside(self) -> Formula | None:
        return call("all", *(check.holds for check in self.checks)) if self.checks else None

    def description(self, source: Source) -> list[str]:
        """The lines of a comment, after the summary."""
        export = self.export
        lines = [f"Source: {source.name}{f' ({export.label})' * bool(export.label)}."]
        lines += [f"Unit: {export.unit}."] * bool(export.unit)
        lines += [export.scale_note] * bool(export.scale_note)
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
    for export in source.exports:
        made[export.name] = _function(export, source, made)
    return list(made.values())


def _function(export: Export, source: Source, earlier: Mapping[str, Function]) -> Function:
    names = [symbol.name for symbol in export.arguments]
    everything = {*names, *(definition.name for definition in export.definitions)}
    if len(set(map(NUMPY.identifier, everything))) < len(everything):
        raise InputError(f"two symbols of {source.name}.{export.name} have one name in Python")
    definitions = [d._replace(body=with_plain_cures(d.body)) for d in export.definitions]
    own: list[Kernel] = []
    checks: list[Check] = []
    for holds, involved in _conditions(export):
        text = _explained(holds, names, source)
        if not free_names(holds) <= set(names):
            own += kernels(f"{export.name}_condition{len(checks)}", involved, [holds], definitions)
            holds = call(own[-1].name, *map(Name, involved))
        checks.append(Check(holds, text, involved))
    inputs = names
    if isinstance(export, Simulation):
        inputs = [*export.states, *(n for n in names if n in free_names(*export.references))]
    own += kernels(export.name, inputs, list(map(with_plain_cures, export.forms)), definitions)
    conditions = Kernel("", [], [], [check.holds for check in checks])
    called = {head for kernel in (*own, conditions) for head in kernel.heads}
    reached = [k for name, other in earlier.items() if name in called for k in other.reached]
    return Function(export, names, checks, own, [*own, conditions, *reached])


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
