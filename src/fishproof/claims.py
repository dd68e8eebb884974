"""What a derivation script produces: plain, immutable data with no SymPy in it."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from fishproof.notation.definitions import Definition
from fishproof.notation.text import statement_text
from fishproof.notation.tree import Call, Formula, Name, Number, comparisons, free_names, links

Reading = Literal["clear", "restored", "reconstructed"]


@dataclass(frozen=True)
class Claim:
    """A relation, and the conditions under which it should hold. It defines no names."""

    relation: Formula
    conditions: tuple[Formula, ...] = ()

    @property
    def names(self) -> list[str]:
        return sorted(free_names(self.relation, *self.conditions))

    def __str__(self) -> str:
        return statement_text(self.relation, self.conditions)


@dataclass(frozen=True)
class WorkedNumber(Claim):
    """`value = number`, with every symbol fixed, judged to the digits of the number."""

    rounded: tuple[str, ...] = ()  # symbols whose given values are themselves rounded

    @property
    def decimals(self) -> dict[str, Number]:
        """The symbols that are given as one decimal."""
        found = {}
        for link in links(*self.conditions):
            match link:
                case Call("=", (Name(name), Number() as given)):
                    found[name] = given
        return found


@dataclass(frozen=True)
class UnitClaim(Claim):
    """That a change of units changes both printed sides alike. It is only searched for a fault."""


@dataclass(frozen=True)
class HintClaim(Claim):
    """That a `form=` equals its value. Only a proof is of use, so no long search is made."""


@dataclass(frozen=True)
class Symbol:
    name: str
    meaning: str
    unit: str
    conditions: tuple[Formula, ...]
    latex: str


@dataclass(frozen=True)
class Check:
    text: str  # how a reason names it
    claim: Claim


@dataclass(frozen=True)
class SignCheck(Check):
    """That a value which goes in for a symbol has the symbol's declared sign."""

    symbol: str
    exact: Claim  # `claim` lets the value be 0 too, unless the sign is found to matter
    unless: Claim | None = None  # that the values are the same when the symbol has no sign


@dataclass(frozen=True)
class Step:
    text: str
    shown: tuple[Formula, ...]  # the last is what the step arrives at
    checks: tuple[Check, ...] = ()  # what must hold for the step to be right
    provisos: tuple[Check, ...] = ()  # that its solution lies in the domain, as it may not always
    is_solution: bool = False  # SymPy proposed it, so its failure is never a refutation
    is_unchecked: bool = False
    is_routine: bool = False  # only a refuted check weakens a verdict; an open one is mentioned
    owed: tuple[Check, ...] = ()  # earlier checks, at the values that it gives a symbol
    has_value: bool = False  # it hands one to the script
    label: str = ""  # of its derivation, where another one inherits it

    @property
    def name(self) -> str:
        return f"{self.text!r} of {self.label}" if self.label else repr(self.text)


@dataclass(frozen=True)
class Erratum:
    shown: Formula
    conditions: tuple[Formula, ...]  # those that the correction adds
    correction: Claim


@dataclass(frozen=True)
class Entry:
    """One statement of a source, with all that is needed to check and to show it."""

    id: str
    label: str
    title: str
    section: str
    claim: Claim
    printed: Formula | None
    reading: Reading
    note: str = ""
    is_premise: bool = False
    is_form: bool = False  # it says that generated code computes the derived value
    derived: Formula | None = None
    steps: tuple[Step, ...] = ()
    inherited: tuple[Step, ...] = ()  # those of earlier derivations whose values it uses
    conditions: tuple[Formula, ...] = ()  # folded, and without the symbols' own domains
    definitions: tuple[Definition, ...] = ()
    erratum: Erratum | None = None
    units: UnitClaim | None = None
    signs: tuple[SignCheck, ...] = ()  # SymPy may have relied on these
    defences: tuple[Check, ...] = ()  # if one of these holds, the source is not accused
    is_hint: bool = False  # a form without which its function can be generated too
    fault: str = ""  # why there is no claim to judge: an error in the script, or an unusable form

    @property
    def all_steps(self) -> tuple[Step, ...]:
        return (*self.inherited, *self.steps)

    @property
    def own_claims(self) -> list[Claim]:
        return [self.claim, *(check.claim for step in self.steps for check in step.checks)]

    @property
    def sides(self) -> list[Formula]:
        """What two runs of a script are compared by."""
        relations = (*(claim.relation for claim in self.own_claims), *self.claim.conditions)
        return [side for each in relations for link in comparisons(each) for side in link.args]

    @property
    def is_number(self) -> bool:
        return isinstance(self.claim, WorkedNumber)


