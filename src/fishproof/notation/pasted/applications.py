"""Whether a name before a value is a factor or a function, judged from all its uses in the line."""

import re
from collections.abc import Iterator
from enum import Enum, auto

from fishproof.notation.latex import FUNCTION_LETTER, OPERATOR_LETTER
from fishproof.notation.pasted.calls import CUSTOMARY
from fishproof.notation.pasted.context import Context, Use
from fishproof.notation.pasted.doubts import Caveat, Doubt
from fishproof.notation.pasted.names import (
    LETTER_COMMAND,
    SUFFIX,
    holds_a_function,
    is_text,
    stem_of,
)
from fishproof.notation.tree import (
    ONE,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    free_names,
    head_of,
    heads,
)

_ORDER = re.compile("[oO](_cal)?|Theta|Omega")
_OFTEN_A_FUNCTION = re.compile(r"[huvwyEFGHJPQSUV](_\w+)?|.*'")
_STATISTIC = re.compile("SD|SE|CV|VAR|COV")
_STEP = re.compile(r"\d+|h|tau|Delta_t")


class Role(Enum):
    FACTOR = auto()
    LIKELY_FACTOR = auto()
    LIKELY_FUNCTION = auto()


def functions_in(context: Context) -> set[str]:
    """The names to apply, after a pass that took every unknown name for a factor."""
    chosen = set()
    for name, uses in _by_name(context).items():
        if name not in context.functions and (role := _role(name, uses, context)) != Role.FACTOR:
            is_usual = role is Role.LIKELY_FUNCTION
            chosen |= {name} if context.choose(Doubt.FUNCTION, is_usual) else set()
    return chosen


def customary_in(context: Context) -> set[str]:
    """W and Gamma are the famous functions only if they are nowhere a symbol."""
    return CUSTOMARY.keys() - {*context.words, *context.defined} - _bare(context)


def operator_caveats(context: Context) -> Iterator[Caveat]:
    """Names that were read as factors, but may act on what follows them."""
    for name, uses in _by_name(context).items():
        if _ORDER.fullmatch(name) and name in context.functions and name not in context.defined:
            yield Caveat(
                Doubt.ORDER, f"{name.removesuffix('_cal')}(...) may be an order of magnitude", True
            )
        factors = [use for use in uses if not (use.arguments and name in context.functions)]
        if name not in {*context.functions, *context.words} and _is_like_a_function(name, uses):
            yield Caveat(Doubt.FUNCTION, f"{name} stands only before brackets", True)
        leading = [use.precedes_value for use in factors]
        if not any(leading) or (name in context.words and not holds_a_function(name)):
            continue
        stem = stem_of(name)
        is_marked = re.search(rf"\\operatorname\*?\s*\{{\s*{stem}\s*\}}", context.line)
        is_named = is_marked or holds_a_function(stem) or stem == "partial"
        if is_named or (all(leading) and (OPERATOR_LETTER.fullmatch(name) or _is_word(stem))):
            yield Caveat(Doubt.OPERATOR, f"{name} may be a function or an operator", True)


def _is_like_a_function(name: str, uses: list[Use]) -> bool:
    """It is never without a bracket, and those differ. But r(1 - B/K) is the form of a product."""
    held = {use.arguments for use in uses}
    if len(held) < 2 or () in held:
        return False
    is_scaling = any(head_of(x) == "+" and arguments_of(x)[0] == ONE for x, *_ in held)
    return bool(_OFTEN_A_FUNCTION.fullmatch(name)) or not is_scaling


def _by_name(context: Context) -> dict[str, list[Use]]:
    grouped: dict[str, list[Use]] = {}
    for use in context.found.uses:
        grouped.setdefault(use.name, []).append(use)
    return grouped


def _bare(context: Context) -> set[str]:
    return {use.name for use in context.found.uses if not use.arguments}


def _role(name: str, uses: list[Use], context: Context) -> Role:
    is_bare = any(not use.arguments for use in uses)
    if any(len(use.arguments) > 1 for use in uses):
        return Role.LIKELY_FUNCTION
    # Nothing is a function of itself, so x(x - 1) is a product.
    calls = [u for u in uses if u.arguments and not (is_bare and name in free_names(*u.arguments))]
    if name in context.words and not _is_function_name(name, context):
        calls = [use for use in calls if not _is_power_of_a_star(use)]
    if not calls:
        return Role.FACTOR
    if any(_is_plain_call(use) and (use.opening == "(" or not is_bare) for use in calls):
        return Role.LIKELY_FUNCTION
    if is_bare or name in context.words:
        return _role_of_a_symbol(name, calls, context)
    if _is_function_name(name, context) or is_text(context):
        return Role.LIKELY_FUNCTION
    return _role_of_a_stranger(name, calls)


