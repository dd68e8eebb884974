"""The forms that are one step from an expression. SymPy does the bookkeeping between steps."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, permutations

import sympy

from fishproof.emit.stabilise.rules import OF_ONE_PART, OF_TWO_TERMS, matches
from fishproof.emit.stabilise.series import W, guarded_series
from fishproof.errors import InputError
from fishproof.notation.definitions import Definition, unfold
from fishproof.notation.symbolic import Expr, from_sympy, to_sympy
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    call,
    free_names,
    head_of,
    rebuild,
    substitute,
)

_MOST_TERMS = 5  # of a sum whose pairs are tried
_LARGEST_TO_EXPAND = 40  # operations


class Moves:
    def __init__(self, symbols: dict[str, Expr]) -> None:
        self._symbols = symbols
        self._series: dict[str, Definition] = {}  # each stands in an expression as a function

    def expression(self, formula: Formula) -> Expr:
        return to_sympy(formula, self._symbols)

    def formula(self, expression: Expr) -> Formula:
        return unfold(self._read(expression), self._series)

    def __call__(self, whole: Expr) -> Iterator[Expr]:
        yield whole.replace(
            _is_cube_root, lambda root: sympy.Function("cbrt", real=True)(root.base)
        )
        for part in dict.fromkeys(sympy.preorder_traversal(whole)):
            if isinstance(part, sympy.Expr) and part.args and part.free_symbols:
                with suppress(InputError, sympy.PolynomialError, TypeError, ZeroDivisionError):
                    for new in dict.fromkeys(self._of(part)):
                        changed = whole.xreplace({part: new})
                        yield from (changed, _cancelled(changed), _cancelled(_relative(changed)))

    def _read(self, expression: Expr) -> Formula:
        formula = from_sympy(expression)
        return formula if "pi" in self._symbols else substitute(formula, {"pi": Call("pi")})

    def _of(self, part: Expr) -> Iterator[Expr]:
        if part.is_Add:
            yield from self._of_sum(part)
            yield sympy.factor(sympy.together(part))
            yield _simplest(part)
        elif part.is_Mul:
            yield from _of_product(part)
        else:
            yield from self._rewritten(OF_ONE_PART, self._shape(part))
        if part.is_Add or part.is_Mul or isinstance(part, sympy.log):
            yield from self._as_series(part)

    def _of_sum(self, total: Expr) -> Iterator[Expr]:
        for pair in combinations(total.args, 2) if len(total.args) <= _MOST_TERMS else ():
            common, inner = _common_factor(*pair)
            for first, second in permutations(inner):
                for sign in (1, -1):
                    shape = call("+", self._shape(sign * first), self._signed(sign * second))
                    for new in self._rewritten(OF_TWO_TERMS, shape):
                        yield total - sympy.Add(*pair) + sign * common * new

    def _signed(self, term: Expr) -> Formula:
        is_negative = term.could_extract_minus_sign()
        return call("neg", self._shape(-term)) if is_negative else self._shape(term)

    def _shape(self, part: Expr) -> Formula:
        """As the rules write it: SymPy prints some powers as quotients."""
        if part.is_Pow and part.exp != sympy.S.Half:
            return call("**", *map(self._read, part.args))
        return self._read(part)

    def _rewritten(self, rules: tuple[tuple[str, str], ...], shape: Formula) -> Iterator[Expr]:
        for replacement, found in matches(rules, shape):
            given = {name: self.expression(part) for name, part in found.items()}
            yield to_sympy(*_with_simple_sums(replacement, given))

    def _as_series(self, part: Expr) -> Iterator[Expr]:
        """Where the part depends on the symbols only through one argument."""
        w = sympy.Symbol(W, real=True)
        inner = {f.args[-1] for f in part.atoms(sympy.Function)} | part.free_symbols
        for core in sorted(inner, key=sympy.default_sort_key):
            if core.free_symbols != part.free_symbols or core.is_Relational:
                continue
            alone = part.subs(core, hidden := sympy.Dummy(real=True))
            if alone.free_symbols != {hidden} or self._series.keys() & _keys(alone):
                continue
            for value, distance in ((w, core), (1 + w, core - 1), (1 / w, 1 / core)):
                for order, form in guarded_series(self._read(alone.subs(hidden, value))):
                    yield distance**order * self._function(form)(distance)

    def _function(self, form: Formula) -> Expr:
        known = (definition for definition in self._series.values() if definition.body == form)
        definition = next(known, Definition(f"series{len(self._series)}", (W,), form))
        self._series[f"{definition.name}()"] = definition
        return sympy.Function(definition.name, real=True)


def _is_cube_root(part: Expr) -> bool:
    return bool(part.is_Pow and part.exp == sympy.Rational(1, 3))


def _keys(expression: Expr) -> set[str]:
    return {f"{applied.func.__name__}()" for applied in expression.atoms(sympy.Function)}


def _with_simple_sums(rule: Formula, given: dict[str, Expr]) -> tuple[Formula, dict[str, Expr]]:
    """A rule's a - b is where the cancelling terms meet, so it is worked out."""
    values = dict(given)

    def worked_out(part: Formula) -> Formula:
        if head_of(part) != "+" or not free_names(part):
            return rebuild(part, worked_out)
        values[name := f"sum{len(values)}"] = _simplest(to_sympy(part, given))
        return Name(name)

    return worked_out(rule), values


