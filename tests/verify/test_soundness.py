"""Seeded searches for the two worst faults: a false proof and a false accusation."""

import random
from contextlib import suppress

import pytest

from fishproof.claims import Claim
from fishproof.notation.tree import call, heads
from fishproof.numeric.balls import Outcome
from fishproof.verify.closed import in_closed_form
from fishproof.verify.evidence import gather, outcome_at
from fishproof.verify.proof.casework import prove_by_cases
from fishproof.verify.proof.signals import Pole, Unproved
from fishproof.verify.verdict import verify

DOMAINS = ["x > 0, y > 0", "0 < x < 1, y > x", "x > 1, y < 0", "x < y, y < 2", "x >= 0, y = 2*x"]
DOMAINS += ["x**2 + y**2 < 3"]
SHAPES = ["({} + {})", "({} - {})", "({}*{})", "({}/{})", "({}**{})", "exp({})", "log({})"]
SHAPES += ["sqrt({})", "abs({})"]
# Each holds for some signs of its parts, and fails for others.
LAWS = [
    "log({0}*{1}) = log({0}) + log({1})",
    "sqrt({0}**2) = {0}",
    "({0}*{1})**(1/2) = sqrt({0})*sqrt({1})",
    "({0}**2)**{1} = {0}**(2*{1})",
    "abs({0} + {1}) = abs({0}) + abs({1})",
    "{0} > {1}",
    "{0} >= 0",
    "{0}*{1} < {0}",
]
BRANCHES = [
    "asin(sin({0})) = {0}",
    "atan({0}) + atan({1}) = atan(({0} + {1})/(1 - {0}*{1}))",
    "sqrt((1 + cos({0}))/2) = cos({0}/2)",
    "LambertW({0}*exp({0})) = {0}",
    "acosh(cosh({0})) = {0}",
    "sqrt({0}**2 + 2*{0}*sqrt({1}) + {1}) = {0} + sqrt({1})",
    "{0}**2 + {1}**2 > 2*{0}*{1}",
    "{0}**2 + {1}**2 >= 3*{0}*{1}",
    "sin({0}) <= {0}",
]
ALWAYS = ["({0} + {1})**2 = {0}**2 + 2*{0}*{1} + {1}**2", "exp({0} - {1}) = exp({0})/exp({1})"]
ALWAYS += ["sin({0})**2 + cos({0})**2 = 1 + 0*{1}", "abs({0} + {1}) <= abs({0}) + abs({1})"]


def expression(generator, depth, shapes=SHAPES):
    if depth == 0 or generator.random() < 0.2:
        return generator.choice(["x", "y", "x", "y", "1", "2"])
    parts = [expression(generator, depth - 1, shapes) for _ in range(2)]
    return generator.choice(shapes).format(*parts)


@pytest.mark.parametrize(
    ("seed", "laws", "depth"),
    [*((n, LAWS, 2) for n in range(4)), (4, BRANCHES, 1), (5, BRANCHES, 0)],
)
def test_what_the_prover_accepts_never_fails_numerically(claim, seed, laws, depth):
    generator, proved = random.Random(seed), 0
    for _ in range(60):
        law = generator.choice(laws).format(expression(generator, depth), expression(generator, 1))
        stated = claim(f"{law} where {generator.choice(DOMAINS)}")
        with suppress(Unproved):
            prove_by_cases(stated)
            outcomes = {outcome_at(stated.relation, point) for point in gather(stated, 2).failing}
            assert outcomes <= {Outcome.CLOSE}, str(stated)
            proved += 1
    assert proved >= 10


def test_an_identity_is_never_refuted(claim):
    generator, real = random.Random(0), ["({} + {})", "({}*{})", "({}/{})", "abs({})", "tanh({})"]
    for _ in range(40):
        law = generator.choice(ALWAYS).format(*(expression(generator, 2, real) for _ in range(2)))
        stated = claim(f"{law} where {generator.choice(DOMAINS)}")
        assert verify(stated, seconds_for_proof=1).verdict != "refuted", str(stated)


def test_an_exact_limit_agrees_with_the_numerical_one(claim):
    generator, agreed = random.Random(0), 0
    shapes = [*SHAPES, "atan({})", "tanh({})", "sin({})"]
    for _ in range(150):
        body = expression(generator, 3, shapes).replace("y", "(1/x)")
        link = claim(f"limit({body}, x, {generator.choice(['oo', '-oo', '0'])}) = 0").relation
        with suppress(Unproved, Pole):
            exact = in_closed_form(link, Claim(link), {}).args[0]
            outcome = outcome_at(call("=", link.args[0], exact), {})
            # An iterated logarithm grows too slowly to be seen.
            assert outcome is not Outcome.FAILS or "oo" in heads(exact), body
            agreed += outcome is Outcome.HOLDS
    assert agreed >= 60