@dataclass(frozen=True)
class Guard:
    """NumPy code carries a bound on its error, and turns to mpmath where that is too large."""

    tolerance: float  # for the bound, in units
    is_idle: bool = False  # the form keeps its digits, so it takes an overflow or the like to start
    may_overflow: bool = True  # at moderate sizes, which plain numbers would not notice


@dataclass(frozen=True)
class Export:
    """A function to generate."""

    name: str
    summary: str
    label: str
    unit: str
    arguments: tuple[Symbol, ...]
    conditions: tuple[Formula, ...]
    folded_conditions: tuple[Formula, ...]  # the same, as the generated code tests them
    references: tuple[Formula, ...]  # as derived, unfolded: what the code is checked against
    forms: tuple[Formula, ...]  # what the code computes, folded
    definitions: tuple[Definition, ...]  # those that the folded formulas need
    _: KW_ONLY
    shown: tuple[Formula, ...] = ()  # equations for its docstring: its own, then its definitions
    meanings: tuple[tuple[str, str], ...] = ()  # of the names in `definitions`
    has_hint: bool = False  # its form is the script's
    without_hint: "Export | None" = None  # the same with no such form, if it then has code
    untruncated: Formula | None = None  # if a form was found: that, unfolded and with no series
    guard: Guard | None = None
    is_form_proved: bool = False  # whether the checker proved that equal to the value
    error_limit: float | None = None  # or else the workspace's
    scale: Formula | None = None  # error is relative to at least this
    scale_note: str = ""

    @property
    def computed(self) -> list[Formula]:
        """Every formula that its code evaluates, and so every call that it makes."""
        return [*self.forms, *self.folded_conditions, *(d.body for d in self.definitions)]


@dataclass(frozen=True)
class Simulation(Export):
    """Its formulas are the rates of change of the states. Any other export has one formula."""

    time: str
    states: tuple[str, ...]
    start: tuple[Formula, ...]


@dataclass(frozen=True)
class Layer:
    """One thing that is drawn. The only names left in its formulas are those that vary."""

    kind: Literal["curve", "error", "contours", "points"]
    label: str
    formulas: tuple[Formula, ...]  # x, y and any height; for points, x and y of each in turn
    ranges: tuple[tuple[str, Formula, Formula], ...] = ()  # each name, with its two ends
    levels: tuple[float, ...] = ()
    exact: Formula | None = None  # y as derived, to measure an error against


@dataclass(frozen=True)
class Plot:
    label: str
    caption: str
    x: str
    y: str
    log: str  # the axes that are logarithmic
    layers: tuple[Layer, ...] = ()


@dataclass(frozen=True)
class Basis:
    """Where an export comes from."""

    place: tuple[str, int]  # a file and a line
    steps: tuple[Step, ...]  # those whose values are recognised in its value
    texts: tuple[Formula, ...]  # that value and its definitions, where the script types them


@dataclass(frozen=True)
class ScriptError:
    file: str  # from the workspace's folder
    line: int | None
    message: str

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


@dataclass(frozen=True)
class Omission:
    """Something that a script asks for and a build leaves out."""

    kind: Literal["function", "form", "figure"]
    name: str  # a * stands for what a failed script did not get to say
    reason: str


@dataclass(frozen=True)
class Source:
    name: str
    title: str
    citation: str
    symbols: tuple[Symbol, ...]
    entries: tuple[Entry, ...]
    exports: tuple[Export, ...]
    plots: tuple[Plot, ...] = ()
    # The same source, when the values of some steps, each given by entry and place, are altered.
    run_altered: Callable[[tuple[tuple[str, int], ...]], "Source"] | None = field(
        default=None, compare=False, repr=False
    )
    _: KW_ONLY
    bases: Mapping[str, Basis] = field(default_factory=dict, compare=False, repr=False)  # by export
    imports: tuple[str, ...] = ()  # the other sources that its script runs
    errors: tuple[ScriptError, ...] = ()
    skipped: int = 0  # statements that failed only because of those errors
    omissions: tuple[Omission, ...] = ()

    @property
    def figures(self) -> list[tuple[Plot, ...]]:
        """Plots that share a label are the panels of one figure."""
        labels = dict.fromkeys(plot.label for plot in self.plots)
        return [tuple(plot for plot in self.plots if plot.label == label) for label in labels]
