"""Exact evaluation of a formula on a cell. Reaching a value shows that it is real there."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import factorial, prod

from fishproof.notation.functions import FUNCTIONS, REDUCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    COMPARISONS,
    LIMITS,
    Call,
    Formula,
    Name,
    Number,
    call,
    comparisons,
    free_names,
    head_of,
    substitute,
)
from fishproof.numeric.balls import Outcome, certain_sign, compare
from fishproof.verify.proof.angles import turn
from fishproof.verify.proof.limits import Extended, add, limit
from fishproof.verify.proof.ratio import NOUGHT, UNIT, Ratio
from fishproof.verify.proof.signals import Infinite, Pole, Unproved
from fishproof.verify.proof.signs import Signs
from fishproof.verify.proof.tower import Atom

_GLANCE = (320,)  # bits


@dataclass(frozen=True)
class Exact:
    signs: Signs
    names: Mapping[str, Ratio]
    continuous_in: str = ""  # a name in which no pole is tolerated
    poles: list[Formula] = field(default_factory=list)  # denominators met that may vanish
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
        assert isinstance(condition, Call)
        if condition.head not in COMPARISONS:
            return (any if condition.head == "any" else all)(map(self.is_true, condition.args))
        difference = self.difference(condition)
        return self.signs.require(difference) in COMPARISONS[condition.head]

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
                return self.value(left) * self.value(right)
            case Call("/", (top, bottom)):
                return self.value(top) / self._nonzero(bottom)
            case Call("**", (base, exponent)):
                return self._power(base, self.value(exponent))
            case Call("exp", (exponent,)):
                return self.signs.tower.exp(self.value(exponent))
            case Call("log", (argument,)):
                self.signs.require(self.value(argument))
                return self.signs.log(self._nonzero(argument))
            case Call("if", (condition, value, otherwise)):
                return self._choose(condition, value, otherwise)
            case Call(head, (body, Name(variable), point)) if head in LIMITS:
                if self.signs.has_assumptions:  # the rules for limits need signs on a whole cell
                    raise Unproved("a limit is taken under a condition that could not be solved")
                return limit(self, body, variable, self.extended(point), LIMITS[head])
            case Call(head, args) if head in FUNCTIONS:
                return self._function(head, args)
        assert isinstance(formula, Call)
        raise Unproved(f"there is no exact rule for {formula.head} here")

    def _nonzero(self, formula: Formula) -> Ratio:
        """A divisor. It may vanish only on a set of measure zero, and is then listed."""
        value = self.value(formula)
        if not value:
            raise Pole(formula)
        tower = self.signs.tower
        if self.continuous_in in free_names(formula):
            if not self.signs.require(value):
                raise Pole(formula)
        elif not self.signs.at_a_glance(value):
            # An analytic function that is nonzero at one point is nonzero almost everywhere.
            witness = tower.cell.generic_variables()
            if not (tower.is_analytic(value) and certain_sign(tower.formula(value), witness)):
                raise Unproved("a denominator could not be shown to be nonzero")
            self.poles.append(formula)
        return value

    def _power(self, base: Formula, exponent: Ratio) -> Ratio:
        whole = exponent.constant
        if whole is not None and whole.denominator == 1:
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
        if known.at_zero and not values[0]:
            return self.value(instantiate(known.at_zero, head, args))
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
                return self.value(instantiate(result, head, args))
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
