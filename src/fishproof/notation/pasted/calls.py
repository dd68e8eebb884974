"""The names that functions go by in print, and those that are read as formulas in others."""

from itertools import pairwise

from fishproof.errors import InputError
from fishproof.notation.parser import SIGNATURES, SYNONYMS, applied, operation, parse
from fishproof.notation.tree import ZERO, Formula, Number, call, substitute

_INVERTIBLE = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_ALIASES = {
    **SYNONYMS,
    **{f"arc{name}": f"a{name}" for name in _INVERTIBLE},
    **{f"ar{name}": f"a{name}" for name in _INVERTIBLE[3:]},
    **{"Ln": "log", "LN": "log", "Log": "log", "Exp": "exp", "lambertw": "LambertW"},
}
_WRITTEN_OUT = {
    "cot": "cos(x)/sin(x)",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "coth": "cosh(x)/sinh(x)",
    "sech": "1/cosh(x)",
    "csch": "1/sinh(x)",
    "acoth": "atanh(1/x)",
    "log10": "log(x)/log(10)",
    "log2": "log(x)/log(2)",
    "logit": "log(x/(1 - x))",
    "sign": "if(x > 0, 1, if(x < 0, -1, 0))",
    "sgn": "if(x > 0, 1, if(x < 0, -1, 0))",
}
# These are symbols too, so they are functions only where they never stand without a bracket.
CUSTOMARY = {
    "Gamma": "factorial(x - 1)",
    "W": "LambertW(x)",
    "W_0": "LambertW(x)",
    "W_minus_1": "LambertW(x, -1)",
}
_ORDERS: dict[Formula, int] = {Number(str(order)): order for order in range(1, 10)}
CALL_WORDS = {*SIGNATURES, *_ALIASES, *_WRITTEN_OUT}
# These need no bracket, and are found inside a run of letters, as in rBlnK.
FUNCTION_WORDS = {"ln", "Ln", "log", "exp", "sqrt", "erf", "erfc", "sgn", *_INVERTIBLE}
FUNCTION_WORDS |= {"cot", "sec", "csc", "coth", "sech", "csch", "logit"}
FUNCTION_WORDS |= {f"{prefix}{name}" for name in _INVERTIBLE for prefix in ("arc", "ar")}
FUNCTION_WORDS &= CALL_WORDS
# Functions that the notation lacks, and whose names could pass for products.
UNREAD_WORDS = {"tg", "ctg", "cotg", "lg", "sh", "ch", "th", "cth", "cosec", "sinc", "expit"}
UNREAD_WORDS |= {"Re", "Im", "arg", "det", "mod", "gcd", "Si", "Ci", "Li", "li", "Var", "Cov", "Pr"}


def function_call(name: str, args: tuple[Formula, ...]) -> Formula:
    name = _ALIASES.get(name, name)
    if rule := _WRITTEN_OUT.get(name) or CUSTOMARY.get(name):
        if len(args) != 1:
            raise InputError(f"write {name} as {name}(x)")
        return substitute(parse(rule), {"x": operation(name, *args).args[0]})
    if name == "log" and len(args) == 2:
        return call("/", *(applied("log", (argument,)) for argument in args))
    if name == "LambertW" and args[1:] == (ZERO,):
        return applied(name, args[:1])
    if name == "diff" and len(args) > 2:  # as in SymPy: diff(f, x, y), or diff(f, x, 2)
        body = applied(name, args[:2])
        for before, each in pairwise(args[1:]):
            for variable in [before] * (_ORDERS[each] - 1) if each in _ORDERS else [each]:
                body = applied(name, (body, variable))
        return body
    if name in ("max", "min") and len(args) > 2:
        return applied(name, (args[0], function_call(name, args[1:])))
    return applied(name, args)


def inverse_of(name: str) -> str | None:
    return f"a{name}" if name in _INVERTIBLE else None


def nth_root(degree: Formula, radicand: Formula) -> Formula:
    """An odd root is the real one, as the radical sign means."""
    if degree == Number("3"):
        return call("cbrt", radicand)
    is_odd = isinstance(degree, Number) and degree.value % 2 == 1
    rule = "if(x < 0, -(-x)**(1/n), x**(1/n))" if is_odd else "x**(1/n)"
    return substitute(parse(rule), {"x": radicand, "n": degree})
