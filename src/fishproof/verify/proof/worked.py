"""Inside the prover, an integral carries its closed form as a fifth argument."""

from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.tree import ZERO, Call, Formula, Name, call, rebuild
from fishproof.verify.proof.signals import Unproved


def as_written(formula: Formula) -> Formula:
    match formula := rebuild(formula, as_written):
        case Call("integrate", args):
            return Call("integrate", args[:4])
    return formula


def by_the_table(formula: Formula) -> Formula:
    """With closed forms for integrals, and derivatives that are right wherever they are defined."""
    match formula:
        case Call("integrate", (_, _, _, _, closed)):
            return by_the_table(closed)
        case Call("diff", (body, Name(variable))):
            body = by_the_table(body)
            try:
                # The term 0*body makes a proof show that the body is real.
                slope = derivative(body, variable, across_cases=True)
                return call("+", slope, call("*", ZERO, body))
            except NoDerivative as reason:
                raise Unproved(str(reason)) from None
    return rebuild(formula, by_the_table)
