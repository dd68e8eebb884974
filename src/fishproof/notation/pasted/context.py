"""What the parts of one line share while it is read, and the doubts that arise on the way."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import Enum

from fishproof.errors import InputError


class Misread(InputError):
    """Text that cannot be read, with the offset of the fault."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause)
        self.offset = offset


class Doubt(Enum):
    """A kind of place where two readings are plausible. The value says how to choose."""

    LETTERS = "write a*b for a product"
    WORD = r"write \mathrm{ab} for one symbol, or name it in a condition"
    SLASH = "write a/(b*c) or (a/b)*c"
    ARGUMENT = "put the function's argument in brackets"
    POWER_OF_CALL = "write (log(x))^2 or log(x^2)"
    EXPONENT = "put the exponent in brackets"
    MIXED_NUMBER = "write 2*(1/2) or 2 + 1/2"
    TAG = r"put \quad before an equation number, and * before a factor"
    INCREMENT = r"write \Delta_t for one symbol, and \Delta*t for a product"
    FUNCTION = "write f*(x) for a product, or define the function with let f(x) = ..."
    REACH = "put brackets round all that the sum, limit or derivative applies to"
    CONSTANT = "e and pi are symbols once a condition of their own, such as e > 0, names them"


@dataclass
class Context:
    line: str
    is_latex: bool
    defined: Collection[str] = ()  # by earlier lines
    other_way: Doubt | None = None  # the doubt to settle in the less usual way
    words: Collection[str] = ()  # names that are known to be single symbols
    functions: Collection[str] = ()  # names that a bracket after them applies
    doubts: dict[Doubt, None] = field(default_factory=dict)  # those met, in order
    bare: set[str] = field(default_factory=set)  # names met with no bracket after them
    applied: set[str] = field(default_factory=set)  # names met as in f(x)

    def choose(self, doubt: Doubt, usual: bool) -> bool:
        """The usual answer, unless this is the reading that tries the other."""
        self.doubts[doubt] = None
        return usual != (doubt is self.other_way)

    def is_one_word(self, usual: bool) -> bool:
        """For a run of letters. The other readings split every such run, or none."""
        return self.choose(Doubt.LETTERS if usual else Doubt.WORD, usual)
