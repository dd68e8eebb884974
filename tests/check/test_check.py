import json
import subprocess
import sys
from pathlib import Path

import pytest

from fishproof import InputError, check_claims, check_file
from fishproof.check import batch
from fishproof.cli.verdicts import check_summary

CLAIMS = Path(__file__).parent / "claims"


def run(*arguments, given=None):
    command = [sys.executable, "-m", "fishproof", "check", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, input=given)
    assert "Traceback" not in done.stderr
    return done


@pytest.mark.parametrize("name", ["true", "latex"])
def test_the_true_examples_are_proved(name):
    found = check_file(CLAIMS / f"{name}.txt")
    assert found["ok"]
    assert {claim["verdict"] for claim in found["claims"]} == {"proved"}


def test_the_false_examples_are_refuted_and_their_repairs_hold():
    claims = check_file(CLAIMS / "false.txt")["claims"]
    assert {claim["verdict"] for claim in claims} == {"refuted"}
    repairs = [repair for claim in claims for repair in claim["repairs"]]
    assert len(repairs) > len(claims)
    assert check_claims("\n".join(repairs))["ok"]


@pytest.fixture(scope="module")
def mixed():
    lines = [
        r"\frac{1}{2}a/bc = \frac{ac}{2b}",
        "ab = a*b",
        "foo(x) + foo(x) = 2*foo(x)",
        "foo(x) < 1",
        "x = 1 where x > 1, x < 0",
        "x = (",
        "1/3 = 0.333",
        "B*x = x*B where b > 0",
    ]
    return check_claims("\n".join(lines))["claims"]


def test_a_claim_that_holds_under_another_reading_is_not_accused(mixed):
    assert (mixed[0]["verdict"], mixed[0]["counterexample"]) == ("undecided", None)
    assert "1/2*a/b*c = a*c/(2*b), which is proved" in mixed[0]["notes"][0]


def test_text_notation_has_one_reading_but_gives_a_hint(mixed):
    assert mixed[1]["verdict"] == "refuted"
    assert "a*b = a*b, which is proved" in mixed[1]["notes"][0]


def test_an_unknown_function_is_never_the_ground_of_a_refutation(mixed):
    assert [claim["verdict"] for claim in mixed[2:4]] == ["proved", "undecided"]
    assert "unsupported function" in mixed[3]["reason"]


def test_an_empty_domain_and_a_bad_line_are_reported_in_their_places(mixed):
    assert [claim["line"] for claim in mixed] == list(range(1, 9))
    assert (mixed[4]["verdict"], mixed[5]["verdict"]) == ("undecided", "undecided")
    assert "empty" in mixed[4]["reason"]
    assert mixed[5]["error"] == {"line": 6, "column": 5, "cause": "this bracket is never closed"}


def test_likely_slips_get_a_note(mixed):
    assert "decimals are exact" in mixed[6]["notes"][0]
    assert "the conditions have b and the formula has B" in mixed[7]["notes"][0]


def test_a_slow_line_loses_no_other_result():
    slow = "integrate(integrate(integrate(sin(x*y*z), (x, 0, 9)), (y, 0, 9)), (z, 0, 9)) = 1"
    first, second = check_claims(f"{slow}\nx = x", timeout=5)["claims"]
    assert "time limit" in first["reason"]
    assert second["verdict"] == "proved"


def test_a_very_deep_pole_loses_no_other_result():
    done = run("-f", "-", given="1/product(x, (k, 1, 500)) = x**(-500)\nx = x")
    assert done.stdout.endswith("2 proved\n")


def test_a_fault_in_one_record_loses_no_other(monkeypatch):
    def fail_on_a_counterexample(result):
        if result.counterexample:
            raise RecursionError

    monkeypatch.setattr(batch, "counterexample_record", fail_on_a_counterexample)
    first, second = check_claims("x = x + 1\nx = x")["claims"]
    assert (first["verdict"], second["verdict"]) == ("undecided", "proved")
    assert "RecursionError" in first["reason"]


def test_a_fault_in_printing_one_line_loses_no_other(mixed):
    damaged = {**mixed[1], "changes": None}
    assert "2 proved" in check_summary({"claims": [damaged, mixed[2], mixed[2]]})


def test_no_claim_is_an_error():
    with pytest.raises(InputError, match="no claim"):
        check_claims("# nothing\nlet a = 1")


def test_the_change_is_marked():
    done = run("(a + b)^2 = a^2 - 2*a*b + b^2")
    assert done.returncode == 1
    repair, marks = (line[13:] for line in done.stdout.splitlines()[3:5])
    assert repair == "(a + b)**2 = a**2 + 2*a*b + b**2"
    assert marks == " " * repair.index("+ 2") + "^"


def test_a_claim_may_start_with_a_minus_sign():
    done = run("-log(f) < 0 where f > 1", "--json")
    assert done.returncode == 0
    assert json.loads(done.stdout)["claims"][0]["verdict"] == "proved"


def test_a_bad_line_gives_status_2_and_a_pointer(tmp_path):
    marker = tmp_path / "ran"
    done = run("-f", "-", "--json", given=f"x = x\nx = @ open('{marker}', 'w')")
    assert done.returncode == 2
    assert [claim["verdict"] for claim in json.loads(done.stdout)["claims"]] == [
        "proved",
        "undecided",
    ]
    assert "line 2, column 5" in done.stderr
    assert done.stderr.endswith("\n      ^\n")
    assert not marker.exists()


@pytest.mark.parametrize("arguments", [(), ("x = x", "-f", "a"), ("-f", "missing.txt")])
def test_bad_usage(arguments):
    assert run(*arguments).returncode == 2


def test_an_order_of_magnitude_does_not_cancel():
    assert check_claims(r"\Theta(n^2) - \Theta(n^2) = 0")["claims"][0]["verdict"] == "undecided"


def test_no_repair_repeats_a_condition():
    (found,) = check_claims("diff(a + a**2, a) = 0 where a = 0")["claims"]
    assert found["verdict"] == "refuted"
    assert not any(repair.startswith("a = 0") for repair in found["repairs"])
