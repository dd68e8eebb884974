"""Things side by side: implicit products, and how far a function or an operator reaches."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lark import Tree

from fishproof.notation.parser import operation
from fishproof.notation.pasted import operators
from fishproof.notation.pasted.calls import CUSTOMARY, function_call, inverse_of
from fishproof.notation.pasted.context import Doubt, Misread
from fishproof.notation.pasted.names import LETTER_COMMAND, SUFFIX
from fishproof.notation.pasted.syntax import Node, atom_of, kind, place, row_in, scripts_of
from fishproof.notation.tree import (
    BINDERS,
    ONE,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    walk,
)

if TYPE_CHECKING:
    from fishproof.notation.pasted.values import Values

_TAKEN = ("e", "pi", "neg", "chain")  # a formula tree has its own use for a call of these


class Row:
    def __init__(self, nodes: list[Node], values: Values) -> None:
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
        if isinstance(value, Name) and self.next_kind() == "bracket" and value.text not in _TAKEN:
            return self._applied(value)
        if kind(atom_of(node)) in ("SYMBOL", "accent"):
            self.context.bare.add(next(p.text for p in walk(value) if isinstance(p, Name)))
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
        match left, right:
            case Number(), Call("/", (Number(), Number())) if is_stacked:
                if self.context.choose(Doubt.MIXED_NUMBER, False):
                    return call("+", left, right)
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

    def _applied(self, name: Name) -> Formula:
        """A symbol before a bracket is a factor, unless it is known to be a function."""
        item = self.waiting[0]
        args = self.values.arguments(atom_of(item))
        is_word = name.text.isalpha() and len(name.text) > 1 and not self.context.is_latex
        is_word &= not SUFFIX.fullmatch(name.text[1:])
        is_word &= self.context.line.isascii() or not LETTER_COMMAND.fullmatch(name.text)
        is_like_a_call = is_word or name.text in CUSTOMARY or not isinstance(args[0], Call)
        if len(args) > 1 or (is_like_a_call and self._touches(item)):
            self.context.applied.add(name.text)
        if name.text not in self.context.functions and len(args) == 1:
            return name
        self.take()
        is_defined = name.text in self.context.defined
        value = operation(name.text, *args) if is_defined else function_call(name.text, args)
        return self.values.with_scripts(value, scripts_of(item))

    def _function(self, name: Node, scripts: list[Node]) -> Formula:
        bases = [self.values.of(self.values.reread(s)) for s in scripts if kind(s) == "SUBSCRIPT"]
        scripts = [script for script in scripts if kind(script) != "SUBSCRIPT"]
        if bases and name not in ("log", "Log"):
            raise Misread("only log takes a base", place(name))
        bases = [base for base in bases if base != Name("e")]
        if len(scripts) == 1 and self.values.of(scripts[0]) == call("neg", ONE):
            if (inverse := inverse_of(name)) is None:
                raise Misread(f"{name}^-1 is unclear; write 1/{name}(x)", place(name))
            name, scripts = name.update(value=inverse), []
        args, after = self._arguments()
        return self.values.with_scripts(self.values.call(name, (*args, *bases)), scripts + after)

    def _arguments(self) -> tuple[tuple[Formula, ...], list[Node]]:
        """The arguments of a function, and the scripts that apply to its value."""
        if self.next_kind() == "group":  # SymPy writes log(x)**2 as \log{\left(x\right)}^{2}
            inner, *more = row_in(atom_of(group := self.waiting[0]))
            if kind(atom_of(inner)) == "bracket" and not (more or scripts_of(inner)):
                self.waiting[0] = Tree("item", [atom_of(inner), *scripts_of(group)])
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
