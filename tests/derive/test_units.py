import pytest

from fishproof import Paper
from fishproof.derive.paper import source_of
from fishproof.verify.findings import claims_of, conclude
from fishproof.verify.verdict import verify


@pytest.mark.parametrize(
    ("premise", "where", "verdict"),
    [
        ("G = r*B*(1 - B/K)", "", "definition"),
        ("G = r*B*(1 - B)", "", "refuted"),
        ("G = r*K*exp(-t)", "", "refuted"),
        ("diff(B, t) = r*B*(log(K) - log(B))", "", "definition"),
        ("diff(B, t) = r", "", "refuted"),
        ("G = a*B**n", "", "definition"),
        ("G = r*B**n", "", "refuted"),
        # A value that is not real is no fault of its units.
        ("G = r*sqrt(B*(K - B))", "", "definition"),
        ("G = r*sqrt(B*(K - B))", "B > K", "definition"),
        ("G = r*sqrt(K - B)", "", "refuted"),
        # Units that the formula does not show are never held against it.
        ("G = 0.2*B", "", "definition"),
        ("G = unknown*B", "", "definition"),
        ("G = B*exp(-t)", "t = 1", "definition"),
    ],
)
def test_a_dimensionally_wrong_premise_is_refuted(premise, where, verdict):
    paper = Paper("demo", title="Demo")
    units = {"G": "mass/time", "B": "mass", "K": "mass", "r": "1/time", "t": "time", "n": "1"}
    for name, unit in (units | {"a": "mass**(1 - n)/time", "unknown": ""}).items():
        paper.symbol(name, name, unit=unit, where=f"{name} > 0")
    paper.section(where=where).given("1", "Growth", premise)
    (entry,) = source_of(paper).entries
    result = conclude(entry, {claim: verify(claim) for claim in claims_of(entry)}).result
    assert result.verdict == verdict
    assert ("dimensionally wrong" in result.reason) == (verdict == "refuted")
