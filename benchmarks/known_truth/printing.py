"""Claims as text, and as LaTeX in varied styles. Neither leaves room for a second reading."""

from random import Random

from .expressions import SIGNS, Claim, Expr

_OPERATOR, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_BINDING = {"+": _SUM, "-": _SUM, "neg": _SUM, "*": _PRODUCT, "/": _PRODUCT, "**": _POWER}
_OPERATORS = ("integrate", "sum", "product", "diff", "limit", "limit+", "limit-")
_TEXT = {
    "neg": "-{0}",
    "*": "{0}*{1}",
    "/": "{0}/{1}",
    "**": "{0}**{1}",
    **{head: f"{{0}} {head} {{1}}" for head in ("+", "-", *SIGNS)},
    **{head: head + "({0}, ({1}, {2}, {3}))" for head in ("integrate", "sum", "product")},
    "limit": "limit({0}, {1}, {2})",
    "limit+": 'limit({0}, {1}, {2}, "+")',
    "limit-": 'limit({0}, {1}, {2}, "-")',
}
# The spellings of each head. An argument goes where its number stands after #.
_LATEX = {
    **{head: [f"#0 {head} #1"] for head in ("+", "-", "=", "<", ">")},
    **{head: [rf"\{head}(#0)"] for head in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "<=": [r"#0 \le #1", r"#0 \leq #1"],
    ">=": [r"#0 \ge #1", r"#0 \geq #1"],
    "!=": [r"#0 \ne #1", r"#0 \neq #1"],
    "neg": ["-#0"],
    "*": ["#0 #1", r"#0 \, #1", r"#0 \cdot #1", r"#0 \times #1"],
    "/": [r"\frac{#0}{#1}", r"\dfrac{#0}{#1}"],
    "**": ["#0^{#1}"],
    "pi": [r"\pi"],
    "e": ["e"],
    "oo": [r"\infty"],
    "exp": ["e^{#0}", r"\exp(#0)", r"\mathrm{e}^{#0}"],
    "log": [r"\ln(#0)", r"\log(#0)"],
    "atan": [r"\arctan(#0)", r"\tan^{-1}(#0)", r"\operatorname{atan}(#0)"],
    "erf": [r"\operatorname{erf}(#0)"],
    "sqrt": [r"\sqrt{#0}"],
    "cbrt": [r"\sqrt[3]{#0}"],
    "abs": [r"\left|#0\right|", r"\lvert #0 \rvert"],
    "max": [r"\max(#0, #1)"],
    "min": [r"\min(#0, #1)"],
    "factorial": ["#0!"],
    "integrate": [r"\int_{#2}^{#3} #0 \, d#1", r"\int\limits_{#2}^{#3} #0 \,\mathrm{d}#1"],
    "sum": [r"\sum_{#1=#2}^{#3} #0", r"\sum\limits_{#1 = #2}^{#3} #0"],
    "product": [r"\prod_{#1=#2}^{#3} #0"],
    "diff": [r"\frac{d}{d#1} (#0)", r"\frac{\partial}{\partial #1} (#0)"],
    "limit": [r"\lim_{#1 \to #2} #0", r"\lim_{#1 \rightarrow #2} #0"],
    "limit+": [r"\lim_{#1 \to #2^+} #0", r"\lim_{#1 \to #2^{+}} #0"],
    "limit-": [r"\lim_{#1 \to #2^-} #0", r"\lim_{#1 \to #2^{-}} #0"],
}
# How tightly each argument must bind to go without brackets.
_NEEDS = {"+": (_SUM, _SUM), "-": (_SUM, _PRODUCT), "neg": (_PRODUCT,), "*": (_PRODUCT, _PRODUCT)}
_TEXT_NEEDS = _NEEDS | {"/": (_PRODUCT, _POWER), "**": (_ATOM, _ATOM)}
_LATEX_NEEDS = _NEEDS | {"**": (_ATOM,), "factorial": (_ATOM,)}
_LATEX_NEEDS |= {head: (_PRODUCT,) for head in _OPERATORS if head != "diff"}


def as_text(claim: Claim) -> str:
    return joined([_text(part) for part in (claim.relation, *claim.conditions)])


def has_latex(claim: Claim) -> bool:
    parts = (part for whole in (claim.relation, *claim.conditions) for part in whole.parts())
    return not any(part.head in ("if", "any") for part in parts)


def as_latex(claim: Claim, random: Random) -> str:
    style = {head: random.choice(spellings) for head, spellings in _LATEX.items()}
    parts = [_latex(part, style) for part in (claim.relation, *claim.conditions)]
    parts[0] = random.choice(["%s", "%s", "$%s$", r"\displaystyle %s"]) % parts[0]
    line = joined(parts, random.choice(["where", "where", r"\quad \text{for }"]))
    opening, closing = random.choice([("(", ")"), (r"\left(", r"\right)"), (r"\bigl(", r"\bigr)")])
    return line.replace("(", opening).replace(")", closing)


def joined(parts: list[str], word: str = "where") -> str:
    relation, *conditions = parts
    return f"{relation} {word} {', '.join(conditions)}" if conditions else relation


def _spelled(part: Expr) -> Expr:
    """A number as a sign, a quotient, or digits that print as a name does."""
    if (number := part.number) is None:
        return part
    if number < 0:
        return Expr("neg", (-part,))
    if number.denominator in (10, 100):
        return Expr("digits", name=f"{number // 1}.{int(number % 1 * 100):02}".rstrip("0"))
    top, bottom = (Expr("digits", name=str(whole)) for whole in number.as_integer_ratio())
    return top if number.denominator == 1 else Expr("/", (top, bottom))


def _text(part: Expr, at_least: int = _OPERATOR) -> str:
    part = _spelled(part)
    needs = dict(enumerate(_TEXT_NEEDS.get(part.head, ())))
    args = [_text(arg, needs.get(place, _OPERATOR)) for place, arg in enumerate(part.args)]
    if part.head in _TEXT:
        shown = _TEXT[part.head].format(*args)
    else:
        shown = f"{part.head}({', '.join(args)})" if args else part.name or part.head
    return f"({shown})" if _BINDING.get(part.head, _ATOM) < at_least else shown


def _latex(part: Expr, style: dict[str, str], at_least: int = _OPERATOR) -> str:
    part = _spelled(part)
    if part.name:
        return rf"\{part.name} " if part.head == "symbol" and len(part.name) > 1 else part.name
    needs = dict(enumerate(_LATEX_NEEDS.get(part.head, ())))
    if part.head in ("limit+", "limit-") and part.args[2].number is None:
        needs[2] = _ATOM
    args = [_latex(arg, style, needs.get(place, _OPERATOR)) for place, arg in enumerate(part.args)]
    shown = style[part.head]
    if part.head == "*" and (args[1][0].isdigit() or args[1].startswith((r"\frac", r"\dfrac"))):
        shown = r"#0 \cdot #1"  # side by side, they could be one number
    for place, argument in enumerate(args):
        shown = shown.replace(f"#{place}", argument)
    binding = _BINDING.get(part.head, _POWER if part.args else _ATOM)
    return f"({shown})" if (_OPERATOR if part.head in _OPERATORS else binding) < at_least else shown
