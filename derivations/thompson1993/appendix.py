"""The appendix: its combinatorics, and the polynomials for general growth, for n = 1 to 6."""

import sympy

from fishproof import Section

from . import ages, beverton_holt
from .base import PARTIAL, B, F, M, S, Y, in_s, paper, q
from .growth import TERM, curved_s, general, power_s

terms = general.section("The appendix: combinatorics")
terms.symbol("x", "any number")
terms.symbol("y", "any number; its powers keep the cases of k apart")
for index in "ilm":
    terms.symbol(index, "an index")


def introduce(section: Section, label: str, title: str, printed: str, note: str = "") -> None:
    """A printed definition of a function. The claim after it shows that it does its job."""
    section.define(*printed.split(" = ", 1))
    section.given(label, title, printed, reading="restored" if note else "clear", note=note)


def verify(section: Section, label: str, title: str, statement: str) -> None:
    section.derive(label, title).holds(statement, reading="reconstructed")


terms.given("A1", "The falling factorial", "ff(n, k) = factorial(n)/factorial(n - k)")
verify(
    terms,
    "A1",
    "It counts permutations",
    "sum(ff(n, k)*y**k, (k, 0, n)) = sum(product(n - j, (j, 0, k - 1))*y**k, (k, 0, n))",
)
introduce(
    terms, "A2", "The binomial coefficient", "C(n, k) = if(0 <= k <= n, ff(n, k)/factorial(k), 0)"
)
verify(
    terms,
    "A2",
    "It counts combinations",
    "sum(C(n, k)*y**k, (k, 0, n))"
    " = sum(factorial(n)/(factorial(k)*factorial(n - k))*y**k, (k, 0, n)) = (1 + y)**n",
)
introduce(
    terms,
    "A3",
    "Stirling numbers of the second kind",
    "S2(n, k) = 1/factorial(k)*sum((-1)**(k - l)*C(k, l)*l**n, (l, 0, k))",
    PARTIAL,
)
verify(
    terms,
    "A3",
    "They count partitions",
    "sum(S2(n, k)*product(x - j, (j, 0, k - 1)), (k, 0, n)) = x**n",
)
introduce(
    terms,
    "A4",
    "Stirling numbers of the first kind",
    "s(n, k) = sum((-1)**l*C(n - 1 + l, n - k + l)*C(2*n - k, n - k - l)"
    "*S2(n - k + l, l), (l, 0, n - k))",
    PARTIAL,
)
verify(
    terms,
    "A4",
    "They expand the falling factorial",
    "sum(s(n, k)*x**k, (k, 0, n)) = product(x - j, (j, 0, n - 1))",
)

straight = terms.section("The appendix: polynomial growth", where="Kpp > 0")
straight.define(S, power_s)
straight.define(B, in_s)
straight.define(Y, M * F * B)
BRACKET_7 = (
    "(sum(ff(n, k)*Kpp**k*(1 - k*F)*(1 + F)**(n - k), (k, 0, n))"
    " - q*sum(ff(n, k)*Kpp**k*(1 + F)**(n + 1 - k), (k, 0, n)))"
)
straight.derive("A7", "The slope of the yield", where="q < 1").holds(
    f"diff(Y, F) = p*B**q/((1 - q)*(1 + F)**(n + 2))*{BRACKET_7}", reading="restored", note=PARTIAL
)
straight.define(
    "c8(i, q)",
    "sum(ff(n, k)*Kpp**k*(C(n - k, i) - k*C(n - k, i - 1) - q*C(n + 1 - k, i)), (k, 0, n))",
)
straight.derive("A8", "The polynomial for F at MSY").holds(
    f"{BRACKET_7} = sum(c8(i, q)*F**i, (i, 0, n)) - q*F**(n + 1)", reading="reconstructed"
)
straight.derive("A9", "The polynomial for F max", where="q = 0").holds(
    f"{BRACKET_7} = sum(c8(i, 0)*F**i, (i, 0, n))", reading="reconstructed"
)
LOCUS = "1 + F*diff(S, F)/S"  # the q at which the slope of yield is zero
at_m = straight.section(where="F = 1")
at_m.define(q, LOCUS)
at_m.derive("A10", "Where F at MSY equals M").holds(
    "q = 1/2*(1 - sum(k*ff(n, k)*(Kpp/2)**k, (k, 0, n))/sum(ff(n, k)*(Kpp/2)**k, (k, 0, n)))",
    reading="restored",
    note="The brackets are unclear.",
)
at_m.derive("A10", "For n = 1 it is Equation 8", where="n = 1").holds("q = 1/(Kpp + 2)")

curved = terms.section("The appendix: von Bertalanffy growth", where="Kpp > 0, Kp > 0")
curved.define("c(k)", TERM)
curved.define("Pk(k, x)", "product(if(m = k, 1, m*Kp + x), (m, 0, n))")
S1 = "sum(c(k)/(k*Kp + 1 + F), (k, 0, n))"
z = curved.symbol("z", "a positive factor of the slope of yield")

