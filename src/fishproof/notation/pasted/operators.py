"""Derivatives, integrals, limits, sums and products, as they are set in print."""

from __future__ import annotations

from lark import Tree

from fishproof.notation.parser import operation
from fishproof.notation.pasted.context import Misread
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.indices import varies_with
from fishproof.notation.pasted.interfaces import RowReader
from fishproof.notation.pasted.syntax import Node, atom_of, kind, place, row_in, scripts_of
from fishproof.notation.tree import ONE, ZERO, Formula, Name, Number, free_names

_HIGHEST_ORDER = 9
# Letters that print uses for functions of a variable, without showing the argument.
_FUNCTIONS_OF = {"x": {"y", "u", "v", "f", "g"}, "t": {"x", "y", "z", "f", "B", "N"}}
_EXAMPLES = {
    "int": r"\int_a^b f dx; for an antiderivative F, write \frac{d}{dx} F = f",
    "sum": r"\sum_{k=a}^b f",
    "prod": r"\prod_{k=a}^b f",
    "lim": r"\lim_{x \to a} f",
}


def derivative(row: RowReader) -> Formula | None:
    """Reads d/dx f or df/dx, stacked or not, if the row goes on with one."""
    if (parts := _leibniz(row)) is None:
        return None
    top, bottom, length = parts
    del row.waiting[:length]
    orders = [
        order for item in bottom[1::2] for order in [_variable(row, item)] * _order(row, item)
    ]
    if len(orders) != _order(row, top[0]):
        raise Misread("the orders above and below this derivative differ", place(top[0]))
    body = row.values.row(top[1:]) if top[1:] else _differentiated(row)
    for variable in reversed(orders):
        if atom_of(row_in(atom_of(top[0]))[0]) == "d":
            _warn_of_functions(row, body, variable)
        body = _bound(row, "diff", top[0], body, variable)
    return body


def _warn_of_functions(row: RowReader, body: Formula, variable: Formula) -> None:
    if isinstance(variable, Name):
        # A capital with a condition of its own is a constant, such as the N of N exp(-Zt).
        constants = {*row.context.defined, *filter(str.isupper, row.context.words)}
        for name in sorted(free_names(body) & _FUNCTIONS_OF.get(variable.text, set()) - constants):
            row.context.warn(Doubt.DEPENDENCE, f"{name} may vary with {variable.text}")


def _leibniz(row: RowReader) -> tuple[list[Node], list[Node], int] | None:
    """What stands above and below the bar, and how much of the row that takes."""
    nodes, kinds = row.waiting, list(map(kind, row.waiting[:4]))
    if row.next_kind() == "stack" and not scripts_of(nodes[0]):
        top, bottom, length = *map(row_in, atom_of(nodes[0]).children[1:]), 1
    elif "DIVIDE" in kinds and "SIGN" not in kinds[: (bar := kinds.index("DIVIDE"))]:
        top, bottom, length = nodes[:bar], nodes[bar + 1 : bar + 3], bar + 3
    else:
        return None
    pairs = [bottom[start : start + 2] for start in range(0, len(bottom), 2)]
    is_derivative = top and pairs and _is_d(top[0]) and all(map(_is_differential, pairs))
    return (top, bottom, length) if is_derivative else None


def _is_d(node: Node) -> bool:
    is_plain = all(kind(script) == "exponent" for script in scripts_of(node))
    inner = row_in(atom_of(node))
    return is_plain and len(inner) == 1 and atom_of(inner[0]) in ("d", "partial")


def _is_differential(pair: list[Node]) -> bool:
    if len(pair) != 2 or not _is_d(pair[0]) or scripts_of(pair[0]):
        return False
    return kind(atom_of(pair[1])) in ("SYMBOL", "accent", "group")


def _variable(row: RowReader, item: Node) -> Formula:
    marks = [script for script in scripts_of(item) if kind(script) != "exponent"]
    return row.values.with_scripts(row.values.of(atom_of(item)), marks)


def _order(row: RowReader, item: Node) -> int:
    raised = [row.values.of(script) for script in scripts_of(item) if kind(script) == "exponent"]
    match raised or [ONE]:
        case [Number(digits)] if digits.isdigit() and 0 < int(digits) <= _HIGHEST_ORDER:
            return int(digits)
    raise Misread(f"the order of a derivative is 1 to {_HIGHEST_ORDER}", place(item))


