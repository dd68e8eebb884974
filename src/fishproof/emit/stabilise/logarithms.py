"""Moves that take a logarithm apart, so that nothing overflows, or join several that cancel."""

from collections import defaultdict
from collections.abc import Iterator

import sympy

from fishproof.emit.stabilise.algebra import Algebra, Inapplicable, Step
from fishproof.emit.stabilise.expressions import (
    exp,
    expanded,
    factored,
    factors_of,
    function,
    log,
    name_of,
    simplest,
    terms_of,
)
from fishproof.emit.stabilise.rules import LOGARITHMS, STIRLING
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import Formula


def in_logarithms(part: Expr, algebra: Algebra) -> Iterator[Step]:
    head, taking = name_of(part), _Logarithm(algebra)
    if head in ("log", "log1p", "LambertW") and _grows(part.args[0]):
        value = taking.of(part.args[0] + int(head == "log1p"))
        value = function("wright_omega")(value) if head == "LambertW" else value
    elif part.is_Pow and _grows(part.base) and not part.exp.is_Integer:
        value = exp(part.exp * taking.of(part.base))
    elif part.is_Mul and sum(map(_grows, part.args)) > 1:
        growing = sympy.Mul(*filter(_grows, part.args))
        value = part / growing * exp(taking.of(growing))
    else:
        return
    yield Step(value, tuple(taking.provisos))


def _grows(part: Expr) -> bool:
    """Whether it can overflow or underflow at moderate arguments."""
    if part.is_Pow:
        return not part.exp.is_Rational or _grows(part.base)
    return name_of(part) in LOGARITHMS or (not part.is_Function and any(map(_grows, part.args)))


class _Logarithm:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self.provisos: list[Formula] = []

    def of(self, part: Expr) -> Expr:
        if not _grows(part):
            self.provisos += self._algebra.provided(part)
            return log(part)
        if part.is_Pow:
            return part.exp * self.of(part.base)
        if name_of(part):
            step = self._algebra.applied(
                LOGARITHMS[name_of(part)], dict(zip("ab", part.args, strict=False))
            )
            self.provisos += step.provisos
            return step.value
        growing = [*filter(_grows, part.args)]
        rest = part.func(*(other for other in part.args if other not in growing))
        if part.is_Mul:
            if len(growing) == 1 and self._algebra.seems_negative(rest):
                return self._of_negated(growing[0]) + self.of(-rest)
            return sympy.Add(*map(self.of, (rest, *growing)))
        terms = [*growing, *[rest] * (rest != 0)]
        added = [self.of(t) for t in terms if not self._algebra.seems_negative(t)]
        taken = [self.of(-t) for t in terms if self._algebra.seems_negative(t)]
        total = _log_of_sum(added)
        if taken:
            self.provisos += self._algebra.provided(total - _log_of_sum(taken))
            total += function("log1mexp")(simplest(_log_of_sum(taken) - total))
        return total

    def _of_negated(self, part: Expr) -> Expr:
        if name_of(part) == "expm1":
            return self.of(1 - exp(part.args[0]))
        if not part.is_Add:
            raise Inapplicable
        return self.of(-part)


def _log_of_sum(logarithms: list[Expr]) -> Expr:
    if not logarithms:
        raise Inapplicable
    *others, last = logarithms
    return function("logaddexp")(_log_of_sum(others), last) if others else last


def by_stirling(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """The large terms of each lgamma are set free, to cancel against the other logarithms."""
    gammas = [f for term in total.args for f in factors_of(term) if name_of(f) == "lgamma"]
    steps = {f: algebra.applied(STIRLING, {"a": f.args[0]}) for f in gammas}
    provisos = tuple(proviso for step in steps.values() for proviso in step.provisos)
    opened = total.xreplace({f: step.value for f, step in steps.items()})
    for value, more in joined_logarithms(opened, algebra) if gammas else ():
        yield Step(value, provisos + more)


def joined_logarithms(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """One logarithm for each factor: (y + k)*log(a) - k*log(b) is y*log(a) + k*log(a/b)."""
    powers: dict[Expr, list[tuple[Expr, Expr]]] = defaultdict(list)
    others = []
    provisos: tuple[Formula, ...] = ()
    for term in terms_of(sympy.Add(*map(expanded, total.args))):
        logs = [f for f in factors_of(term) if name_of(f) in ("log", "log1p", "log_near")]
        if len(logs) == 1:
            argument = logs[0].args[0] + int(name_of(logs[0]) == "log1p")
            number, factor = (term / logs[0]).as_coeff_Mul()
            powers[factor].append((argument, number))
            provisos += algebra.provided(argument)
        else:
            others.append(term)
    joined = []
    for factor, pairs in powers.items():
        unit = sympy.gcd([number for _, number in pairs]) if pairs[1:] else pairs[0][1]
        if any(abs(number / unit) > 4 for _, number in pairs):
            raise Inapplicable
        ratio = sympy.Mul(*(argument ** (number / unit) for argument, number in pairs))
        joined.append((factor * unit, ratio, factored(ratio - 1)))
    if not joined:
        return
    log_near, exprel2 = algebra.log_near, function("exprel2")
    logs = [
        log_near(ratio, excess) if factor.free_symbols else log(ratio)
        for factor, ratio, excess in joined
    ]
    yield Step(sympy.Add(*others, *(j[0] * x for j, x in zip(joined, logs, strict=True))), provisos)
    # log(r) is r - 1 less a term of the second order, and the terms of the first order may cancel.
    plain = [term for term in others if not term.atoms(sympy.Function)]
    linear = sympy.Add(
        *plain, *(factor * excess for factor, _, excess in joined if factor.free_symbols)
    )
    second = (
        -factor * x**2 * exprel2(x) / 2 if factor.free_symbols else factor * x
        for (factor, _, _), x in zip(joined, logs, strict=True)
    )
    yield Step(sympy.Add(factored(linear), *others, *second) - sympy.Add(*plain), provisos)
