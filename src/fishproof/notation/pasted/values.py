"""The formula that each part of the grammar's tree stands for."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise

from fishproof.errors import InputError
from fishproof.notation.parser import applied, compared, operation
from fishproof.notation.pasted.calls import function_call, nth_root
from fishproof.notation.pasted.context import Context, Misread, Use
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.names import (
    subscript_form,
    subscript_name,
    with_accent,
    with_subscript,
)
from fishproof.notation.pasted.rows import Row
from fishproof.notation.pasted.syntax import (
    Node,
    atom_of,
    is_bracketed_exponent,
    kind,
    place,
    scripts_of,
    syntax_tree,
)
from fishproof.notation.tree import INFINITY, Call, Formula, Name, Number, call, is_relation

_DECORATIONS = ("SUBSCRIPT", "PRIME", "STAR")


@dataclass(frozen=True)
class Values:
    context: Context
    _known: dict[int, tuple[Node, Formula]] = field(default_factory=dict)  # rows look ahead

    def of(self, node: Node) -> Formula:
        try:
            if id(node) not in self._known:
                self._known[id(node)] = node, self._of(node)
            return self._known[id(node)][1]
        except Misread:
            raise
        except InputError as error:
            raise Misread(str(error), place(node)) from None

    def row(self, nodes: list[Node]) -> Formula:
        return Row(nodes, self).whole()

    def listed(self, node: Node) -> tuple[Formula, ...]:
        return tuple(map(self.of, node.children[::2]))

    def reread(self, subscript: Node) -> Node:
        """The subscript of an operator is a formula, not part of a name."""
        inside = subscript[1:-1] if subscript.startswith("{") else subscript
        start = place(subscript) + subscript.startswith("{")
        # Spelled out, Unicode is longer than in the line, so faults are placed at its start.
        try:
            return syntax_tree(inside, start, self.context).children[0]
        except Misread as error:
            raise Misread(str(error), place(subscript)) from None

    def arguments(self, bracket: Node) -> tuple[Formula, ...]:
        opening, inside, *side, closing = bracket.children
        if opening != closing:
            raise Misread("this bracket does not match the one that it closes", place(closing))
        return (*self.listed(inside), *(Call(f"(side{token})") for token in side))

    def call(self, name: Node, args: tuple[Formula, ...]) -> Formula:
        try:
            return function_call(str(name), args)
        except InputError as error:
            raise Misread(str(error), place(name)) from None

    def with_scripts(self, base: Formula, scripts: list[Node]) -> Formula:
        for script in scripts:
            if kind(script) in _DECORATIONS:
                base = self._decorated(base, script)
        exponents: list[Formula] = []
        for script in (*scripts, None):
            if script is not None and kind(script) == "exponent":
                exponents.append(self.of(script))
                self._warn_of_index(base, script)
                continue
            if script is not None and kind(script) == "SIDE":
                raise Misread("a raised sign belongs only under a limit", place(script))
            if script is None or kind(script) == "BANG":
                base = reduce(lambda top, low: operation("**", low, top), [*exponents[::-1], base])
                base, exponents = base if script is None else applied("factorial", (base,)), []
        if any(kind(a) == kind(b) == "BANG" for a, b in pairwise(scripts)):
            raise Misread("a double factorial is not in the notation", place(scripts[0]))
        return base

    def _warn_of_index(self, base: Formula, script: Node) -> None:
        if not isinstance(base, Name) or base.text == "e" or not is_bracketed_exponent(script):
            return
        match self.of(script):
            case Name() | Number():
                is_guess = True
            case Call("+", (Name(), Number() | Call("neg", (Number(),)))):
                is_guess = False
            case _:
                return
        if base.text not in self.context.functions:
            cause = f"the bracketed superscript of {base.text} may be an index or an order"
            self.context.warn(Doubt.SUPERSCRIPT, cause, is_guess)

    def _decorated(self, base: Formula, script: Node) -> Name:
        if not isinstance(base, Name):
            advice = "; for a derivative, write diff(f, x)" if kind(script) == "PRIME" else ""
            raise Misread(f"only a symbol takes a subscript, prime or star{advice}", place(script))
        if kind(script) == "SUBSCRIPT":
            name = with_subscript(base.text, subscript_name(script, place(script)))
            return Name(self.context.written(name, subscript_form(script)))
        return self._accented(base, "star") if kind(script) == "STAR" else Name(base.text + script)

    def _accented(self, symbol: Name, accent: str) -> Name:
        name = with_accent(symbol.text, accent)
        return Name(name if "_" in symbol.text else self.context.written(name, "an accent"))

    def _grouped(self, bracket: Node) -> Formula:
        match self.arguments(bracket), str(bracket.children[0]):
            case (Name(name),), "[" | "{" if name.islower():
                cause = f"the brackets round {name} may mean its whole or fractional part"
                self.context.warn(Doubt.ROUNDING_BRACKETS, cause)
        listed = self.arguments(bracket)
        return listed[0] if len(listed) == 1 else Call("(range)", listed)

    def _of(self, node: Node) -> Formula:
        children: list[Node] = getattr(node, "children", [])
        match kind(node), children:
            case "NUMBER", _:
                return Number(str(node))
            case "SYMBOL", _:
                return Name(str(node))
            case "INFINITY", _:
                return INFINITY
            case "relation", parts:
                return self._relation(parts)
            case "row", nodes:
                return self.row(nodes)
            case "item", (atom, script, *_) if (kind(atom), kind(script)) == (
                "bracket",
                "SUBSCRIPT",
            ):
                raise Misread("only a symbol takes a subscript", place(script))
            case "item", _:
                return self.with_scripts(self.of(atom_of(node)), scripts_of(node))
            case "exponent", (_, *signs, function, bracket) if kind(function) == "FUNCTION":
                return _signed(signs, self.call(function, self.arguments(bracket)))
            case "exponent", (_, *signs, atom):
                self.context.found.uses += [Use(str(atom))] * (kind(atom) == "SYMBOL")
                return _signed(signs, self.of(atom))
            case "bracket", _:
                return self._grouped(node)
            case "group", (_, inside, _) if len(inside.children) == 1:
                return self.of(inside.children[0])
            case "bars", (_, inside, _):
                return operation("abs", self.of(inside))
            case ("stack", (sign, top, bottom)) | ("over", (_, top, sign, bottom, _)):
                return operation(str(sign), self.of(top), self.of(bottom))
            case "sqrt", (_, radicand):
                return operation("sqrt", self.of(radicand))
            case "root", (_, degree, _, radicand):
                return nth_root(*operation("**", self.of(degree), self.of(radicand)).args)
            case "accent", (accent, under) if isinstance(symbol := self.of(under), Name):
                return self._accented(symbol, accent)
            case "accent", _:
                raise InputError("an accent belongs on one symbol")
        raise InputError("a value is expected here")

    def _relation(self, parts: list[Node]) -> Formula:
        if len(parts) == 1:
            return self.of(parts[0])
        if parts[1] == "in" and len(parts) == 3:
            return self._membership(self.of(parts[0]), parts[2])
        for sign in parts[1::2]:
            if sign == "in" or sign.startswith("->"):
                raise Misread("this sign is unexpected here", place(sign))
        return compared([self.of(side) for side in parts[::2]], list(map(str, parts[1::2])))

    def _membership(self, member: Formula, row: Node) -> Formula:
        item, *rest = row.children
        marks = [str(s).strip("{}") if kind(s) != "exponent" else "?" for s in scripts_of(item)]
        if not rest and kind(atom_of(item)) == "REALS" and marks in ([], ["+"]):
            lowest = Number("0") if marks else call("neg", INFINITY)
            return compared([member, lowest], [">"])
        if not (rest or marks) and kind(atom_of(item)) == "bracket":
            opening, inside, *_, closing = atom_of(item).children
            ends = self.listed(inside)
            if opening == "{":
                return call("any", *(compared([member, value], ["="]) for value in ends))
            if len(ends) == 2 and not any(map(is_relation, ends)):
                signs = ["<=" if bracket == "[" else "<" for bracket in (opening, closing)]
                return compared([ends[0], member, ends[1]], signs)
        raise Misread(r"after \in, write an interval, a list in braces or \mathbb{R}", place(row))


def _signed(signs: list[Node], value: Formula) -> Formula:
    return reduce(lambda inner, _: operation("neg", inner), (s for s in signs if s == "-"), value)
