"""The random parts of a pair of claims, and the ways to make twins of a known fact."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from .evaluation import differ
from .expressions import (
    OO,
    PI,
    Claim,
    E,
    Expr,
    Term,
    Twins,
    choice,
    compare,
    expr,
    larger,
    log,
    sqrt,
)

VARIABLES = "x x t u s y z theta"
PARAMETERS = "a b c p q r w alpha beta lambda mu T"
COUNTS = "n n m N M"
INDICES = "k k j i"
_MOST_SYMBOLS = 2  # before a parameter is always a number; more would make the run slow


class Draft(Random):
    """Remembers the conditions on each symbol that it hands out, and values that meet them."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.taken: set[str] = set()
        self.conditions: list[Expr] = []
        self.samples: dict[str, list[Expr]] = {}  # the first of each makes the witness

    def chance(self, probability: float = 0.5) -> bool:
        return self.random() < probability

    def size(self) -> Expr:
        return expr(Fraction(self.randint(1, 9), self.choice([1, 1, 1, 2, 3, 4, 10])))

    def number(self) -> Expr:
        return self.size() * self.choice([1, 1, -1])

    def tiny(self, most_digits: int = 40) -> Expr:
        return expr(10) ** -self.randint(3, most_digits)

    def scale(self) -> Expr:
        extreme = expr(10) ** (self.randint(2, 9) * self.choice([1, -1]))
        return self.choice([expr(1), expr(1), self.size(), self.size(), extreme])

    def place(self) -> Expr:
        """Zero, plain, far, decimal or irrational."""
        irrational = self.choice([PI, E, sqrt(self.choice([2, 3, 5])), log(self.randint(2, 9))])
        far, decimal = expr(self.randint(-300, 3000)), expr(self.randint(1, 999)) / 100
        return self.choice([expr(0), self.number(), self.number(), far, decimal, irrational])

    def symbol(self, names: str = VARIABLES, samples: Sequence[Term] = ()) -> Expr:
        name = self.choice([name for name in names.split() if name not in self.taken])
        self.taken.add(name)
        if samples:
            self.samples[name] = [*map(expr, samples)]
        return Expr("symbol", name=name)

    def require(self, left: Term, sign: str, right: Term) -> None:
        self.conditions.append(compare(left, sign, right))

    def free(self, low: Term | None = None, high: Term | None = None) -> Expr:
        """A symbol strictly between the bounds: fixed, in a closed range, or with no more said."""
        start = expr(-2 if low is None else low)
        width = expr(5) if high is None else high - start
        first, inner, last = (start + width * n / 7 for n in sorted(self.sample(range(1, 7), 3)))
        symbol = self.symbol(PARAMETERS, [*self.sample([first, inner, last], 3)])
        if self.chance(0.3):
            self.require(symbol, "=", self.samples[symbol.name][0])
        elif self.chance(0.25):
            self.require(symbol, ">=", first)
            self.require(symbol, "<=", last)
        else:
            for sign, bound in ((">", low), ("<", high)):
                if bound is not None:
                    self.require(symbol, sign, bound)
        return symbol

    def real(self, otherwise: Expr | None = None) -> Expr:
        return self.free() if self._wants_symbol() else otherwise or self.number()

    def positive(self, otherwise: Expr | None = None) -> Expr:
        return self.free(0) if self._wants_symbol() else otherwise or self.size()

    def _wants_symbol(self) -> bool:
        return len(self.samples) < _MOST_SYMBOLS and self.chance(0.35)

    def twins(
        self,
        true: Expr,
        false: Expr,
        true_if: Sequence[Expr] = (),
        false_if: Sequence[Expr] = (),
    ) -> Twins:
        witness = {name: values[0] for name, values in self.samples.items()}
        return Twins(
            self._claim(true, true_if), self._claim(false, false_if), witness, self.samples
        )

    def _claim(self, relation: Expr, more: Sequence[Expr]) -> Claim:
        used = {part.name for part in relation.parts() if part.name}
        kept = [c for c in self.conditions if any(part.name in used for part in c.parts())]
        return Claim(relation, (*kept, *more))

    def equation(self, left: Expr, value: Term, *slips: Term) -> Twins:
        """From `left = value` on the whole domain. `slips` are values that a faulty rule gives."""
        value, tiny = expr(value), self.tiny()
        true = compare(left, "=", value)
        if value in (OO, -OO):
            return self.twins(true, compare(left, "=", self.choice([-value, 0, self.number()])))
        witness = {name: values[0] for name, values in self.samples.items()}
        wrong = [value + tiny, value * (1 - tiny), value + self.number(), -value, *slips, *slips]
        for symbol in dict.fromkeys(part for part in left.parts() if part.name in witness):
            at = witness[symbol.name]
            spike = choice(compare(symbol, "=", at), 1, 0)
            wrong.append(value + self.choice([spike, larger(0, tiny - abs(symbol - at))]))
        slip = self.choice([other for other in map(expr, wrong) if differ(other, value, witness)])
        false = compare(left, "=", slip)
        if self.chance(0.25):
            sign, beyond = self.choice([("<", value + tiny), (">", value - tiny)])
            true = self.choice([compare(left, sign + "=", value), compare(left, sign, beyond)])
            false = self.choice([compare(left, sign, value), compare(beyond, sign + "=", left)])
        return self.twins(true, false)._replace(value=value)

    def near(self, place: Expr, names: str = PARAMETERS) -> Expr:
        """A symbol with no conditions, whose witness is the place."""
        return self.symbol(names, [place, place + 1, place - self.size(), place + Fraction(5, 2)])

    def tight(self, small: Term, big: Term, symbol: Expr) -> Twins:
        """From `small <= big`, where the two are equal just when the symbol is at its witness."""
        at = self.samples[symbol.name][0]
        left, sign, right = self.choice([(small, "<", big), (big, ">", small)])
        weak = compare(left, sign + "=", right)
        strict = compare(left, self.choice([sign, sign, "!="]), right)
        side = self.choice("<>")
        beside, up_to = [compare(symbol, side, at)], [compare(symbol, side + "=", at)]
        options = [
            self.twins(weak, strict),
            self.twins(weak, compare(small + self.tiny(9), "<=", big)),
            self.twins(strict, strict, [compare(symbol, "!=", at)]),
            self.twins(strict, strict, beside, up_to),
            self.twins(weak, strict, up_to, up_to),
        ]
        return self.choice(options)
