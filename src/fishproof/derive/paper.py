"""`Paper` and its sections: where a script declares symbols, premises, results and exports."""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

import sympy

from fishproof.claims import (
    Claim,
    Entry,
    Export,
    Layer,
    Plot,
    Reading,
    SignCheck,
    Simulation,
    Source,
    Step,
)
from fishproof.derive.derivation import Derivation, check_reading
from fishproof.derive.exports import (
    check_error_limit,
    equality_of_forms,
    make_export,
    read_arguments,
    with_equations,
    with_scale,
)
from fishproof.derive.lineage import Lineage, Origins
from fishproof.derive.plots import Axes
from fishproof.derive.powers import gather_differences
from fishproof.derive.scope import Scope
from fishproof.derive.signs import sign_checks
from fishproof.derive.units import unit_claim
from fishproof.errors import InputError, check_identifier, check_text
from fishproof.notation.definitions import Definition
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import ZERO, Call, Formula, Name, call, free_names


@dataclass(frozen=True)
class SecondRun:
    """A run in which some symbols of one paper have no sign, or one step's value is altered."""

    paper: str
    unsigned: frozenset[str] = frozenset()
    altered: tuple[str, int] | None = None  # an entry's id, and the place of the step in it
    entries: dict[str, Entry] = field(default_factory=dict)
    exports: dict[str, Export] = field(default_factory=dict)


second_run: ContextVar[SecondRun | None] = ContextVar("second_run", default=None)


@dataclass
class _Contents:
    """What the sections of one paper share."""

    name: str
    scope: Scope
    entries: dict[str, Entry] = field(default_factory=dict)
    unfinished: dict[str, str] = field(default_factory=dict)  # id: where in the script it began
    exports: dict[str, Export] = field(default_factory=dict)
    export_signs: dict[str, tuple[SignCheck, ...]] = field(default_factory=dict)
    plots: list[Plot] = field(default_factory=list)
    finished: dict[str, Entry] = field(default_factory=dict)
    origins: Origins = field(default_factory=dict)
    altered: tuple[str, int] | None = None

    def new_id(self, label: str, title: str) -> str:
        """Made from the words, not the position, so that adding a claim renames no other."""
        slugs = (re.sub(r"[^a-z0-9.]+", "-", part.lower()).strip("-") for part in (label, title))
        stem = candidate = "/".join((self.name, *slugs))
        repeats = 1
        while candidate in self.entries:
            repeats += 1
            candidate = f"{stem}/{repeats}"
        return candidate

    def finish(self, entry: Entry) -> None:
        if entry.id not in self.unfinished:
            raise InputError(f"the derivation {entry.title!r} has already ended; start another")
        del self.unfinished[entry.id]
        self.entries[entry.id] = self.finished[entry.id] = entry


