import pytest

from fishproof import InputError

NEGATIVE = "paper.define(x, a - b)"
GIVEN = "g = paper.given('0', 'Premise', 'w = sqrt(x**2)')"


@pytest.mark.parametrize(
    ("before", "value", "true", "false"),
    [
        (NEGATIVE, "sqrt(x**2)", "abs(a - b)", "a - b"),
        (NEGATIVE, "Max(x, 0) - x", "max(b - a, 0)", "0"),
        (f"{NEGATIVE}; paper.define(w, Abs(x))", "'w'", "abs(a - b)", "a - b"),
        (f"{GIVEN}; {NEGATIVE}", "g", "abs(a - b)", "a - b"),
        ("", "work.substitute(Abs(x), {x: -r})", "r", "-r"),
        (GIVEN, "work.substitute(g, {x: a})", "abs(a)", "a"),
        ("", "work.substitute(Piecewise((1, x > 0), (0, True)), {x: 0})", "0", "1"),
        ("", "work.limit(Abs(x)/x, x, 0, '-')", "-1", "1"),
        ("", "work.limit(sqrt(x**2)/(x + 1), x, -oo)", "-1", "1"),
        ("", "work.limit(Abs(x), x, -2)", "2", "-2"),
        ("", "work.integrate(Abs(x), (x, -1, 1))", "1", "0"),
        ("", "Integral(Abs(x), (x, -1, 1))", "1", "0"),
        ("f = paper.define('f(x)', Abs(x))", "f(-2)", "2", "-2"),
        ("paper.define(w, Abs(x)); f = paper.define('f(x)', 'w')", "'f(-2)'", "2", "-2"),
        ("f = paper.export('f', 'Size.', Abs(x), args=[x])", "f(a)", "abs(a)", "a"),
        (
            "first = paper.derive('0', 'Earlier'); v = first.substitute(Abs(x), {x: -2}); "
            "first.conclude()",
            "v",
            "2",
            "-2",
        ),
    ],
)
def test_a_sign_that_no_longer_holds_neither_proves_nor_accuses(
    derived, before, value, true, false
):
    for printed in (true, false):
        result = derived(value, printed, before=before)
        assert result.verdict == "undecided"
        assert "SymPy takes x > 0 for granted" in result.reason


@pytest.mark.parametrize(
    ("before", "value", "true"),
    [
        # The sign played no part.
        (NEGATIVE, "r*x**2", "r*(a - b)**2"),
        ("paper.define(x, 10**6 - r)", "2*x", "2*(10**6 - r)"),
        ("", "work.substitute(x**2 + x, {x: -r})", "r**2 - r"),
        ("", "work.substitute(sqrt(x**2) + r, {x: 0})", "r"),
        ("", "work.limit(sin(x)/x, x, 0)", "1"),
        ("", "work.integrate(x**2, (x, -1, 1))", "2/3"),
        ("f = paper.define('f(x)', x**3)", "f(-2)", "-8"),
        # The sign holds.
        ("paper.define(x, a**2 + 1)", "sqrt(x**2)", "a**2 + 1"),
        ("", "work.limit(Abs(x)/x, x, 0, '+')", "1"),
        ("", "work.integrate(Abs(x), (x, 0, r))", "r**2/2"),
        # The engine reads the text, and leaves the sign out.
        (NEGATIVE, "paper.given('0', 'Premise', 'w = sqrt(x**2)')", "abs(a - b)"),
        ("", "work.substitute('abs(x)', {x: -r})", "r"),
        ("", "work.limit('abs(x)/x', x, 0, '-')", "-1"),
        ("", "work.integrate('sqrt(x**2)', (x, -1, 1))", "1"),
        ("", "paper.unfold('integrate(abs(x), (x, -1, 1))')", "1"),
    ],
)
def test_a_sound_result_keeps_its_verdict(derived, before, value, true):
    assert derived(value, true, before=before).verdict == "proved"
    assert derived(value, f"{true} + 1", before=before).verdict == "refuted"


def test_a_script_that_fails_without_the_sign_keeps_the_check(derived):
    needs_it = f"(root,) = solve(x**2 - 4, x); {NEGATIVE}"
    assert derived("sqrt(x**2)", "a - b", before=needs_it).verdict == "undecided"
    assert derived("sqrt(x**2)", "a - b", "a > b", needs_it).verdict == "proved"
    assert derived("'abs(x)'", "abs(a - b)", before=needs_it).verdict == "proved"


def test_no_function_is_generated_from_a_false_sign(run):
    with pytest.raises(InputError, match="the function f would be wrong"):
        run(NEGATIVE, "paper.export('f', 'Size.', sqrt(x**2), args=[a, b])")


def test_a_reason_names_the_derivations_own_sign(derived):
    before = (
        "first = paper.derive('0', 'Other'); first.substitute(Abs(r), {r: -K}); first.conclude()"
    )
    assert (
        "x reaches -1" in derived("work.integrate(Abs(x), (x, -1, 1))", "0", before=before).reason
    )
