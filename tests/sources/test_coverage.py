"""The committed audits are complete. `fishproof build --check` shows that they are current."""

import json

import pytest


def numbered(last, prefix=""):
    return [f"{prefix}{number}" for number in range(1, last + 1)]


CADIMA = {1: (1, 2), 2: (1, 5), 3: (1, 1), 4: (1, 2), 5: (1, 3), 6: (0, 3), 7: (0, 5)}
CADIMA |= {8: (1, 5), 9: (1, 5)}
LABELS = {
    "fletcher1978": [*numbered(19), "1a", "Table 1"],
    "cadima_pinho": [f"{s}.{i}" for s, (a, b) in CADIMA.items() for i in range(a, b + 1)]
    + [*"ABCD"],
    "thompson1993": [*numbered(38), *numbered(24, "A"), "Table 1", "Table 2"],
    "schaefer1954": [*numbered(22), "Table 1"],
}


@pytest.fixture(scope="module")
def claims(root):
    files = sorted(root.glob("reports/*.json"))
    return [claim for file in files for claim in json.loads(file.read_text())["claims"]]


def test_all_numbered_items_have_a_verdict(claims):
    wanted = {(source, label) for source, labels in LABELS.items() for label in labels}
    assert len(wanted) == 145
    assert wanted <= {(claim["source"], claim["label"]) for claim in claims}
    assert "undecided" not in {claim["verdict"] for claim in claims}
    assert len({claim["id"] for claim in claims}) == len(claims)


def test_only_numbers_and_one_bound_are_merely_supported(claims):
    unproved = [
        c for c in claims if c["verdict"] == "supported" and "computed as" not in c["reason"]
    ]
    assert [(c["source"], c["label"]) for c in unproved] == [("thompson1993", "Figure 1")]


def test_every_refutation_is_of_a_printed_form_and_is_repaired(claims):
    refuted = [claim for claim in claims if claim["verdict"] == "refuted"]
    assert all(c["printed"] and c["repairs"] and c["counterexample"] is not None for c in refuted)
    found = {(claim["source"], claim["label"]) for claim in refuted}
    assert {("cadima_pinho", "7.2"), ("cadima_pinho", "8.2"), ("thompson1993", "21")} <= found
    assert [claim["title"] for claim in refuted if claim["label"] == "Table 1"] == [
        "1926, start",
        "1928, start",
        "1936, mean",
        "1944, mean",
        "1945, equilibrium catch",
    ]


def test_a_reconstructed_claim_has_no_printed_form(claims):
    assert all((c["printed"] is None) == (c["reading"] == "reconstructed") for c in claims)
