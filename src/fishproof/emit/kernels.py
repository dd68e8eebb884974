"""Private functions that take checked arrays and only compute."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fishproof.emit.python import Code, applied, identifier, python_code
from fishproof.emit.stabilise import stabilise
from fishproof.notation.definitions import Definition, unfold, used_definitions
from fishproof.notation.tree import Call, Formula, Name, free_names, rebuild

_INNER = {"integrate": "integrand", "root": "equation"}


@dataclass(frozen=True)
class Kernel:
    name: str
    arguments: Sequence[str]
    steps: Sequence[tuple[str, Code | str]]
    result: Code | str


def kernels(
    name: str,
    arguments: Sequence[str],
    results: Sequence[Formula],
    definitions: Sequence[Definition],
) -> Iterator[Kernel]:
    """The kernel for some formulas, then one for each integrand or equation inside them."""
    table = {
        d.name: d._replace(body=stabilise(d.body)) for d in definitions if d.name not in arguments
    }
    results = list(map(stabilise, results))
    solvers: dict[Formula, Code] = {}
    inner: list[Kernel] = []
    steps: dict[str, Code | str] = {}

    def prepare(formula: Formula) -> Formula:
        """Writes the steps and inner kernels that the formula needs."""
        match formula:
            case Name(local) if local in table and local not in steps:
                steps[local] = python_code(prepare(table[local].body), solvers)
            case Call(head, (body, Name(variable), *ends)) if head in _INNER:
                if formula not in solvers:
                    varying = {
                        key: d
                        for key, d in table.items()
                        if variable in free_names(unfold(d.body, table))
                    }
                    # What does not vary is computed once, out here.
                    passed = sorted(free_names(unfold(body, varying)) - {variable})
                    given = [python_code(prepare(f), solvers) for f in (*ends, *map(Name, passed))]
                    function = f"{name}_{_INNER[head]}{len(solvers) or ''}"
                    needed = used_definitions([body], varying)
                    inner.extend(kernels(function, [variable, *passed], [body], needed))
                    solvers[formula] = applied(f"rt.{head}", [function, *given])
            case _:
                rebuild(formula, prepare)
        return formula

    coded = [python_code(prepare(result), solvers) for result in results]
    named = [(identifier(local), code) for local, code in steps.items()]
    if named and coded == [named[-1][0]]:
        coded = [named.pop()[1]]
    result = coded[0] if len(coded) == 1 else applied("", coded)
    yield Kernel(name, list(map(identifier, arguments)), named, result)
    yield from inner