def _simplest(total: Expr) -> Expr:
    if sympy.count_ops(total) > _LARGEST_TO_EXPAND:
        return total
    expanded = sympy.powsimp(sympy.expand(total, power_exp=False, log=False))
    options = (total, expanded, sympy.factor(sympy.together(total)))
    # What is left of a cancelling constant is worse than a longer form without it.
    return min(options, key=lambda form: (_has_constant_term(form, total), sympy.count_ops(form)))


def _has_constant_term(form: Expr, total: Expr) -> bool:
    return bool(form.is_Add and total.is_Add and form.as_coeff_Add()[0] and form.has(sympy.Pow))


def _common_factor(first: Expr, second: Expr) -> tuple[Expr, tuple[Expr, Expr]]:
    ours, theirs = (set(sympy.Mul.make_args(t.as_coeff_Mul()[1])) for t in (first, second))
    sizes = {abs(term.as_coeff_Mul()[0]) for term in (first, second)}
    common = sympy.Mul(*(ours & theirs), *(sizes if len(sizes) == 1 else ()))
    return common, (first / common, second / common)


def _of_product(product: Expr) -> Iterator[Expr]:
    """Top and bottom over one term of the bottom, and the whole in logarithms."""
    top, bottom = sympy.fraction(product)
    for factor in sympy.Mul.make_args(bottom):
        total, power = factor.as_base_exp()
        for term in total.args if total.is_Add else ():
            unit = sympy.Mul(
                *(f for f in sympy.Mul.make_args(term) if f.is_Pow or f.func is sympy.exp)
            )
            if unit != 1:
                below = _over(total, unit) ** power * bottom / factor
                yield _over(top, unit**power) / below
    powers = [f for f in product.args if f.func is sympy.exp or (f.is_Pow and not f.exp.is_number)]
    if len(powers) > 1:
        logarithm = sympy.Add(*(f.exp * sympy.log(f.base) for f in powers))
        yield product / sympy.Mul(*powers) * sympy.exp(logarithm)
        yield sympy.powsimp(product)


def _over(value: Expr, unit: Expr) -> Expr:
    return sympy.Add(*(sympy.powsimp(term / unit) for term in sympy.Add.make_args(value)))


def _relative(expression: Expr) -> Expr:
    """With the zero of each expm1 and log1p as a factor in front of it."""
    for plain, relative in (("expm1", "exprel"), ("log1p", "log1prel")):
        ratio = sympy.Function(relative, real=True)
        expression = expression.replace(
            sympy.Function(plain, real=True), lambda x, f=ratio: x * f(x)
        )
    return expression


def _cancelled(expression: Expr) -> Expr:
    """With each product's sums factored, so that a zero above meets the one below."""

    def factors(part: Expr) -> list[Expr]:
        base, power = part.as_base_exp()
        if not (power.is_Integer and base.is_Add and base.is_polynomial()):
            return [part]
        content, found = sympy.factor_list(base)
        return [content**power, *(factor ** (count * power) for factor, count in found)]

    def factored(product: Expr) -> Expr:
        return sympy.Mul(*(factor for part in product.args for factor in factors(part)))

    return expression.replace(lambda part: part.is_Mul, factored)
