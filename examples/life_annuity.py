"""A life annuity and a term assurance, with a constant chance of death each year.

Verify it with `actuproof verify life_annuity.py`, or as tests with `pytest life_annuity.py`.
"""

from sympy import oo

from actuproof import Derivation, Eq, Sum, diff, limit, steps

d = Derivation("life_annuity", title="A temporary life annuity")

i = d.parameter("i", "i", "rate of interest", above=0, example=0.03)
q = d.parameter("q", "q", "chance of death within a year", at_least=0, below=1, example=0.02)
n = d.parameter("n", "n", "term in years", integer=True, at_least=1, example=20)
k = d.variable("k", "k", "years from today", integer=True)

v = d.define("v", "v", "discount factor", 1 / (1 + i))
p = d.define("p", "p", "chance of surviving a year", 1 - q)

annuity = d.define(
    "annuity",
    r"\ddot{a}_{<n>}",
    "value of 1 at the start of each year survived",
    Sum(v**k * p**k, (k, 0, n - 1)),
    closed_form=(1 - (v * p) ** n) / (1 - v * p),
)
assurance = d.define(
    "assurance",
    "A_{<n>}",
    "value of 1 at the end of the year of death",
    Sum(v ** (k + 1) * p**k * q, (k, 0, n - 1)),
    closed_form=v * q * annuity,
)
premium = d.define("premium", "P", "level net premium of the assurance", assurance / annuity)

d.claim(
    "interest_identity",
    Eq(i * v * annuity + assurance + (v * p) ** n, 1),
    "Interest in advance while alive, and the capital at death or maturity, are worth the capital.",
)
d.claim("bounds", steps(1, "<=", annuity, "<=", n), "Between one payment and all of them.")
d.claim("perpetuity", Eq(limit(annuity, n, oo), (1 + i) / (i + q)), "The whole-life annuity.")
d.claim("premium_rises", diff(premium, q) > 0, "Heavier mortality costs more.")
d.erratum(
    "in_arrears",
    "A common slip: this is the annuity paid at the end of each year.",
    printed=Eq(annuity, p * (1 - (v * p) ** n) / (i + q)),
    corrected=Eq(annuity, (1 + i) * (1 - (v * p) ** n) / (i + q)),
)
