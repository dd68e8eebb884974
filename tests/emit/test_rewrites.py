import pytest

from fishproof.emit.stabilise.rules import OF_ONE_PART, OF_TWO_TERMS, PLAIN_CURES
from fishproof.emit.stabilise.series import guarded_series
from fishproof.notation.parser import parse
from fishproof.notation.tree import call
from fishproof.numeric.balls import Outcome, approximate, compare
from fishproof.numeric.points import Domain, generic, plain


@pytest.mark.parametrize(("pattern", "replacement"), [*PLAIN_CURES, *OF_TWO_TERMS, *OF_ONE_PART])
def test_a_rule_keeps_the_value_wherever_both_sides_are_real(claim, pattern, replacement):
    rule = claim(f"{pattern} = {replacement}")
    domain, compared = Domain(rule.names, ()), 0
    for point in (*domain.sample(60, generic), *domain.sample(20, plain)):
        if all(approximate(side, point) for side in rule.relation.args):
            assert compare(rule.relation, point) is not Outcome.FAILS, point
            compared += 1
    assert compared >= 5


def test_a_series_starts_after_the_terms_that_cancel():
    order, form = guarded_series(parse("w - sin(w)"))[0]
    assert order == 3
    assert float(approximate(form, {"w": parse("0")})[0]) == 1 / 6
    gap = call("+", form, parse("-(w - sin(w))/w**3"))
    assert abs(approximate(gap, {"w": parse("0.99")})[0]) < 2e-17


@pytest.mark.parametrize("text", ["1/w", "sqrt(w)", "log(w)", "abs(w)"])
def test_there_is_no_series_at_a_true_singularity(text):
    assert guarded_series(parse(text)) == []
