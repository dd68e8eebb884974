"""A premise is edited in a copy of a source, and the new code is compared with SciPy's answers."""

import ast
import json
import math
import subprocess
import sys

import pytest
from scipy import integrate, optimize

from fishproof.emit.crosscheck import load


@pytest.fixture
def rebuilt(tmp_path, edit):
    """Through the commands. To save time, the copy loses the functions after the `last`."""

    def run(*arguments):
        command = [sys.executable, "-m", "fishproof", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    def build(source, file, old, new, last=""):
        assert run("new", "mine", "--from", source).returncode == 0
        copy = tmp_path / "derivations/mine"
        edit(copy / file, old, new)
        if last:
            with (copy / "__init__.py").open("a") as settings:
                settings.write('SECTIONS = ("functions",)\n')
            (copy / "functions.py").write_text(cut_after(last, (copy / "functions.py").read_text()))
        done = run("build", "--keep-going", "--json")
        assert done.returncode == 1, done.stderr
        built = json.loads(done.stdout)
        assert (built["errors"], built["not_written"]) == ([], [])
        stored = json.loads((tmp_path / "reports/mine.json").read_text())
        failing = {claim["label"] for claim in stored["claims"] if claim["problem"]}
        return load(tmp_path / "generated/formulas", "mine"), failing

    return build


def cut_after(function, script):
    """Without the imports that only the rest needs."""
    body = ast.parse(script).body
    while f"export({function!r}" not in ast.unparse(body[-1]):
        body.pop()
    used = {node.id for part in body for node in ast.walk(part) if isinstance(node, ast.Name)}
    for part in (part for part in body if isinstance(part, ast.ImportFrom)):
        part.names = [alias for alias in part.names if (alias.asname or alias.name) in used]
    return "\n".join(ast.unparse(part) for part in body if getattr(part, "names", True))


def solved(rates, start, t, **options):
    return integrate.solve_ivp(rates, (0, t), start, "DOP853", rtol=1e-12, atol=1e-14, **options)


def peak(function, low, high):
    found = optimize.minimize_scalar(
        lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-12}
    )
    return found.x, -found.fun


def test_fletcher_with_twice_the_yield(rebuilt):
    f, failing = rebuilt("fletcher1978", "premises.py", '"Y_dot = F*B"', '"Y_dot = 2*F*B"', "t_lag")
    assert {"5", "16", "17"} <= failing
    assert not {"12", "13", "14"} & failing
    for n in (0.5, 1, 1 + 1e-9, 2, 3):
        check_fletcher(f, n, m=40, K=220)
    assert f.critical_mortality(1, 1, 2) == pytest.approx(2, rel=1e-14)
    assert f.biomass(1, 0.5, 2, 1, 1, 2) == pytest.approx(1 / 6, rel=1e-13)  # dB/dt = -4*B**2


def check_fletcher(f, n, m, K):
    def shape(B):
        x = math.log(B / K)
        return -B * (math.expm1((n - 1) * x) / (n - 1) if n != 1 else x)

    top, height = peak(shape, 1e-6, K)

    def net(B, F):
        return m * shape(B) / height - 2 * F * B

    def course(B0, F, t, **options):
        return solved(lambda _, y: [net(y[0], F), 2 * F * y[0]], [B0, 0], t, **options)

    assert f.fmsy(m, K, n) == pytest.approx(m / (2 * top), rel=1e-6)
    for F in (0, 0.1, 0.3, 0.9):  # for n = 3, only the new model collapses at 0.3
        biomass, caught = course(90, F, 3).y[:, -1]
        assert f.biomass(3, 90, F, m, K, n) == pytest.approx(biomass, rel=1e-9)
        assert f.cumulative_yield(3, 90, F, m, K, n) == pytest.approx(caught, rel=1e-9)
    level = optimize.brentq(net, 1, K, args=(0.1,))
    assert f.equilibrium_biomass(0.1, m, K, n) == pytest.approx(level, rel=1e-9)
    (arrival,) = course(K, 0.1, 99, events=lambda _, y: y[0] - 1.05 * level).t_events[0]
    assert f.t_lag(0, 0.1, 0.05, m, K, n) == pytest.approx(arrival, rel=1e-7)


def test_cadima_and_pinho_with_twice_the_fishing(rebuilt):
    c, failing = rebuilt("cadima_pinho", "transform.py", '= -F"', '= -2*F"', "next_mean_biomass")
    assert {"4.1", "5.3", "6.1"} <= failing
    r, K = 0.5, 1000

    def after(B, F, p):
        def rate(_, y):
            x = y[0] - math.log(K)
            return [-r * (math.expm1(p * x) / p if p else x) - 2 * F]

        return math.exp(solved(rate, [math.log(B)], 1.5).y[0, -1])

    def mean(first, second, p):
        return ((first**-p + second**-p) / 2) ** (-1 / p) if p else math.sqrt(first * second)

    for p in (0, 1, 2):
        for F in (0, 0.125, 0.25, 0.5):  # with both the old critical F and the new
            end = after(700, F, p)
            now, then = mean(700, end, p), mean(end, after(end, 0.1, p), p)
            assert c.next_biomass(700, F, r, K, p, 1.5) == pytest.approx(end, rel=1e-9)
            assert c.start_biomass(now, F, r, K, p, 1.5) == pytest.approx(700, rel=1e-8)
            assert c.next_mean_biomass(now, F, 0.1, r, K, p, 1.5) == pytest.approx(then, rel=1e-9)


def per_recruit(F, K):
    return integrate.quad(lambda v: (1 + K * v) * math.exp(-(1 + F) * v), 0, math.inf)[0]


def test_thompsons_base_model_with_rickers_curve(rebuilt):
    t, failing = rebuilt("thompson1993", "base.py", '"b = p*B**q"', '"b = p*B*exp(-q*B)"')
    assert failing == {"4", "6"}  # q now has a unit, and the printed root is Cushing's

    def check(K, p, q, M):
        def catch(F):
            recruits = p / M * per_recruit(F, K)
            return F * optimize.brentq(lambda B: recruits * math.exp(-q * B) - 1, -99, 99)

        assert t.fmsy_base(K, p, q, M) == pytest.approx(peak(catch, 0, 50)[0], rel=1e-5)

    for arguments in [(0, 2, 0.5, 1), (0.5, 0.3, 0.2, 0.2), (3, 5, 0.9, 0.5)]:
        check(*arguments)
    assert t.fmsy_base(1, 0.4, 0.5, 1) == 0


def test_thompson_with_rickers_curve(rebuilt):
    curves = "Q*B/(P*B + 1)", "Q*B*exp(-P*B)"
    t, failing = rebuilt("thompson1993", "beverton_holt.py", *curves, "extinction_mortality")
    assert {"10", "15"} <= failing

    def check(K, Q):
        def catch(F):
            recruits = Q * per_recruit(F, K)
            return F * optimize.brentq(lambda B: recruits * math.exp(-B) - 1, -9, 9, xtol=1e-15)

        extinction = optimize.brentq(lambda F: Q * per_recruit(F, K) - 1, 0, 99)
        assert t.extinction_mortality(K, Q) == pytest.approx(extinction, rel=1e-8)
        assert t.fmsy_beverton_holt(K, Q) == pytest.approx(peak(catch, 0, extinction)[0], rel=1e-5)

    for K, Q in [(0, 2), (0.5, 1), (1.5, 4), (3, 10)]:
        check(K, Q)
    assert t.fmsy_beverton_holt(1, 0.4) == 0