class Section:
    """A part of a paper, with conditions and definitions of its own. Made by `section`."""

    def __init__(self, contents: _Contents, scope: Scope, title: str) -> None:
        self._contents = contents
        self._scope = scope
        self._title = title

    def section(self, title: str = "", *, where: str = "") -> Section:
        """A narrower part. Without a title it continues under the present heading."""
        return Section(self._contents, self._scope.narrowed(where), title or self._title)

    def symbol(
        self, name: str, meaning: str, *, unit: str = "", where: str = "", latex: str = ""
    ) -> Expr:
        """Declare a real symbol for the whole paper."""
        check_text(meaning=meaning, unit=unit, latex=latex)
        return self._scope.declare(name, meaning, unit, where, latex)

    def define(self, name: Expr | str, value: Expr | str) -> Expr:
        """Let a declared symbol, or a function such as "H(B)", stand for a value from here on."""
        is_computed = not isinstance(value, str)
        match parse(name) if isinstance(name, str) else self._scope.read(name):
            case Name() as subject:
                self._scope.read(subject.text)
                body = self._scope.read_value(value)
                self._scope.define(Definition(subject.text, (), body), is_computed)
                return self._scope.to_sympy(subject)
            case Call(head, args) if head.isidentifier() and all(type(a) is Name for a in args):
                parameters = tuple(argument[0] for argument in args)
                body = self._scope.read_value(value, parameters)
                self._scope.define(Definition(head, parameters, body), is_computed)
                return sympy.Function(head, real=True)
        raise InputError(f'cannot define {name}: expected a symbol, or a call such as "H(B)"')

    def unfold(self, value: Expr | str) -> Expr:
        """The value as a SymPy expression, with every definition written out."""
        return self._scope.to_sympy(self._scope.unfold(self._scope.read(value)))

    def given(
        self, label: str, title: str, printed: str, *, reading: Reading = "clear", note: str = ""
    ) -> Expr:
        """Record a premise. For an equation, return its right side."""
        check_reading(reading, note)
        relation = self._scope.read_relation(printed)
        assert isinstance(relation, Call)
        is_printed = reading != "reconstructed"
        entry = replace(
            self._heading(label, title, self._scope),
            claim=Claim(relation, self._scope.claim(relation).conditions),
            printed=relation if is_printed else None,
            derived=None if is_printed else relation,
            reading=reading,
            note=note,
            is_premise=True,
            units=unit_claim(self._scope, relation),
        )
        self._contents.finish(entry)
        return self._scope.to_sympy(relation.args[1] if relation.head == "=" else relation)

    def derive(self, label: str, title: str, *, where: str = "") -> Derivation:
        """Start the derivation of one statement of the source."""
        scope = self._scope.narrowed(where)
        lineage = Lineage(scope, self._contents.origins, label or title)
        heading, altered = self._heading(label, title, scope), self._contents.altered
        place = altered[1] if altered and altered[0] == heading.id else None
        return Derivation(scope, lineage, heading, self._contents.finish, place)

    def export(
        self,
        name: str,
        summary: str,
        value: Expr | str,
        *,
        args: Sequence[Expr],
        label: str = "",
        unit: str = "",
        where: str = "",
        form: Expr | str | None = None,
        error_limit: float | None = None,
        scale: str = "",
    ) -> Expr:
        """Generate a function for a derived value, and return it for use in later formulas.

        `form` is a numerically better way to compute the value. It must prove equal.
        Where the value is smaller than `scale`, its error is measured against that.
        """
        scope = self._scope.narrowed(where)
        heading = self._export_heading(name, summary, label, unit)
        if error_limit is not None:
            check_error_limit(error_limit)
        derived = plain = scope.read_value(value)
        if isinstance(value, sympy.Expr):
            plain = scope.read(gather_differences(value))
        arguments, exports = read_arguments(scope, args), self._contents.exports

        def computed_as(computed: Formula) -> Export:
            export = make_export(scope, heading, arguments, [(derived, computed)], exports)
            export = with_equations(export, scope, derived, exports)
            export = with_scale(export, scope, scale) if scale else export
            return replace(export, error_limit=error_limit)

        export = computed_as(plain)
        definition = Definition(name, tuple(s.name for s in arguments), *export.references)
        if form is not None:
            export = replace(computed_as(hint := scope.read_value(form)), without_hint=export)
            self._record_form(scope, definition, derived, hint)
        is_computed = not isinstance(value, str) or not scope.computed.isdisjoint(
            scope.used_by(derived)
        )
        self._contents.scope.define(definition, is_computed)
        if is_computed:
            self._contents.export_signs[name] = tuple(sign_checks(scope, [derived]))
        exports[name] = export
        return sympy.Function(name, real=True)

    def export_simulation(
        self,
        name: str,
        summary: str,
        rates: Mapping[Expr, Expr],
        *,
        start: Mapping[Expr, Expr],
        time: Expr,
        args: Sequence[Expr],
        label: str = "",
    ) -> None:
        """Generate a function that integrates d(state)/d(time) = rate from time 0."""
        scope, heading = self._scope, self._export_heading(name, summary, label, "")
        states = tuple(symbol.name for symbol in read_arguments(scope, list(rates)))
        formulas = [scope.read_value(rate) for rate in rates.values()]
        if rates.keys() != start.keys() or time not in args or {*rates} & {*args}:
            raise InputError("each state needs a rate and a start; args has the time, and no state")
        arguments, exports = read_arguments(scope, args), self._contents.exports
        plain = make_export(scope, heading, arguments, [(f, f) for f in formulas], exports, states)
        first = tuple(scope.unfold(scope.read_value(start[state])) for state in rates)
        timeless = {symbol.name for symbol in arguments} - {time.name}
        if time.name in free_names(*plain.references) or not free_names(*first) <= timeless:
            raise InputError("rates and starts may not depend on time, nor starts on a state")
        exports[name] = Simulation(**vars(plain), time=time.name, states=states, start=first)

    def plot(self, label: str, caption: str, *, x: str, y: str, log: str = "") -> Axes:
        """Start a plot, whose axes have the titles x and y. Plots with one label are one figure."""
        check_text(label=label, caption=caption, x=x, y=y)
        if log not in ("", "x", "y", "xy"):
            raise InputError(f'log is "x", "y" or "xy", not {log!r}')
        plots, place = self._contents.plots, len(self._contents.plots)
        plots.append(Plot(label, caption, x, y, log))

        def add(layer: Layer) -> None:
            plots[place] = replace(plots[place], layers=(*plots[place].layers, layer))

        return Axes(self._scope, self._contents.exports, add)

    def _export_heading(
        self, name: str, summary: str, label: str, unit: str
    ) -> tuple[str, str, str, str]:
        check_identifier(name, "a function")
        check_text(summary=summary, label=label, unit=unit)
        if name in self._contents.exports:
            raise InputError(f"a function named {name} is already exported")
        return name, summary, label, unit

    def _record_form(
        self, scope: Scope, function: Definition, derived: Formula, computed: Formula
    ) -> None:
        equality = equality_of_forms(derived, computed)
        entry = replace(
            self._heading(function.name, "The generated form equals the derived one", scope),
            claim=scope.claim(equality),
            steps=(Step("As derived", (call("=", function.subject, derived),)),),
            derived=call("=", function.subject, computed),
            definitions=scope.used_by(equality),
            is_form=True,
        )
        self._contents.finish(entry)

    def _heading(self, label: str, title: str, scope: Scope) -> Entry:
        """An entry with no content yet. It holds the derivation's place in the paper's order."""
        check_text(label=label, title=title)
        identifier = self._contents.new_id(label, title)
        empty = Claim(call("=", ZERO, ZERO))
        entry = Entry(identifier, label, title, self._title, empty, None, "reconstructed")
        entry = self._contents.entries[identifier] = replace(entry, conditions=scope.conditions)
        caller = sys._getframe(2)
        self._contents.unfinished[identifier] = f"{caller.f_code.co_filename}:{caller.f_lineno}"
        return entry


