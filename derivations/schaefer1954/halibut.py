"""Pacific halibut: the tagging estimate, Table 1 cell by cell, and the fitted curves."""

from itertools import groupby

import sympy
from sympy import Rational

from .stock import (
    F_t,
    L_u,
    P_bar,
    U,
    best_cpue,
    c,
    change,
    f_bar,
    fitted,
    fitted_line,
    from_cpue,
    k2,
    mortality,
    paper,
    tagged,
    year_catch,
    year_change,
)
from .table1 import ROWS

halibut = paper.section("Pacific halibut")
tagging = halibut.section(where="F_t = 494078")
work = tagging.derive("halibut", "The instantaneous mortality of 1926", where="f_annual = 0.47")
catchability = work.solve(mortality - tagged, k2)
work.number("F_t*k2", F_t * catchability, printed="0.635")
tagging.derive("halibut", "The reciprocal of k2", where="f_annual = 0.47").number(
    "1/k2",
    1 / catchability,
    printed="778e3",
    reading="restored",
    note="The power of ten is garbled.",
)
tagging.derive(
    "halibut", "The mortality that Thompson's 1/k2 implies", where="k2 = 1/335000"
).number(
    "f_annual", mortality, printed="0.77", reading="restored", note="The power of ten is garbled."
)
tagging.derive(
    "halibut", "Thompson's 1/k2 beside that from tagging", where="f_annual = 0.47"
).holds(
    "335000 > F_t/(-log(1 - f_annual))",
    correction="335000 < F_t/(-log(1 - f_annual))",
    note="A footnote says twice that his value of 1/k2 is the higher; it is his k2 that is. The "
    "wording is legible, so damage is unlikely.",
)

table = paper.section("Table 1")
catch = table.symbol("C", "catch in the year", unit="mass")
P_before = table.symbol("P_before", "mean population in the year before", unit="mass")
table.symbol("P_start", "population at the start of the year", unit="mass")
table.symbol("P_end", "population at its end", unit="mass")
(increase,) = sympy.solve((year_change - change).subs(year_catch, catch), f_bar)
between = (P_before + P_bar) / 2  # the population at the turn of the year
IN_THOUSANDS = from_cpue.subs(k2, Rational(1, 778))

DAMAGED = "Later cells agree with the correction, so the transcription is the likelier cause."
CARRIED = (
    "The changes computed from it agree with it as it stands, so the source is the likelier cause."
)
ERRATA = {
    (1926, "start"): ("40067", CARRIED),
    (1928, "start"): ("37421", CARRIED),
    (1936, "mean"): ("42245", DAMAGED),
    (1944, "mean"): ("65663", DAMAGED),
    (1945, "equilibrium catch"): (
        "24417",
        "A digit is lost; the transcription is the likelier cause.",
    ),
}


def mended(year: int, column: str, printed: str) -> str:
    """A cell as the author computed with it."""
    correction, note = ERRATA.get((year, column), (printed, ""))
    return printed if note == CARRIED else correction


def cell(
    year: int, column: str, name: str, value: sympy.Expr | str, given: str, printed: str
) -> None:
    if printed:
        correction, note = ERRATA.get((year, column), ("", ""))
        work = table.derive("Table 1", f"{year}, {column}", where=given)
        work.number(name, value, printed=printed, correction=correction, note=note)


means = {row.year: mended(row.year, "mean", row.mean) for row in ROWS}
starts = {row.year: row.start for row in ROWS}
for year, caught, cpue, mean, start, difference, equilibrium in ROWS:
    cell(year, "mean", "P_bar", IN_THOUSANDS, f"U = {cpue}", mean)
    neighbours = f"P_before = {means.get(year - 1)}, P_bar = {means[year]}"
    cell(year, "start", "P_start", between, neighbours, start)
    ends = f"P_start = {start}, P_end = {starts.get(year + 1)}"
    cell(year, "change", "Delta_P", "P_end - P_start", ends, difference)
    cell(
        year,
        "equilibrium catch",
        "f_bar",
        increase,
        f"C = {caught}, Delta_P = {difference}",
        equilibrium,
    )

# The curve is fitted to the means of each ten units of U, without the lone point of 1916.
points = sorted(
    (Rational(row.cpue), Rational(mended(row.year, "equilibrium catch", row.equilibrium_catch)))
    for row in ROWS
    if row.equilibrium_catch and row.year != 1916
)
bins = [list(group) for _, group in groupby(points, lambda point: point[0] // 10)]
crosses = [[sum(values) / len(values) for values in zip(*group, strict=True)] for group in bins]
# Poly refuses an edited curve that is no polynomial, on which `solve` would never end.
squares = sympy.Poly(sum((fitted.subs(U, x) - y) ** 2 for x, y in crosses), c, L_u).as_expr()
(free,) = (
    fit
    for fit in sympy.solve([squares.diff(c), squares.diff(L_u)], [c, L_u], dict=True)
    if c in fit
)
(forced,) = sympy.solve(squares.diff(c).subs(L_u, 275), c)

fits = paper.section("The halibut fits")
UNKNOWN_BINS = "The paper does not list its binned means, so its {} cannot be reproduced exactly."
for title, name, value, printed in [
    ("The free fit", "c", free[c], "4.64"),
    ("Its maximum catch per skate", "L_u", free[L_u], "156.1"),
    ("The fit through 275 pounds", "c", forced, "1.95"),
]:
    fits.derive("halibut fit", title).number(name, value, note=UNKNOWN_BINS.format(printed))
    fits.derive("halibut fit", f"{title}: percent off the printed {printed}").number(
        "difference", 100 * (value / Rational(printed) - 1)
    )

best_catch = fitted.subs(U, best_cpue)
printed_fit = fits.section(where="c = 4.64, L_u = 156.1")
printed_fit.derive("halibut fit", "Catch per skate at the maximum").number(
    "U", best_cpue, printed="78.05"
)
for title, printed in [("The maximum catch", "28.25e3"), ("The same, as quoted later", "28.2e3")]:
    printed_fit.derive("halibut fit", title).number(
        "f", best_catch, printed=printed, rounded=[c, L_u]
    )
printed_fit.derive("halibut fit", "The effort there, in thousands of skates").number(
    "F", fitted_line.subs(U, best_cpue), printed="362"
)
forced_fit = fits.section(where="c = 1.95, L_u = 275")
forced_fit.derive("halibut fit", "Through 275: catch per skate at the maximum").number(
    "U", best_cpue, printed="137.5"
)
forced_fit.derive("halibut fit", "Through 275: the maximum catch").number(
    "f", best_catch, printed="36.9e3"
)
fits.derive("halibut fit", "The population at 80 pounds", where="U = 80").number(
    "P_bar", IN_THOUSANDS, printed="62e3"
)