def _role_of_a_stranger(name: str, calls: list[Use]) -> Role:
    """It is met only before brackets, so the form of what they hold is all the evidence."""
    close = [use.arguments[0] for use in calls if not (use.is_raised or use.is_set_apart)]
    if any("+" not in heads(argument) or not free_names(argument) for argument in close):
        return Role.LIKELY_FUNCTION
    if len(close) == len(calls) and all(map(_is_linear, close)):
        is_function = all(map(_shifted, close)) or _OFTEN_A_FUNCTION.fullmatch(name)
        return Role.LIKELY_FUNCTION if is_function else Role.LIKELY_FACTOR
    return Role.FACTOR if all(head_of(x) == "+" for x in close) else Role.LIKELY_FACTOR


def _role_of_a_symbol(name: str, calls: list[Use], context: Context) -> Role:
    """It is a symbol elsewhere, but B may stand for B(t) beside B(t + 1)."""
    close = [use.arguments[0] for use in calls if not use.is_raised]
    has_needless_bracket = any("+" not in heads(argument) for argument in close)
    if has_needless_bracket and _is_function_name(name, context):
        return Role.LIKELY_FUNCTION
    shifted = {*filter(None, map(_shifted, close))}
    if name in context.defined:
        return Role.LIKELY_FACTOR if shifted or has_needless_bracket else Role.FACTOR
    # A variable that is met only inside such brackets is more likely an argument than a term.
    mentions = [use.name for use in context.found.uses]
    inside = [_shifted(x) for use in context.found.uses for x in use.arguments]
    is_argument = any(mentions.count(each) <= inside.count(each) for each in shifted)
    is_state = "t" in shifted and (name[0].isupper() or name[0] in "xyz")
    if is_argument and is_state:
        return Role.LIKELY_FUNCTION
    return Role.LIKELY_FACTOR if is_argument or is_state else Role.FACTOR


def _is_plain_call(use: Use) -> bool:
    """No product needs the brackets of f(x) or f(0), but a(1.05)^t may have them."""
    (argument,) = use.arguments
    return isinstance(argument, Name) or (isinstance(argument, Number) and not use.is_raised)


def _is_power_of_a_star(use: Use) -> bool:
    """(k^*)^a needs its bracket."""
    return use.is_raised and any(isinstance(x, Name) and "_star" in x.text for x in use.arguments)


def _is_function_name(name: str, context: Context) -> bool:
    is_typed_greek = LETTER_COMMAND.fullmatch(name) and not context.is_latex
    return bool(
        FUNCTION_LETTER.fullmatch(name)
        or _is_word(stem_of(name))
        or holds_a_function(stem_of(name))
        or (is_typed_greek and context.line.isascii())
    )


def _is_word(stem: str) -> bool:
    """Var or sinc, but not MSY, rB, Bmax or gamma."""
    is_symbol = LETTER_COMMAND.fullmatch(stem) or SUFFIX.fullmatch(stem[1:])
    is_like_a_word = re.fullmatch("[A-Za-z][a-z]+[A-Za-z]*", stem) or _STATISTIC.fullmatch(stem)
    return bool(is_like_a_word or holds_a_function(stem.lower())) and not is_symbol


def _shifted(argument: Formula) -> str:
    """The t of t + 1; empty for any other form."""
    match argument:
        case Call("+", (Name(name), Call("neg", (Name(step) | Number(step),)))):
            return name if _STEP.fullmatch(step) else ""
        case Call("+", (Name(name), Name(step) | Number(step))):
            return name if _STEP.fullmatch(step) else ""
    return ""


def _is_linear(formula: Formula) -> bool:
    match formula:
        case Call("+" | "neg", terms):
            return all(map(_is_linear, terms))
        case Call("*", (Number(), other)) | Call("/", (other, Number())):
            return _is_linear(other)
    return not isinstance(formula, Call) or not formula.args
