"""Every row of the stabiliser's tables, and its series."""

import pytest

from fishproof.claims import Claim
from fishproof.emit.stabilise import rules
from fishproof.emit.stabilise.proving import is_proved, where_real
from fishproof.emit.stabilise.rules import parsed
from fishproof.emit.stabilise.series import guarded_series
from fishproof.notation.definitions import Definition, unfold
from fishproof.notation.parser import parse, parse_conditions
from fishproof.notation.tree import call, links, minus, substitute, walk
from fishproof.numeric.balls import Outcome, approximate, compare
from fishproof.numeric.points import Domain, generic, plain

TABLES = (*rules.OF_TWO_TERMS.values(), *rules.OF_ONE_PART.values(), rules.LOGARITHMS.values())
ROWS = [*rules.PLAIN_CURES, rules.STIRLING, *(row for table in TABLES for row in table)]
FORKS = {
    f"{name}()": Definition(
        name,
        ("a", "b")[: 1 + ("b" in fork.body.replace("abs", ""))],
        parsed(fork.exact or fork.body),
    )
    for name, fork in rules.FORKS.items()
}


def as_claim(left, right, where):
    relation = call("=", left, unfold(right, FORKS))
    return Claim(relation, tuple(links(*parse_conditions(where))))


def is_real_in_every_part(formula, point):
    return all(approximate(part, point) for part in walk(formula))


def sampled(claim):
    """Wherever the left side is real, so is the right, and they agree."""
    (left, right), compared = claim.relation.args, 0
    domain = Domain(claim.names, claim.conditions)
    for point in (*domain.sample(30, generic), *domain.sample(20, plain)):
        # Where a = b, balls cannot tell that f(a) - f(b) is zero.
        if is_real_in_every_part(left, point) and len({*point.values()}) == len(point):
            assert approximate(right, point), point
            assert compare(claim.relation, point, (256,)) is not Outcome.FAILS, point
            compared += 1
    assert compared >= 5


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row.pattern} = {row.replacement}")
def test_a_rule_keeps_the_value_under_its_conditions(row):
    sampled(as_claim(parsed(row.pattern), parsed(row.replacement), row.where))


@pytest.mark.parametrize("row", rules.CHORDS.values(), ids=rules.CHORDS)
def test_a_chord_joins_two_values_of_its_function(row):
    rise = minus(parsed(row.pattern), substitute(parsed(row.pattern), {"a": parse("b")}))
    chord = substitute(call("*", parse("d"), parsed(row.replacement)), {"d": parse("a - b")})
    sampled(as_claim(rise, chord, row.where))


@pytest.mark.parametrize("row", rules.OF_TWO_TERMS[rules.CONJUGATE][:3])
def test_a_conjugate_is_proved_only_under_its_conditions(row):
    claim = as_claim(parsed(row.pattern), parsed(row.replacement), row.where)
    assert is_proved(claim.relation, (*claim.conditions, *where_real(parsed(row.pattern))))
    assert not is_proved(claim.relation, claim.conditions[-1:])


@pytest.mark.parametrize(
    ("a", "b"), [("0", "0.299"), ("-0.1", "0.27"), ("1", "-0.149"), ("29", "0.00999")]
)
def test_the_quadrature_for_erf_is_exact_to_rounding_at_its_guard(a, b):
    fork = rules.FORKS["erf_rise"]
    ratio = call("/", unfold(parsed(fork.body), FORKS), parse("erfc(a) - erfc(a + b)"))
    assert 0 < abs(approximate(ratio, {"a": parse(a), "b": parse(b)})[0] - 1) < 3e-16


def test_a_series_starts_after_the_terms_that_cancel():
    order, fork = guarded_series(parse("a - sin(a)"))[0]
    assert order == 3
    assert float(approximate(parse(fork.body), {"a": parse("0")})[0]) == 1 / 6
    gap = minus(parse(fork.body), parse(fork.exact))
    assert 0 < abs(approximate(gap, {"a": parse("0.99")})[0]) < 2e-17


@pytest.mark.parametrize("text", ["1/a", "sqrt(a)", "log(a)", "abs(a)", "sin(a)/(1 - 20*a)"])
def test_there_is_no_series_at_or_near_a_true_singularity(text):
    assert guarded_series(parse(text)) == []


def test_a_series_is_not_used_where_the_formula_has_left_it():
    guards = [
        fork.body.split(",")[0] for _, fork in guarded_series(parse("asin(sin(2*a)) - 2*sin(a)"))
    ]
    assert guards == ["if(abs(a) < 0.5", "if(abs(a) < 0.25"]
