"""What a script asks to have drawn. The drawing is done later, with the generated code."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from fishproof.claims import Export, Layer, Simulation
from fishproof.derive.scope import Scope
from fishproof.errors import InputError, check_text
from fishproof.notation.definitions import Definition, unfold
from fishproof.notation.derivative import NoDerivative, differentiated
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import ZERO, Call, Formula, Name, free_names, substitute

_RISING = ("<", "<=")


class Axes:
    """Made by `plot`. Each `where` fixes symbols, as in "n = 2", and gives ranges to the rest."""

    def __init__(
        self, scope: Scope, exports: Mapping[str, Export], add: Callable[[Layer], None]
    ) -> None:
        self._scope, self._exports, self._add = scope, exports, add

    def curve(self, x: Expr | str, y: Expr | str, *, where: str, label: str = "") -> None:
        """A line, as one symbol runs through its range."""
        self._add(self._layer(Layer("curve", label, ()), (x, y), where, 1))

    def error(self, x: Expr | str, y: Expr | str, *, where: str, label: str = "") -> None:
        """The relative error of y in floating point, against mpmath."""
        self._add(self._layer(Layer("error", label, ()), (x, y), where, 1))

    def contours(
        self,
        x: Expr | str,
        y: Expr | str,
        height: Expr | str,
        *,
        where: str,
        levels: Sequence[float],
    ) -> None:
        """Lines of equal height, as two symbols run through their ranges."""
        layer = Layer("contours", "", (), levels=tuple(sorted(set(map(float, levels)))))
        self._add(self._layer(layer, (x, y, height), where, 2))

    def points(self, pairs: Iterable[Sequence[Expr]], *, label: str = "") -> None:
        """Data, as (x, y) pairs of numbers."""
        values = [repr(float(x)) if isinstance(x, float) else x for a, b in pairs for x in (a, b)]
        self._add(self._layer(Layer("points", label, ()), values, "", 0))

    def _layer(self, layer: Layer, values: Sequence[Expr | str], where: str, varying: int) -> Layer:
        check_text(label=layer.label)
        scope, generated = self._with_simulations()
        fixed, ranges = _settings(scope, where)
        if len(ranges) != varying:
            raise InputError(
                f'where must give {varying} of its symbols a range, as in "0 <= t <= 5"'
            )
        read = [scope.read_value(value) for value in values]
        plain = {k: d for k, d in scope.definitions.items() if k not in generated}
        formulas = tuple(substitute(_worked_out(unfold(f, plain)), fixed) for f in read)
        ends = (end for _, *both in ranges for end in both)
        if loose := free_names(*formulas) - {name for name, *_ in ranges} | free_names(*ends):
            raise InputError(f"a plot needs a value for {min(loose)}, in where")
        layer = replace(layer, formulas=formulas, ranges=ranges)
        if layer.kind != "error":
            return layer
        exact = _worked_out(self._scope.unfold(self._scope.read_value(values[1])))
        return replace(layer, exact=substitute(exact, fixed))

    def _with_simulations(self) -> tuple[Scope, set[str]]:
        """A scope with NAME_STATE for each simulation, and the keys of what is generated."""
        scope, names = self._scope.narrowed(""), [*self._exports]
        for export in self._exports.values():
            for state in export.states if isinstance(export, Simulation) else ():
                names.append(f"{export.name}_{state}")
                scope.define(Definition(names[-1], tuple(s.name for s in export.arguments), ZERO))
        return scope, {f"{name}()" for name in names}


def _worked_out(formula: Formula) -> Formula:
    try:
        return differentiated(formula)
    except NoDerivative as obstacle:
        raise InputError(f"{obstacle}; export the derivative, and plot that") from None


def _settings(
    scope: Scope, where: str
) -> tuple[dict[str, Formula], tuple[tuple[str, Formula, Formula], ...]]:
    fixed: dict[str, Formula] = {}
    ranges = []
    for condition in scope.read_conditions(where):
        match condition:
            case Call("=", (Name(name), value)):
                fixed[name] = substitute(scope.unfold(value), fixed)
            case Call("chain", (Call(first, (low, Name(name))), Call(second, (_, high)))) if (
                first in _RISING and second in _RISING
            ):
                ranges.append((name, low, high))
            case _:
                raise InputError(
                    f'{to_text(condition)!r} is like neither "n = 2" nor "0 <= t <= 5"'
                )
    return fixed, tuple(
        (name, substitute(scope.unfold(low), fixed), substitute(scope.unfold(high), fixed))
        for name, low, high in ranges
    )