class Paper(Section):
    """One source. A script makes one, named like its file, and calls it `paper`."""

    def __init__(
        self,
        name: str,
        *,
        title: str,
        authors: str = "",
        year: int | None = None,
        published: str = "",
    ) -> None:
        check_identifier(name, "a paper")
        check_text(title=title, authors=authors, published=published)
        contents = _Contents(name, Scope())
        if (run := second_run.get()) and run.paper == name:
            scope = Scope(unsigned=run.unsigned)
            contents = _Contents(
                name, scope, exports=run.exports, finished=run.entries, altered=run.altered
            )
        super().__init__(contents, contents.scope, "")
        byline = f"{authors} ({year})".strip() if year else authors
        self._front = (title, ". ".join(filter(None, (byline, published))))


class Unfinished(InputError):
    """A derivation with no end. It is found after the script has run, so it has a place."""

    def __init__(self, message: str, place: str) -> None:
        super().__init__(message)
        self.place = place


def export_signs(paper: Paper) -> dict[str, tuple[SignCheck, ...]]:
    return paper._contents.export_signs


def source_of(paper: Paper) -> Source:
    """The paper as immutable data."""
    contents = paper._contents
    for identifier, place in contents.unfinished.items():
        title = contents.entries[identifier].title
        raise Unfinished(f"{title!r} never ends: call result, holds, number or conclude", place)
    return Source(
        contents.name,
        *paper._front,
        tuple(contents.scope.symbols.values()),
        tuple(contents.entries.values()),
        tuple(contents.exports.values()),
        tuple(contents.plots),
    )