# Equilibrium biomass is a power of S, so the slope of yield is a multiple of B.
work = paper.section("The appendix: von Bertalanffy growth").derive(
    "A12", "The slope of yield from that of S", where="q < 1"
)
work.rewrite("Differentiate", sympy.Derivative(in_s, S), in_s / ((1 - q) * S))
work.conclude()
curved.define(S, curved_s)
SLOPE = "M*B*(1 + F*diff(S, F)/((1 - q)*S))"
viable = curved.section(where="q < 1")
viable.derive("A12", "The slope of the yield").holds(
    f"{SLOPE} = M*B*(1 - F/((1 - q)*{S1})*sum(c(k)/(k*Kp + 1 + F)**2, (k, 0, n)))",
    reading="reconstructed",
)
FACTOR = f"M*B/((1 - q)*{S1}*product((k*Kp + 1 + F)**2, (k, 0, n)))"
viable.given("A13", "A common factor", f"z = {FACTOR}", reading="restored", note=PARTIAL)
viable.define(z, FACTOR)
BRACKET_14 = "sum(c(k)*((1 - q)*(k*Kp + 1) - q*F)*Pk(k, 1 + F)**2, (k, 0, n))"
viable.derive("A14", "The slope with that factor taken out").holds(
    f"{SLOPE} = z*{BRACKET_14}", reading="restored", note=PARTIAL
)
curved.derive("A15", "A product as a Stirling sum").holds(
    "product(m*Kp + 1, (m, 0, n - 1)) = sum((-1)**m*s(n, n - m)*Kp**m, (m, 0, n - 1))",
    reading="restored",
    note=PARTIAL,
)


def for_each_k(left: str, right: str) -> str:
    return f"sum(y**k*{left}, (k, 0, n)) = sum(y**k*{right}, (k, 0, n))"


introduce(
    curved,
    "A16",
    "The coefficients with one factor left out",
    "alpha(k, m) = if(all(k = 0, m = n), factorial(n),"
    " sum((-1)**(m + l)*ff(n - k, l)*s(n - l, n - m), (l, 0, m)))",
    "The subscript of the falling factorial looks like a power.",
)
expansion = for_each_k("Pk(k, 1)", "sum(alpha(k, m)*Kp**m, (m, 0, n))")
verify(curved, "A16", "They give Equation A17", expansion)
verify(curved, "A17", "The product with one factor left out", expansion)

introduce(
    curved, "A18", "The coefficients with F", "beta(k, l, m) = alpha(k, m)*C(n - m, l)", PARTIAL
)
expansion = for_each_k("Pk(k, 1 + F)", "sum(sum(beta(k, l, m)*Kp**m, (m, 0, n))*F**l, (l, 0, n))")
verify(curved, "A18", "They give Equation A19", expansion)
verify(curved, "A19", "The same product with F", expansion)

introduce(
    curved,
    "A20",
    "The coefficients of its square",
    "gamma(i, j, k) = sum(sum(beta(k, l, m)*beta(k, i - l, j - m),"
    " (m, min(0, j - n), j)), (l, 0, i))",
    f"{PARTIAL} The lower limit reads min, where max would do; the extra terms are zero.",
)
expansion = for_each_k(
    "Pk(k, 1 + F)**2", "sum(sum(gamma(i, j, k)*Kp**j, (j, 0, 2*n))*F**i, (i, 0, 2*n))"
)
verify(curved, "A20", "They give Equation A21", expansion)
verify(curved, "A21", "The squared product", expansion)

curved.define(
    "c22(i, q)",
    "sum(c(k)*sum(((1 - q)*(k*gamma(i, j - 1, k) + gamma(i, j, k)) - q*gamma(i - 1, j, k))*Kp**j,"
    " (j, 0, 2*n)), (k, 0, n))",
)
curved.derive("A22", "The polynomial for F at MSY").holds(
    f"{BRACKET_14} = sum(c22(i, q)*F**i, (i, 0, 2*n + 1))", reading="reconstructed"
)
curved.derive("A23", "For F max, q is 0 and the highest power drops out").holds(
    "c22(2*n + 1, 0) = 0", reading="reconstructed"
)
at_m = curved.section(where="F = 1")
at_m.define(q, LOCUS)
at_m.derive("A24", "Where F at MSY equals M").holds(
    "q = sum(c(k)*Pk(k, 2)**2*(k*Kp + 1), (k, 0, n))/sum(c(k)*Pk(k, 2)**2*(k*Kp + 2), (k, 0, n))",
    reading="restored",
    note="The last factors show K without its prime.",
)

table = "Table 2"
for title, section, polynomial, degree, lead in [
    ("Polynomial growth", straight, BRACKET_7, "n + 1", "-q"),
    ("Von Bertalanffy growth", curved, BRACKET_14, "2*n + 1", "-q*(1 - exp(-Kp/Kpp))**n"),
]:
    section.section(table).derive(table, f"{title}: degree {degree}").holds(
        f"limit({polynomial}/F**({degree}), F, oo) = {lead}"
    )
degrees = paper.section(table)
for title, found, printed in [
    ("Beverton-Holt recruitment", beverton_holt.degree, "3"),
    ("Late recruitment", ages.cubic.degree(), "3"),
    ("Late maturity", ages.quartic.degree(), "4"),
]:
    degrees.derive(table, title).result("degree", found, printed=printed)
