import subprocess
import sys
from itertools import islice

import pytest
from benchmarks.known_truth.audit import doubts
from benchmarks.known_truth.families import FAMILIES, generate
from benchmarks.known_truth.runner import Score, cases_of


def test_no_verdict_is_wrong_and_most_claims_are_decided():
    score, pairs = Score(), 120
    score.judge([*cases_of(islice(generate(seed=0), pairs))], timeout=4)
    assert score.wrong == []
    assert score.total(True, "proved") >= 0.4 * pairs
    assert score.total(False, "refuted") >= 0.4 * pairs
    assert len(score.unread) <= 0.1 * pairs


@pytest.mark.parametrize("family", FAMILIES)
def test_the_labels_agree_with_numbers(family):
    for _, twins in islice(generate(0, [family]), 3):
        assert [*doubts(twins)] == []


@pytest.mark.parametrize("family", FAMILIES)
def test_a_true_claim_labelled_false_is_noticed(family):
    _, twins = next(generate(0, [family]))
    assert any(doubts(twins._replace(false=twins.true)))


def test_the_oracle_imports_nothing_from_the_checker(root):
    modules = "sys, benchmarks.known_truth.audit, benchmarks.known_truth.families"
    program = f"import {modules}; sys.exit('fishproof' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], cwd=root, check=True)
