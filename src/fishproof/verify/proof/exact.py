"""Exact evaluation of a formula on a cell. Reaching a value shows that it is real there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from math import factorial, prod

from fishproof.notation.functions import FUNCTIONS, REDUCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.poles import plain_parts
from fishproof.notation.tree import (
    COMPARISONS,
    LIMITS,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    comparisons,
    free_names,
    head_of,
    is_met,
    substitute,
)
from fishproof.numeric.balls import Outcome, certain_sign, compare
from fishproof.verify.proof.angles import turn
from fishproof.verify.proof.interfaces import Extended
from fishproof.verify.proof.limits import NoLimit, add, limit
from fishproof.verify.proof.ratio import NOUGHT, UNIT, Ratio, factored
from fishproof.verify.proof.signals import Hole, Infinite, Pole, Unproved
from fishproof.verify.proof.signs import Signs
from fishproof.verify.proof.slopes import slope_by_definition
from fishproof.verify.proof.tower import Atom
from fishproof.verify.proof.worked import by_the_table

_GLANCE = (320,)  # bits


@dataclass(frozen=True)
class Exact:
    signs: Signs
    names: Mapping[str, Ratio]
    continuous_in: str = ""  # a name in which no pole is tolerated
    poles: list[Formula] = field(default_factory=list)  # denominators met that may vanish
    tolerated: frozenset[str] | None = None  # if given, the only factors that may do so
    _values: dict[Formula, Extended] = field(default_factory=dict)

    def with_names(self, names: Mapping[str, Ratio]) -> Exact:
        return replace(self, names=names, _values={})

    def value(self, formula: Formula) -> Ratio:
        value = self.extended(formula)
        if not isinstance(value, Ratio):
            raise Unproved("an infinite or missing limit is used as a number")
        return value

    def extended(self, formula: Formula) -> Extended:
        if formula not in self._values:
            value = self._evaluate(formula)
            if isinstance(value, Ratio):
                value = self.signs.tower.reduced(value)
            self._values[formula] = value
        return self._values[formula]

    def is_true(self, condition: Formula) -> bool:
        return is_met(
            condition, lambda c: self.signs.require(self.difference(c)) in COMPARISONS[c.head]
        )

    def meet_poles(self, formula: Formula) -> None:
        """Raises or lists those that are written in it, before any calculus is tried."""

        def holds(condition: Formula) -> bool | None:
            with suppress(Unproved):
                return self.is_true(condition)
            return None

        for part in plain_parts(formula, holds):
            with suppress(Unproved):
                self.extended(part)

    def difference(self, link: Call) -> Ratio:
        """A value with the sign of left - right."""
        left, right = map(self.extended, link.args)
        if isinstance(left, Ratio) and isinstance(right, Ratio):
            return self.signs.tower.reduced(left - right)
        ends = [side.sign if isinstance(side, Infinite) else 0 for side in (left, right)]
        return Ratio.of(ends[0] - ends[1])

    def _evaluate(self, formula: Formula) -> Extended:
        match formula:
            case Number():
                return Ratio.of(formula.value)
            case Name(text):
                return self.names[text]
            case Call("oo"):
                return Infinite(1)
            case Call("e"):
                return self.signs.tower.exp(UNIT)
            case Call("pi"):
                return self.signs.tower.adjoin(Atom(formula, is_positive=True))
            case Call("+", terms):
                return add(list(map(self.extended, terms)))
            case Call("neg", (operand,)):
                return -self.extended(operand)
            case Call("*", (left, right)):
                return self._times(self.extended(left), self.extended(right))
            case Call("/", (top, bottom)):
                return self._times(self.extended(top), self._nonzero(bottom) ** -1)
            case Call("**", (base, exponent)):
                return self._power(base, exponent)
            case Call("exp", (exponent,)):
                return self.signs.tower.exp(self.value(exponent))
            case Call("log", (argument,)):
                self.signs.require(self.value(argument))
                return self.signs.log(self._nonzero(argument))
            case Call("if", (condition, value, otherwise)):
                return self._choose(condition, value, otherwise)
            case Call(head, (body, Name(variable), point)) if head in LIMITS:
                end = self.extended(point)
                with self._no_new_poles():
                    return limit(self._aside(), by_the_table(body), variable, end, LIMITS[head])
            case Call("diff", (body, Name(variable))):
                return self._slope(formula, body, variable)
            case Call("integrate", (_, _, _, _, closed)):
                return self._integral(closed)
            case Call(head, args) if head in FUNCTIONS:
                return self._function(head, args)
        assert isinstance(formula, Call)
        raise Unproved(f"there is no exact rule for {formula.head} here")

    def _times(self, left: Extended, right: Extended) -> Extended:
        if isinstance(left, Ratio) and isinstance(right, Ratio):
            return left * right
        signs = (
            x.sign if isinstance(x, Infinite) else self.signs.require(x) for x in (left, right)
        )
        if not (sign := prod(signs)):
            raise Unproved("a product has the form 0*oo")
        return Infinite(sign)

    def _aside(self) -> Exact:
        """For what a rule brings in. Its denominators are not the claim's, so none is listed."""
        return replace(self, poles=[])

    @contextmanager
    def _no_new_poles(self) -> Iterator[None]:
        """The claim's own poles have been met by now, so any other is a rule's."""
        try:
            yield
        except Pole as pole:
            raise Hole(pole.vanishing) from None

    def _slope(self, slope: Formula, body: Formula, variable: str) -> Ratio:
        """A pole of the table's formula either divides the cell, or is a removable one."""
        height = self.value(body)
        try:
            return self._aside().value(by_the_table(slope))
        except Pole:
            with self._no_new_poles():
                found = slope_by_definition(self._aside(), by_the_table(body), variable, height)
            if found is None:
                raise  # an infinite slope is the claim's own pole
            return found

    def _integral(self, closed: Formula) -> Extended:
        """It need not be continuous across a pole of its closed form, so none is passed over."""
        tops = [self.value(pole).top for pole in self.poles]
        own = frozenset(str(factor) for top in tops for factor, _ in factored(top)[1])
        strict = replace(self, poles=[], tolerated=own, _values={})
        with self._no_new_poles():
            ends = list(map(strict.extended, arguments_of(closed)))
        if len({end for end in ends if isinstance(end, Infinite)}) > 1:
            raise NoLimit("an integral diverges")
        return add(ends)

    def _nonzero(self, formula: Formula) -> Ratio:
        """A divisor. It may vanish only on a set of measure zero, and is then listed."""
        value = self.value(formula)
        if not value:
            raise Pole(formula)
        tower = self.signs.tower
        if self.continuous_in in free_names(formula):
            if not self.signs.require(value):
                raise Pole(formula)
        elif self.tolerated is not None:
            for factor, _ in factored(value.top)[1]:
                if str(factor) not in self.tolerated and not self.signs.require(Ratio(factor)):
                    raise Pole(formula)
        elif not self.signs.at_a_glance(value):
            # An analytic function that is nonzero at one point is nonzero almost everywhere.
            witness = tower.cell.generic_variables()
            if not (tower.is_analytic(value) and certain_sign(tower.formula(value), witness)):
                raise Unproved("a denominator could not be shown to be nonzero")
            self.poles.append(formula)
        return value

    def _power(self, base: Formula, power: Formula) -> Ratio:
        exponent = self.value(power)
        if self.continuous_in in free_names(power) and not (exponent or self.value(base)):
            raise Pole(power)  # 0**x jumps at zero
        whole = exponent.constant
        if whole is not None and whole.denominator == 1:
            if whole > 1:
                self.signs.note_power(self.value(base), int(whole))
            return (self.value(base) if whole >= 0 else self._nonzero(base)) ** int(whole)
        if self.signs.require(self.value(base)):
            return self.signs.tower.exp(exponent * self.signs.log(self.value(base)))
        if self.signs.require(exponent) < 0:
            raise Pole(base)
        return NOUGHT

    def _choose(self, condition: Formula, value: Formula, otherwise: Formula) -> Extended:
        # Two ways of writing one value need no decision between them, only a real condition.
        same = call("=", value, otherwise)
        with suppress(Pole, Unproved):
            margins = [self.difference(link) for link in comparisons(condition)]
            is_open = not all(map(self.signs.is_evident, margins))
            if is_open and self._looks_true(same) and not self.difference(same):
                return self.extended(value)
        return self.extended(value if self.is_true(condition) else otherwise)

    def _looks_true(self, equation: Call) -> bool:
        """A glance at one point. It only chooses which argument to try."""
        tower = self.signs.tower
        variables = tower.cell.generic_variables()
        point = {
            name: substitute(tower.formula(self.names[name]), variables)
            for name in free_names(equation)
        }
        outcome = compare(equation, point, _GLANCE)
        may_be_outside = self.signs.has_assumptions and outcome is Outcome.NOT_REAL
        return may_be_outside or outcome not in (Outcome.FAILS, Outcome.NOT_REAL)

    def _function(self, head: str, args: tuple[Formula, ...]) -> Extended:
        known = FUNCTIONS[head]
        values = [self.value(argument) for argument in args]
        if known.at_zero:  # it is continuous there, so the pole of its quotient is none
            rule = known.equals if values[0] else known.at_zero
            return self._aside()._evaluate(instantiate(rule, head, args))
        if head == "max" and not self._can_order(*values):
            self.signs.tower.mark_rough(kinked := self._opaque(head, values))
            return kinked
        if known.equals:
            return self.extended(instantiate(known.equals, head, args))
        whole = values[0].constant
        if head == "factorial" and whole is not None and whole in range(1000):
            return Ratio.of(factorial(int(whole)))
        for function, condition, result in REDUCTIONS:
            if function == head and self._applies(instantiate(condition, head, args)):
                with suppress(Pole):  # the function itself is continuous there
                    return self._aside()._evaluate(instantiate(result, head, args))
        if head == "Ei" and not self.signs.require(values[0]):
            raise Pole(args[0])  # as for a logarithm
        if known.analytic_where and not self.is_true(instantiate(known.analytic_where, head, args)):
            raise Unproved(f"{head} is not real and analytic on the whole domain")
        if head in ("sin", "cos"):
            cos, sin = turn(self, values[0])
            return cos if head == "cos" else sin
        if known.at_infinity and values[0].top.leading_coefficient() < 0:
            return -self.value(call(head, call("neg", *args)))
        for value in values:
            self.signs.require(Ratio(value.bottom))  # atan jumps where its argument has a pole
        if head in ("LambertW", "LambertWm1"):
            return self._lambert(head, values[0])
        if head == "hyp2f1":  # it is symmetric in these two
            values[:2] = sorted(values[:2], key=lambda value: (str(value.top), str(value.bottom)))
        return self._factorial(values[0]) if head == "factorial" else self._opaque(head, values)

    def _can_order(self, x: Ratio, y: Ratio) -> bool:
        """Splitting a cell along a transcendental curve does more harm than a new generator."""
        return self.signs.is_algebraic(x - y) and self.signs.find(x - y) is not None

    def _applies(self, condition: Formula) -> bool:
        """Whether a special case holds on the whole cell. Its equalities must be identities."""
        assert isinstance(condition, Call)
        if condition.head == "all":
            return all(map(self._applies, condition.args))
        return not self.difference(condition) if condition.head == "=" else self.is_true(condition)

    def _opaque(self, head: str, values: list[Ratio]) -> Ratio:
        tower = self.signs.tower
        formula = Call(head, tuple(map(tower.formula, values)))
        return tower.adjoin(Atom(formula, head == "factorial", argument=values[-1]))

    def _factorial(self, x: Ratio) -> Ratio:
        """x! is x*(x - 1)!, so one generator serves all arguments that differ by whole numbers."""
        for atom in self.signs.tower.atoms:
            known = atom.argument if head_of(atom.formula) == "factorial" else None
            shift = None if known is None else (x - known).constant
            if known is not None and shift is not None and shift in range(-20, 21):
                low, count = known if shift > 0 else x, abs(int(shift))
                rise = prod((low + Ratio.of(k + 1) for k in range(count)), start=UNIT)
                return self.signs.tower.adjoin(atom) * rise ** (1 if shift > 0 else -1)
        return self._opaque("factorial", [x])

    def _lambert(self, head: str, x: Ratio) -> Ratio:
        """W(x) has the sign of x on both real branches, and exp(W(x)) = x/W(x)."""
        tower = self.signs.tower
        sign = self.signs.require(x)
        log_size = self.signs.log(x * Ratio.of(sign))
        formula = call(head, tower.formula(x))
        atom = Atom(formula if sign > 0 else call("neg", formula), True, argument=x)
        w = tower.adjoin(atom) * Ratio.of(sign)
        atom.log = log_size - w
        tower.relate(w, x / w)
        return w