def _differentiated(row: RowReader) -> Formula:
    """The rest of the term, unless a bracket plainly holds all that is meant."""
    opening = atom_of(row.waiting[0]).children[0] if row.next_kind() == "bracket" else ""
    body = row.term() if row.next_kind() == "SIGN" else row.factor()
    while row.next_kind() not in ("", "SIGN"):
        is_implicit = row.is_adjacent()
        if opening or row.next_kind() == "TIMES":
            usual = not opening or (opening == "(" and is_implicit)
            if not row.context.choose(Doubt.REACH, usual):
                break
        body = row.extended(body)
    return body


def ranged(row: RowReader, sign: Node, scripts: list[Node]) -> Formula:
    """Reads the rest of an integral, limit, sum or product."""
    values = row.values
    below = [values.reread(s).children for s in scripts if kind(s) == "SUBSCRIPT"]
    above = [values.of(script) for script in scripts if kind(script) == "exponent"]
    match str(sign), below, above, len(scripts):
        case "int", [[start]], [end], 2:
            body, variable = _integrand(row, sign)
            if not free_names(variable) <= free_names(body):
                _warn_of_functions(row, body, variable)
            return _bound(row, "integrate", sign, body, variable, values.of(start), end)
        case "sum" | "prod", [[index, "=", start]], [end], 2:
            head = "sum" if sign == "sum" else "product"
            return _bound(row, head, sign, row.term(), values.of(index), values.of(start), end)
        case "lim", [[variable, arrow, point]], [], 1 if arrow.startswith("->"):
            nodes, side = _without_side(point.children)
            head = "limit" + (side or arrow.removeprefix("->"))
            target = values.row(nodes) if nodes else ZERO
            return _bound(row, head, sign, row.term(), values.of(variable), target)
    raise Misread(f"write this as {_EXAMPLES[sign]}", place(sign))


def _without_side(nodes: list[Node]) -> tuple[list[Node], str]:
    """The side is written as in 1^+, 1+ or 1+0, and +0 is short for 0+0."""
    *rest, last = nodes
    if rest and kind(rest[-1]) == "SIGN" and atom_of(last) == "0" and not scripts_of(last):
        return rest[:-1], str(rest[-1])
    if rest and kind(last) == "SIGN":
        return rest, str(last)
    if scripts_of(last) and kind(side := last.children[-1]) == "SIDE":
        return [*rest, Tree("item", last.children[:-1])], str(side)
    return nodes, ""


def _integrand(row: RowReader, sign: Node) -> tuple[Formula, Formula]:
    """All up to the matching differential, and its variable."""
    nodes, depth = row.waiting, 0
    if row.next_kind() == "group" and not scripts_of(nodes[0]):
        inside = row_in(atom_of(nodes[0]))
        nodes[:1] = inside if _is_differential(inside[-2:]) else nodes[:1]
    for index, node in enumerate(nodes):
        depth += atom_of(node) == "int"
        pair = nodes[index : index + 2]
        if _is_differential(nodes[index + 1 : index + 3]) and _is_d(node):
            continue  # a factor d, before the differential
        if _is_differential(pair) and _order(row, pair[1]) == 1 and (depth := depth - 1) < 0:
            before, row.waiting = nodes[:index], nodes[index + 2 :]
            if before and kind(before[-1]) == "TIMES":
                before.pop()
            body = row.values.row(before) if before else row.term() if row.is_adjacent() else ONE
            return body, _variable(row, pair[1])
        if kind(atom_of(node)) == "stack" and not depth and not scripts_of(node):
            top, bottom = map(row_in, atom_of(node).children[1:])
            if _is_differential(top[-2:]) and not _is_differential(bottom[:2]):
                factors = [*nodes[:index], *top[:-2]]
                if any(kind(factor) == "SIGN" for factor in factors[1:]):
                    break
                row.waiting = nodes[index + 1 :]
                above = row.values.row(factors) if factors else ONE
                return operation("/", above, row.values.row(bottom)), _variable(row, top[-1])
    raise Misread("this integral has no differential, such as dx", place(sign))


def _bound(
    row: RowReader, head: str, sign: Node, body: Formula, variable: Formula, *ends: Formula
) -> Formula:
    if not isinstance(variable, Name):
        raise Misread("the variable here must be one symbol", place(sign))
    for name in sorted(free_names(body) - {*row.context.defined}):
        if varies_with(name, variable.text):
            cause = f"{name} seems to vary with {variable.text}; {Doubt.INDEX.value}"
            raise Misread(cause, place(sign))
    return operation(head, body, variable, *ends)
