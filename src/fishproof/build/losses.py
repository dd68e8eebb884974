"""What a statement of a script should have made or changed, read from its text once it fails."""

import ast
import inspect
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from types import FunctionType, ModuleType
from typing import Any

import sympy

from fishproof.derive.derivation import Derivation
from fishproof.derive.paper import Section
from fishproof.derive.scope import EVERYTHING

Namespace = Mapping[str, Any]
_ONLY_READ = {"items", "keys", "values", "get", "index", "count", "copy"}
_OWN_SCOPE = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


@dataclass
class Losses:
    names: set[str] = field(default_factory=set)  # of Python
    # The keys of symbols and definitions, each with its section, or None for the whole paper.
    definitions: list[tuple[Section | None, str]] = field(default_factory=list)
    awaited: set[str] = field(default_factory=set)  # patterns of names that it may have declared
    exports: list[str] = field(default_factory=list)  # patterns too
    derivations: list[Derivation] = field(default_factory=list)
    receivers: set[str] = field(default_factory=set)  # names that it treats as derivations
    concludes: bool = False
    is_guard: bool = False  # an `assert` or a `raise`: what comes after it relies on it


def losses_of(statement: ast.stmt, namespace: Namespace) -> Losses:
    losses = Losses(names={*_bound(statement)})
    losses.is_guard = any(isinstance(n, ast.Assert | ast.Raise) for n in ast.walk(statement))
    _Reader(losses, statement, namespace, set()).read()
    return losses


class _Reader:
    """Reads a statement, or a function of the scripts that it calls."""

    def __init__(
        self, losses: Losses, code: ast.AST, namespace: Namespace, seen: set[FunctionType]
    ) -> None:
        self._losses, self._code, self._namespace, self._seen = losses, code, namespace, seen
        self._varying = {*_bound(code)}

    def read(self) -> None:
        for node in ast.walk(self._code):
            match node:
                case ast.Name(name) if isinstance(work := self._namespace.get(name), Derivation):
                    self._losses.derivations += [work] * isinstance(node.ctx, ast.Load)
                case ast.Subscript(ast.Name(name), _, ast.Store() | ast.Del()):
                    self._changed(name)
                case ast.Attribute(ast.Name(name), _, ast.Store() | ast.Del()):
                    self._losses.names.add(name)
                case ast.Call(function) if isinstance(
                    helper := self._value(function), FunctionType
                ):
                    self._helper(helper, node)
                case ast.Call(ast.Attribute(receiver, method)):
                    self._method(receiver, method, _first_argument(node))

    def _method(self, receiver: ast.expr, method: str, first: ast.expr | None) -> None:
        losses = self._losses
        losses.concludes |= method == "conclude"
        if isinstance(receiver, ast.Name) and method not in _ONLY_READ:
            self._changed(receiver.id)
            losses.receivers |= {receiver.id} if hasattr(Derivation, method) else set()
        if method == "define":
            self._defined(receiver, first)
        elif method in ("symbol", "export", "export_simulation"):
            name = self._pattern(first)
            losses.awaited |= {*self._texts()} if name == EVERYTHING else {name}
            if "*" not in name:
                losses.definitions.append((None, name + "()" * (method != "symbol")))
            losses.exports += [name] * (method != "symbol")
            losses.awaited |= {f"{name}_*"} if method == "export_simulation" else set()

    def _defined(self, receiver: ast.expr, subject: ast.expr | None) -> None:
        if isinstance(receiver, ast.Call) or getattr(receiver, "id", "") in self._varying:
            return  # the section is new, and lost with the statement
        match subject:
            case ast.Call(ast.Attribute(_, "symbol")):
                # Of the symbols that a loop declares, only the present one lacks its definition.
                name = _first_argument(subject)
                text = self._namespace.get(name.id) if isinstance(name, ast.Name) else None
                key = text if isinstance(text, str) else self._pattern(name)
            case _:
                key = self._pattern(subject)
        head, bracket, _ = key.partition("(")
        key = EVERYTHING if "*" in head else head.strip() + "()" * bool(bracket)
        if isinstance(section := self._value(receiver), Section):
            self._losses.definitions.append((section, key))
        elif key != EVERYTHING:
            self._losses.definitions.append((None, key))

    def _helper(self, function: FunctionType, call: ast.Call) -> None:
        package = str(self._namespace["__name__"]).partition(".")[0]
        if function in self._seen or function.__module__.partition(".")[0] != package:
            return
        with suppress(OSError, SyntaxError, TypeError):  # a lambda, or a call that does not fit
            (definition,) = ast.parse(textwrap.dedent(inspect.getsource(function))).body
            keywords = {k.arg: self._value(k.value) for k in call.keywords if k.arg}
            given = inspect.signature(function).bind_partial(
                *map(self._value, call.args), **keywords
            )
            body = ast.Module(getattr(definition, "body", []), [])
            namespace = function.__globals__ | given.arguments
            _Reader(self._losses, body, namespace, {*self._seen, function}).read()

    def _changed(self, name: str) -> None:
        if isinstance(self._namespace.get(name), list | dict | set | sympy.MutableDenseMatrix):
            self._losses.names.add(name)

    def _value(self, node: ast.expr | None) -> Any:
        """None unless it is plain without running anything."""
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name) if name not in self._varying:
                return self._namespace.get(name)
            case ast.Attribute(owner, name) if isinstance(module := self._value(owner), ModuleType):
                return vars(module).get(name)
        return None

    def _pattern(self, node: ast.expr | None) -> str:
        """A name, with * for each part that is not known."""
        match node:
            case ast.JoinedStr(parts):
                return "".join(map(self._pattern, parts))
            case ast.FormattedValue(value):
                return self._pattern(value)
        value = self._value(node)
        return str(value) if isinstance(value, str | sympy.Symbol) else EVERYTHING

    def _texts(self) -> Iterator[str]:
        for node in ast.walk(self._code):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from [node.value] * node.value.isidentifier()


def _first_argument(call: ast.Call) -> ast.expr | None:
    return next(iter([*call.args, *(k.value for k in call.keywords if k.arg == "name")]), None)


def _bound(node: ast.AST) -> Iterator[str]:
    """The names that it assigns in its own scope."""
    match node:
        case ast.Name(name, ast.Store() | ast.Del()):
            yield name
        case ast.alias(name, renamed):
            yield renamed or name.partition(".")[0]
        case ast.FunctionDef(name) | ast.ClassDef(name):
            yield name
        case _ if not isinstance(node, _OWN_SCOPE):
            for child in ast.iter_child_nodes(node):
                yield from _bound(child)
