"""The limit on the size of a number that a formula spells out, such as 9**9**9."""

from flint import acb, arb, ctx

from fishproof.errors import InputError
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, free_names, head_of, walk
from fishproof.numeric import balls

LARGEST_POWER_OF_TEN = 100_000  # for a power or a factorial of numbers


def limit_powers(formula: Formula) -> None:
    for part in reversed(list(walk(formula))):  # inner ones first
        if head_of(part) in ("**", "factorial") and not free_names(part) and _is_out_of_range(part):
            cause = f"passes the limit on numbers, 10**{LARGEST_POWER_OF_TEN} or its inverse"
            raise InputError(f"{to_text(part)[:60]} {cause}")


def _is_out_of_range(constant: Formula) -> bool:
    with ctx.workprec(64):
        try:
            size = abs(acb(balls.enclose(constant, {})))
        except ArithmeticError as error:
            return isinstance(error, OverflowError)
        bound = arb(10) ** LARGEST_POWER_OF_TEN
        return bool(size > 2 * bound or 0 < 2 * size < 1 / bound)
