"""Where a line may mean something else than what was read, and how to settle it.

No other plausible meaning may be accused. A proof of the usual meaning stands, unless that
meaning is only a guess.
"""

from enum import Enum
from typing import NamedTuple


class Doubt(Enum):
    """A kind of place where two meanings are plausible. The value says how to choose."""

    LETTERS = "write a*b for a product"
    WORD = r"write \mathrm{ab} for one symbol, or name it in a condition"
    SLASH = "write a/(b*c) or (a/b)*c"
    ARGUMENT = "put the function's argument in brackets"
    POWER_OF_CALL = "write (f(x))^2 or f(x^2)"
    EXPONENT = "put the exponent in brackets"
    DIGITS = "put braces round the digits that belong together, as in x^{2} 3 or x^{23}"
    SCIENTIFIC = r"write 2 \times 10^{-1} or 2*e - 1"
    FACTORIAL = r"write n! = m with a space, or n \ne m"
    MIXED_NUMBER = "write 2*(1/2) or 2 + 1/2"
    TAG = r"put \quad before an equation number, and * before a factor"
    INCREMENT = r"write \Delta_t for one symbol, and \Delta*t for a product"
    FUNCTION = "write f*(x) for a product, or define the function with let f(x) = ..."
    DERIVED = "define f with let f(x) = ..., and write diff(f(x), x) or (f(x))^2"
    OPERATOR = "put * after a factor, or define a function with let f(x) = ... and write f(x)"
    ORDER = "bound the error with an inequality"
    SUPERSCRIPT = "write x^{n} for a power, and x_{n} for an index"
    LABEL = "write a label as a subscript, and give an exponent a condition, such as n > 0"
    ROUNDING_BRACKETS = "use round brackets for grouping"
    BASE = r"write \ln, \log_{10} or \log_2"
    REACH = "put brackets round all that the sum, limit or derivative applies to"
    CONSTANT = "e and pi are symbols once a condition of their own, such as e > 0, names them"
    CUSTOMARY = "give a symbol a condition of its own, such as i > 0, and a constant a let"
    BOUNDS = "write 0 < x < 1, 0 < y < 1, or else x > 0, y < 1"
    SPELLING = "spell one symbol in one way, and give two symbols different letters"
    VECTOR = "write the components as plain symbols"
    INDEX = "define a sequence with let a(k) = ... and write a(k), or rename a constant"
    DEPENDENCE = "define what varies with let y = ... and write diff(y, x), or rename a constant"
    WHOLE = r"list whole values, as in n \in \{1, 2, 3\}, or call a real number x"
    MANY = "add brackets, and * between factors"


class Choice(NamedTuple):
    """A doubt that was settled in the usual way, and that another reading can settle otherwise."""

    doubt: Doubt
    usual: bool = True
    subject: str = ""  # places with one subject are settled together
    is_guess: bool = False


class Caveat(NamedTuple):
    """Another meaning, which the notation cannot express and so cannot check."""

    doubt: Doubt
    cause: str
    is_guess: bool = False

    def __str__(self) -> str:
        return f"{self.cause}; {self.doubt.value}"
