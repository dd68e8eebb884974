"""What the parts of one line share while it is read."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from fishproof.errors import InputError
from fishproof.notation.pasted.doubts import Caveat, Choice, Doubt
from fishproof.notation.tree import Formula


class Misread(InputError):
    """Text that cannot be read, with the offset of the fault."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause)
        self.offset = offset


class Use(NamedTuple):
    """One place where a name stands, with what follows it."""

    name: str
    precedes_value: bool = False
    arguments: tuple[Formula, ...] = ()  # what a bracket after it holds
    opening: str = ""
    is_raised: bool = False  # that bracket has a power
    is_set_apart: bool = False  # by a space that was typeset on purpose


@dataclass
class Findings:
    """What one pass over the line has met."""

    choices: dict[Choice, None] = field(default_factory=dict)  # in order
    caveats: dict[Caveat, None] = field(default_factory=dict)
    uses: list[Use] = field(default_factory=list)
    forms: dict[str, set[str]] = field(default_factory=dict)  # how each name was decorated


@dataclass
class Context:
    line: str
    is_latex: bool
    defined: Collection[str] = ()  # by earlier lines
    flipped: Collection[Choice] = ()  # those to make in the less usual way
    words: Collection[str] = ()  # names that are known to be single symbols
    functions: Collection[str] = ()  # names that a bracket after them applies
    customary: Collection[str] = ()  # those of them that have their usual meaning, such as Gamma
    found: Findings = field(default_factory=Findings)

    def choose(self, doubt: Doubt, usual: bool, subject: str = "", is_guess: bool = False) -> bool:
        """The usual answer, unless this is a reading that tries the other."""
        self.found.choices[choice := Choice(doubt, usual, subject, is_guess)] = None
        return usual != (choice in self.flipped)

    def is_one_word(self, usual: bool) -> bool:
        """For a run of letters."""
        return self.choose(Doubt.LETTERS if usual else Doubt.WORD, usual)

    def warn(self, doubt: Doubt, cause: str, is_guess: bool = True) -> None:
        self.found.caveats[Caveat(doubt, cause, is_guess)] = None

    def written(self, name: str, form: str) -> str:
        """Notes how the name was decorated, since two forms may give one name."""
        self.found.forms.setdefault(name, set()).add(form)
        return name
