"""Things side by side: implicit products, and how far a function or an operator reaches."""

from __future__ import annotations

import re

from lark import Tree

from fishproof.notation.parser import operation
from fishproof.notation.pasted import operators
from fishproof.notation.pasted.calls import CUSTOMARY, function_call, inverse_of
from fishproof.notation.pasted.context import Misread, Use
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.interfaces import ValueReader
from fishproof.notation.pasted.names import with_subscript
from fishproof.notation.pasted.syntax import (
    Node,
    atom_of,
    is_bracketed_exponent,
    kind,
    place,
    row_in,
    scripts_of,
)
from fishproof.notation.tree import (
    BINDERS,
    ONE,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
)

_TAKEN = ("e", "pi", "neg", "chain")  # a formula tree has its own use for a call of these
_SET_APART = re.compile(r"\\[,;: ]\s*(?:\\(?:left|[bB]igg?l?)\s*)?$")


class Row:
    def __init__(self, nodes: list[Node], values: ValueReader) -> None:
        self.values, self.context = values, values.context
        self.waiting = list(nodes)
        self._last = nodes[0]

    def whole(self) -> Formula:
        terms, ends_open = [], []
        while self.waiting:
            ends_open.append("OPERATOR" in (self.next_kind(), self.next_kind(1)))
            terms.append(self.term())
        for index in reversed(range(len(terms))):
            if ends_open[index]:
                terms[index:] = self._reaching(terms[index], terms[index + 1 :])
        return terms[0] if len(terms) == 1 else operation("+", *terms)

    def _reaching(self, term: Formula, later: list[Formula]) -> list[Formula]:
        """A limit or a sum takes in the later terms that would otherwise lose its variable."""
        match term:
            case Call(head, (body, Name(variable), *ends)) if head in BINDERS - {"integrate"}:
                needing = [n for n, other in enumerate(later, 1) if variable in free_names(other)]
                if needing and self.context.choose(Doubt.REACH, True):
                    body = call("+", body, *later[: needing[-1]])
                    return [call(head, body, Name(variable), *ends), *later[needing[-1] :]]
        return [term, *later]

    def term(self) -> Formula:
        """Up to the next plus or minus."""
        if self.next_kind() == "SIGN":
            return operation("neg", self.term()) if self.take() == "-" else self.term()
        product = self.factor()
        while self.next_kind() not in ("", "SIGN"):
            product = self.extended(product)
        return product

    def extended(self, product: Formula) -> Formula:
        """With one more factor or divisor."""
        if self.next_kind() != "DIVIDE":
            return self._times(product)
        self.take()
        return operation("/", product, self._divisor(product))

    def next_kind(self, skipping: int = 0) -> str:
        return kind(atom_of(self.waiting[skipping])) if len(self.waiting) > skipping else ""

    def take(self) -> Node:
        if not self.waiting:
            raise Misread("a value is missing after this", place(self._last))
        self._last = self.waiting.pop(0)
        return self._last

    def factor(self) -> Formula:
        if (found := operators.derivative(self)) is not None:
            return found
        node = self.take()
        match kind(atom_of(node)):
            case "SIGN":
                return operation("neg", self.factor()) if node == "-" else self.factor()
            case "FUNCTION":
                return self._function(atom_of(node), scripts_of(node))
            case "OPERATOR":
                return operators.ranged(self, atom_of(node), scripts_of(node))
        value = self.values.of(node)
        if kind(atom_of(node)) in ("SYMBOL", "accent", "group"):
            match value:
                case Name(name) | Call("**", (Name(name), _)) if name not in _TAKEN:
                    return self._named(name, node, value)
        return value

    def _times(self, left: Formula) -> Formula:
        if self.next_kind() == "TIMES":
            self.take()
            return operation("*", left, self.factor())
        before, node = self._last, self.waiting[0]
        after_number = kind(atom_of(before)) == "NUMBER" and not scripts_of(before)
        if after_number and self.next_kind() == "NUMBER":
            raise Misread("two numbers stand side by side", place(node))
        is_stacked, right = self.next_kind() == "stack", self.factor()
        if after_number and is_stacked and _is_proper_fraction(right):
            is_mixed = self.context.choose(Doubt.MIXED_NUMBER, False, is_guess=True)
            match left:
                case Number() if is_mixed:
                    return call("+", left, right)
                case Call("*" | "/" as head, (earlier, Number() as whole)) if is_mixed:
                    return call(head, earlier, call("+", whole, right))
        return operation("*", left, right)

    def is_adjacent(self) -> bool:
        return bool(self.waiting) and kind(self.waiting[0]) == "item"

    def _touches(self, node: Node) -> bool:
        """Whether there is no space before it."""
        return not self.context.line[place(node) - 1].isspace()

    def _divisor(self, dividend: Formula) -> Formula:
        """a/bc is usually a/(bc), but 1/2 x is (1/2)x, and a/b (c + d) is (a/b)(c + d)."""
        divisor = self.factor()
        is_fraction = isinstance(dividend, Number) and isinstance(divisor, Number)
        while self.is_adjacent():
            is_close = self._touches(self.waiting[0])
            is_plain = self.next_kind() in ("SYMBOL", "accent", "group", "sqrt")
            is_plain &= kind(atom_of(self._last)) != "bracket"
            if not self.context.choose(Doubt.SLASH, is_plain and (is_close or not is_fraction)):
                break
            divisor = self._times(divisor)
        return divisor

    def _named(self, name: str, node: Node, value: Formula) -> Formula:
        """A symbol, or its power, is a factor unless it is known to be a function."""
        uses = self.context.found.uses
        if kind(atom_of(node)) == "group" and Use(name) in uses:
            uses.remove(Use(name))  # it stood alone only inside its own braces
        self._open_braced_bracket()
        if self.next_kind() != "bracket":
            uses.append(Use(name, self.is_adjacent()))
            return value
        item = self.waiting[0]
        args, start = self.values.arguments(atom_of(item)), place(item)
        is_apart = bool(_SET_APART.search(self.context.line[max(0, start - 20) : start]))
        opening = str(atom_of(item).children[0])
        uses.append(Use(name, True, args, opening, bool(scripts_of(item)), is_apart))
        if name not in self.context.functions and len(args) == 1:
            return value
        self.take()
        return self.values.with_scripts(self._applied(name, node, value, args), scripts_of(item))

    def _applied(self, name: str, node: Node, value: Formula, args: tuple[Formula, ...]) -> Formula:
        is_customary = name in CUSTOMARY and name in self.context.customary and len(args) == 1
        applied = function_call(name, args) if is_customary else operation(name, *args)
        if not isinstance(value, Call):
            return applied
        # f^2, f^{-1} and f^{(2)} may be a power, an iterate, an inverse or a derivative.
        is_order = any(map(is_bracketed_exponent, scripts_of(node)))
        if is_customary and isinstance(value.args[1], Number) and not is_order:
            return operation("**", applied, value.args[1])
        return operation(
            with_subscript(name, "order" if is_order else "power"), value.args[1], *args
        )

    def _open_braced_bracket(self) -> None:
        r"""SymPy writes log(x)**2 as \log{\left(x\right)}^{2}, and f(x) likewise."""
        if self.next_kind() == "group":
            inner, *more = row_in(atom_of(group := self.waiting[0]))
            if kind(atom_of(inner)) == "bracket" and not (more or scripts_of(inner)):
                self.waiting[0] = Tree("item", [atom_of(inner), *scripts_of(group)])

    def _function(self, name: Node, scripts: list[Node]) -> Formula:
        bases = [self.values.of(self.values.reread(s)) for s in scripts if kind(s) == "SUBSCRIPT"]
        scripts = [script for script in scripts if kind(script) != "SUBSCRIPT"]
        if bases and name not in ("log", "Log"):
            raise Misread("only log takes a base", place(name))
        bases = (
            [base for base in bases if base != Name("e")] if bases else self._unstated_base(name)
        )
        if len(scripts) == 1 and self.values.of(scripts[0]) == call("neg", ONE):
            if (inverse := inverse_of(name)) is None:
                raise Misread(f"{name}^-1 is unclear; write 1/{name}(x)", place(name))
            name, scripts = name.update(value=inverse), []
        args, after = self._arguments()
        return self.values.with_scripts(self.values.call(name, (*args, *bases)), scripts + after)

    def _unstated_base(self, name: Node) -> list[Formula]:
        """A logarithm is natural, but that is a guess in a line that has ln too."""
        is_guess = bool(re.search(r"(?<![A-Za-z])[lL]n", self.context.line))
        for base in ("10", "2") if name in ("log", "Log") else ():
            if self.context.choose(Doubt.BASE, False, base, is_guess):
                return [Number(base)]
        return []

    def _arguments(self) -> tuple[tuple[Formula, ...], list[Node]]:
        """The arguments of a function, and the scripts that apply to its value."""
        self._open_braced_bracket()
        if self.next_kind() == "bracket":
            item = self.take()
            if self.context.is_latex and scripts_of(item):
                # In print, ln(K/B)^p is the logarithm of a power, and ln(x)^2 a square.
                is_numeric = not free_names(self.values.with_scripts(ONE, scripts_of(item)))
                if self.context.choose(Doubt.POWER_OF_CALL, not is_numeric):
                    return (self.values.of(item),), []
            return self.values.arguments(atom_of(item)), scripts_of(item)
        is_closed = self.next_kind() in ("group", "bars") and not scripts_of(self.waiting[0])
        is_stacked = self.next_kind() == "stack"
        argument = self.factor()
        while not is_closed and self.next_kind() not in ("", "SIGN", "TIMES", "FUNCTION"):
            if self.next_kind() == "DIVIDE":
                if self.next_kind(1) == "FUNCTION" or not self.context.choose(
                    Doubt.ARGUMENT, False
                ):
                    break
                self.take()
                argument = operation("/", argument, self.factor())
            elif self.next_kind() == "OPERATOR" or not self.context.choose(
                Doubt.ARGUMENT, self.next_kind() in ("SYMBOL", "accent") and not is_stacked
            ):
                break
            else:
                argument = self._times(argument)
        return (argument,), []


def _is_proper_fraction(formula: Formula) -> bool:
    match formula:
        case Call("/", (Number() as top, Number() as bottom)):
            return top.value < bottom.value
    return False
