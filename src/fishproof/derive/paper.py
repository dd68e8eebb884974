"""`Paper` and its sections: where a script declares symbols, premises, results and exports."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy

from fishproof.claims import (
    Basis,
    Claim,
    Entry,
    Export,
    HintClaim,
    Layer,
    Plot,
    Reading,
    Simulation,
    Source,
    Step,
)
from fishproof.derive.contents import AlteredDerivation, Contents, Place, Unfinished
from fishproof.derive.derivation import Derivation, check_reading
from fishproof.derive.exports import (
    check_error_limit,
    equality_of_forms,
    make_export,
    read_arguments,
    with_equations,
    with_scale,
)
from fishproof.derive.lineage import Lineage
from fishproof.derive.plots import Axes
from fishproof.derive.powers import gather_differences
from fishproof.derive.scope import Lost, Scope
from fishproof.derive.signs import sign_checks
from fishproof.derive.units import unit_claim
from fishproof.errors import InputError, check_identifier, check_text
from fishproof.notation.definitions import Definition
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import ZERO, Call, Formula, Name, call, free_names


class Section:
    """A part of a paper, with conditions and definitions of its own. Made by `section`."""

    def __init__(self, contents: Contents, scope: Scope, title: str) -> None:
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
        self._contents.record(entry)
        return self._scope.to_sympy(relation.args[1] if relation.head == "=" else relation)

    def derive(self, label: str, title: str, *, where: str = "") -> Derivation:
        """Start the derivation of one statement of the source."""
        scope = self._scope.narrowed(where)
        lineage = Lineage(scope, self._contents.origins, label or title)
        heading, contents = self._heading(label, title, scope), self._contents
        kind = AlteredDerivation if heading.id in contents.altered else Derivation
        work = kind(scope, lineage, heading, contents.finish, contents.altered.get(heading.id))
        contents.record(heading)  # it holds the derivation's place in the paper's order
        contents.unfinished[heading.id] = Unfinished(work, _caller())
        return work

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

        `form` is a numerically better way to compute the value. Unless it proves equal, it is
        set aside.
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

        if form is None:
            export = computed_as(plain)
        else:
            export = self._hinted(scope, name, computed_as, (derived, plain), form)
        definition = Definition(name, tuple(s.name for s in arguments), *export.references)
        is_computed = not isinstance(value, str) or not scope.computed.isdisjoint(
            scope.used_by(derived)
        )
        self._contents.scope.define(definition, is_computed)
        if is_computed:
            self._contents.export_signs[name] = tuple(sign_checks(scope, [derived]))
        self._add_export(export, scope, [derived])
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
        simulation = Simulation(**vars(plain), time=time.name, states=states, start=first)
        self._add_export(simulation, scope, [*formulas, *map(scope.read_value, start.values())])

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

    def _add_export(self, export: Export, scope: Scope, values: Sequence[Formula]) -> None:
        contents = self._contents
        (lineage := Lineage(scope, contents.origins, export.name)).take(*values)
        contents.exports[export.name] = export
        texts = [value for value in values if value not in scope.from_sympy]
        texts += [d.body for d in scope.used_by(*values) if d in scope.typed]
        contents.bases[export.name] = Basis(_caller(depth=3), lineage.inherited, tuple(texts))

    def _hinted(
        self,
        scope: Scope,
        name: str,
        computed_as: Callable[[Formula], Export],
        value: tuple[Formula, Formula],
        form: Expr | str,
    ) -> Export:
        """Records the claim that the form equals the value, given as derived and as tidied."""
        (derived, plain), bare = value, None
        with suppress(InputError):  # a limit, say, has code only through its form
            bare = computed_as(plain)
        heading = self._heading(name, "The generated form equals the derived one", scope)
        heading = replace(heading, is_form=True, is_hint=bare is not None)
        try:
            export = computed_as(hint := scope.read_value(form))
            claim = scope.claim(equality := equality_of_forms(derived, hint))
        except (InputError, Lost) as obstacle:
            if bare is None:
                raise
            self._contents.record(replace(heading, fault=str(obstacle)))
            return bare
        subject = call(name, *(Name(symbol.name) for symbol in export.arguments))
        entry = replace(
            heading,
            claim=HintClaim(claim.relation, claim.conditions) if bare else claim,
            steps=(Step("As derived", (call("=", subject, derived),)),),
            derived=call("=", subject, hint),
            definitions=scope.used_by(equality),
        )
        self._contents.record(entry)
        return replace(export, has_hint=True, without_hint=bare)

    def _heading(self, label: str, title: str, scope: Scope) -> Entry:
        """An entry with no content yet."""
        check_text(label=label, title=title)
        identifier = self._contents.new_id(label, title)
        empty = Claim(call("=", ZERO, ZERO))
        entry = Entry(identifier, label, title, self._title, empty, None, "reconstructed")
        return replace(entry, conditions=scope.conditions)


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
        byline = f"{authors} ({year})".strip() if year else authors
        contents = Contents.begin(name, title, ". ".join(filter(None, (byline, published))))
        super().__init__(contents, contents.scope, "")


def contents_of(section: Section) -> Contents:
    return section._contents


def scope_of(section: Section) -> Scope:
    return section._scope


def source_of(paper: Paper) -> Source:
    """The paper as immutable data."""
    for _, message in paper._contents.loose_ends():
        raise InputError(message)
    return paper._contents.source()


def _caller(depth: int = 2) -> Place:
    """The line of the script that called a method of a section."""
    frame = sys._getframe(depth)
    return frame.f_code.co_filename, frame.f_lineno
