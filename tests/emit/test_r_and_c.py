"""The R and C targets, run for real against mpmath."""

import json

import pytest

from fishproof.build.workspace import Workspace
from fishproof.claims import Simulation
from fishproof.emit.reference import reference, relative_error, worst_error
from fishproof.emit.samples import is_slow, samples


@pytest.fixture(scope="module")
def vectors(root):
    """Some of the cross-check's points for every bundled formula, with their exact values."""
    workspace, found = Workspace.at(root), {}
    for script in map(workspace.run, workspace.source_names()):
        for export in script.source.exports:
            if not isinstance(export, Simulation):
                points = samples(export)[:: 17 if is_slow(export) else 7]
                exact = [reference(export.references[0], point) for point in points]
                found[f"{script.source.name}_{export.name}"] = export, points, exact
    return found


@pytest.mark.parametrize(
    ("runner", "path"), [("in_c", "c/fishformulas.h"), ("in_r", "r/fishformulas.R")]
)
def test_every_bundled_formula_is_accurate(request, root, vectors, runner, path):
    calls = [(name, [p.values() for p in points]) for name, (_, points, _) in vectors.items()]
    values = iter(request.getfixturevalue(runner)((root / "generated" / path).read_text(), calls))
    for name, (export, points, exact) in vectors.items():
        errors = [
            (relative_error(next(values), x), p, x) for p, x in zip(points, exact, strict=True)
        ]
        worst, where = worst_error(export, errors, export.error_limit or 16)
        assert where is None, (name, worst)


@pytest.mark.parametrize(("runner", "target"), [("in_c", "c"), ("in_r", "r")])
def test_printer_traps(request, emit, runner, target):
    text = "f(lambda, gamma, c, double, pi) = cbrt(lambda)*gamma + c*10**30 + double*pi - (-1/2)^2"
    code, _ = emit(text, target)
    calls = [("f", [(-8, 3, 0, 1, 2), (0, 0, 3, 0, 0)])]
    assert request.getfixturevalue(runner)(code, calls) == [-4.25, 3 * 1e30]


def test_outside_the_domain_c_gives_nan_and_r_an_error(root, in_c, tool, run):
    (value,) = in_c(
        (root / "generated/c/fishformulas.h").read_text(), [("fletcher1978_gamma", [[-1]])]
    )
    assert value != value
    script = f"""source({json.dumps(str(root / "generated/r/fishformulas.R"))})
    cat(tryCatch(fletcher1978_gamma(c(2, -1)), error = conditionMessage), "")
    x <- fletcher1978_gamma(c(a = 2L, b = NA))
    cat(names(x), x, length(fletcher1978_gamma(numeric(0))))"""
    expected = "n = -1 is outside the domain, which needs n > 0 a b 4 NA 0"
    assert run(tool("Rscript"), "--vanilla", "-e", script) == expected
