import numpy as np
import pytest
from scipy.integrate import solve_ivp

YEARS = np.arange(30)
RISE_AND_FALL = 0.05 + 0.35 * np.sin(np.pi * YEARS / 34) ** 2


@pytest.fixture(scope="session")
def simulate():
    """Catch, mean biomass and the biomass at each new year, without the generated code."""

    def run(r=0.5, K=1000, n=2, start=1, F=RISE_AND_FALL):
        def rates(_, state, mortality):
            B = state[0]
            growth = -np.log(B / K) if n == 1 else (1 - (B / K) ** (n - 1)) / (n - 1)
            return [(r * growth - mortality) * B, B]

        edges, means = [start * K], []
        for mortality in F:
            year = solve_ivp(rates, (0, 1), [edges[-1], 0], "DOP853", args=(mortality,), rtol=1e-12)
            edges.append(year.y[0, -1])
            means.append(year.y[1, -1])
        return F * np.array(means), np.array(means), np.array(edges)

    return run


@pytest.fixture
def table(tmp_path):
    """Writes columns as a CSV file, with years from 1980."""

    def write(name="stock.csv", **columns):
        rows = (
            [1980 + n, *map(float, row)]
            for n, row in enumerate(zip(*columns.values(), strict=True))
        )
        lines = [["year", *columns], *rows]
        (tmp_path / name).write_text("\n".join(",".join(map(str, line)) for line in lines))
        return tmp_path / name

    return write
