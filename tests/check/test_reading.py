import pytest

from fishproof import InputError
from fishproof.textfiles import decoded, read_bytes

SAMPLE = "# première\nlet g = x²\n\ng·2 = 2x² where x > 0\n"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("let g = n/(n - 1) where n > 1\ng > 1", "n/(n - 1) > 1 where n > 1"),
        ("let H(B) = log(B) where B > 0\nH(2*x) = 1", "log(2*x) = 1 where 2*x > 0"),
        ("let P = r*B\nlet B = K/2\nP = 1", "r*(K/2) = 1"),
        ("let B = t^2\n\\frac{dB}{dt} = 2t", "diff(t**2, t) = 2*t"),
        ("let \\gamma = \\frac{a}{b}\ngamma = 1", "a/b = 1"),
        ("let a = 1\nlet a = 2\na = 2", "2 = 2"),
        ("\\begin{align}\na &= b \\\\\n  &= c % so\n\\end{align}", "a = b = c"),
    ],
)
def test_lines_build_on_earlier_ones(readings, text, meaning):
    (found,) = readings(text)
    assert str(found.claim) == meaning


def test_a_name_whose_let_failed_is_no_free_symbol(readings):
    first, second, third = readings("let z = 1 +\nz = 1\ny = y")
    assert first.error.line == 1
    assert "line 1 has an error" in second.error.cause
    assert third.claim


def test_a_let_of_no_name_spoils_no_other_line(readings):
    first, second = readings("let 2 w = 1\n2*x = x + x")
    assert first.error
    assert second.claim


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("e*pi = x", ["x"]),
        ("e*pi = 1 where 0 < e < 1", ["e"]),
        ("x > 1 where e < x < pi", ["x"]),
        ("E*I*N*S*Q = gamma*beta*lambda", ["E", "I", "N", "Q", "S", "beta", "gamma", "lambda"]),
    ],
)
def test_which_names_are_symbols(reading, text, names):
    assert reading(text).claim.names == names


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x" + " + x" * 3000 + " = 1", "10000 characters"),
        ("(" * 51 + "x" + ")" * 51 + " = 1", "nested past the limit of 50"),
        ("-" * 5000 + "x = 1", "nested past the limit of 120"),
        ("x^" * 200 + "x = 1", "nested past the limit of 120"),
        ("9" * 1001 + " = x", "1000 digits"),
        ("1e1000 = x", "limit of 999"),
        ("9**9**9 = x", "limit on numbers"),
        ("2**2**2**2**2**2 = x", "limit on numbers"),
        ("factorial(10**7) = x", "limit on numbers"),
        ("let f(x) = x*x\n" + "f(" * 40 + "y" + ")" * 40 + " = 1", "5000 parts"),
        ("".join(f"let a{n} = a{n + 1}*a{n + 1}\n" for n in range(30)) + "a0 = 1", "5000 parts"),
        ("let a = b\nlet b = a + 1", "in terms of itself"),
    ],
    ids=lambda value: value[:20],
)
def test_limits_are_named(reading, text, cause):
    assert cause in reading(text).error.cause


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_is_read_however_it_was_saved(readings, tmp_path, encoding, ending):
    path = tmp_path / "claims.txt"
    path.write_bytes(SAMPLE.replace("\n", ending).encode(encoding))
    text, guess = decoded(read_bytes(path), None)
    (found,) = readings(text)
    assert (found.line.number, str(found.claim)) == (4, "x**2*2 = 2*x**2 where x > 0")
    assert bool(guess) == (encoding == "cp1252")


def test_another_code_page_can_be_named(reading, tmp_path):
    path = tmp_path / "claims.txt"
    path.write_bytes("\N{GREEK SMALL LETTER LAMDA} = 1".encode("cp1253"))
    assert str(reading(decoded(read_bytes(path), "cp1253")[0]).claim) == "lambda = 1"
    with pytest.raises(InputError, match="not a known text encoding"):
        decoded(read_bytes(path), "nothing")
